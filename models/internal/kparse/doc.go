// Package kparse reads a Kconfig tree: the files, their macros, and the statements that those leave.
//
// A statement is a line, which a backslash at its end continues. After its macros are expanded it is one of:
//
//	"mainmenu" text
//	("config" | "menuconfig") word       attribute…
//	"choice" [word]                      attribute…  statement…  "endchoice"
//	"menu" text                          attribute…  statement…  "endmenu"
//	"comment" text                       attribute…
//	"if" expr                            statement…  "endif"
//	("source" | "rsource" | "osource" | "orsource") text
//	word ("=" | ":=" | "+=") the rest of the line
//
//	attribute = type [text [when]] | "prompt" text [when] | ("default" | "def_" type) expr [when]
//	          | "depends" "on" expr [when] | "visible" "if" expr | ("select" | "imply") word [when]
//	          | "range" operand operand [when] | "modules" | "transitional" | "optional" | "option" … | "help"
//	when      = "if" expr
//	expr      = expr "||" expr | expr "&&" expr | "!" expr | "(" expr ")" | operand [relation operand]
//
// The stages have a file each. Scan.go makes tokens, for which macro.go expands macros; parse.go, attribute.go and
// expr.go make entries, and source.go finds their files. Then link.go and choice.go settle what needs the whole tree,
// nest.go hangs entries below those that they depend on, and circle.go refuses recursive dependencies.
package kparse
