package kparse

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/internal/kconfig"
	"spinal/models/internal/text"
)

// memory is some files by their paths.
type memory map[string]string

func (memory) Roots(bool) []string { return []string{"."} }

func (m memory) Match(folder, pattern string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m)), func(path string) bool {
		matches, _ := filepath.Match(filepath.Join(folder, pattern), filepath.FromSlash(path))
		return !matches
	})
}

func (m memory) Load(path string) (*text.File, error) {
	return &text.File{Name: path, Text: m[filepath.ToSlash(path)]}, nil
}

func environment(name string) (string, bool) {
	value, isSet := map[string]string{"ARCH": "arm", "EMPTY": "", "YES": "y"}[name]
	return value, isSet
}

// A reading is a top file with what is around it.
type reading struct {
	top     string
	others  memory
	dialect *kconfig.Dialect
	shell   func(string) (string, error)
}

func (r reading) read() (tree *kconfig.Tree, warnings []string, err error) {
	f := &text.File{Name: "Kconfig", Text: r.top}
	tree, err = Read(f, Options{Dialect: r.dialect, LookupEnv: environment, Shell: r.shell, Files: r.others})
	for _, w := range f.Warnings {
		warnings = append(warnings, w.Error())
	}
	return tree, warnings, err
}

func (r reading) tree(t *testing.T) *kconfig.Tree {
	t.Helper()
	tree, warnings, err := r.read()
	require.NoError(t, err)
	require.Empty(t, warnings)
	return tree
}

func namesOf(symbols []*kconfig.Symbol) string {
	var names []string
	for _, s := range symbols {
		names = append(names, s.Name)
	}
	return strings.Join(names, " ")
}

// outline writes a menu with the children of each entry in brackets.
func outline(menu []*kconfig.Entry) string {
	var parts []string
	for _, e := range menu {
		var part string
		if e.Heading != nil {
			part = e.Heading.Title
		} else {
			part = e.Definition.Symbol.Name
		}
		if len(e.Children) > 0 {
			part += "(" + outline(e.Children) + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

func TestOperatorsBindAsDocumented(t *testing.T) {
	for written, want := range map[string]string{
		"A || B && !C":                "A || B && !C",
		"(A || B) && C":               "(A || B) && C",
		"!A = B":                      "!(A = B)",
		`A>=3&&B!='it\'s' # comment`:  `A >= 3 && B != "it's"`,
		"A && \\\n\t\tB":              "A && B",
		"A if B && C":                 "A || (B && C) = n",
		`"y" && $(EMPTY) $(YES)`:      "y && y",
		`"$(ARCH)-\$(x)" = A_$(ARCH)`: `"arm-$(x)" = A_arm`,
	} {
		tree := reading{top: "config X\n\tbool\n\tdepends on " + written + "\n"}.tree(t)
		assert.Equal(t, want, tree.Option("X").Definitions[0].Depends.Expr.String())
	}
}

func TestHelpEndsWhereItsIndentationDoes(t *testing.T) {
	tree := reading{top: "config A\n\tbool\n\thelp\n\n\t  config NO\n\n          depends on 'NO\n\t    $(error-if,y,no)\n" +
		"\tdefault y\n\thelp\n\t  more\nconfig B\n\tbool\n\thelp\n\nconfig C\n\tbool"}.tree(t)
	assert.Equal(t, "A B C", namesOf(tree.Symbols))
	assert.Nil(t, tree.Option("A").Definitions[0].Depends)
	assert.Equal(t, 9, tree.Option("A").Definitions[0].Defaults[0].Line.Number)
}

func TestEntriesHangBelowWhatTheyDependOn(t *testing.T) {
	tree := reading{top: `
config A
	bool "a"
config B
	bool "b"
	depends on A
if B
comment "c"
endif
config D
	bool "d" if !A
menu "m"
config HIDDEN
	bool
config E
	bool "e"
	depends on HIDDEN && A
endmenu
`}.tree(t)
	assert.Equal(t, "A(B(c) D) m(HIDDEN E)", outline(tree.Menu))
}

func TestOnlyAClassicChoiceEnclosesOptionsThatAreNoMembers(t *testing.T) {
	tree := reading{top: `
choice NAMED
	prompt "first"
config A
	bool "a"
config OF_A
	bool "of a"
	depends on A
config SIZE
	int "size"
if X
config B
	bool "b"
endif
endchoice
choice NAMED
config C
	prompt "c"
endchoice
`}.tree(t)
	require.Len(t, tree.Choices, 1)
	assert.Equal(t, "A B C", namesOf(tree.Choices[0].Members))
	assert.True(t, tree.Choices[0].HasOthers)
	assert.Equal(t, kconfig.Bool, tree.Option("C").Type)
}

func TestTheDialectIsCurrentUnlessALineNeedsTheClassicOne(t *testing.T) {
	const (
		member = "config A\n\tbool \"a\"\n"
		choice = "choice\n\tprompt \"c\"\n"
	)
	current := "config T\n\tbool\n\ttransitional\nchoice\n\tbool \"c\"\n" + member + "endchoice\n"
	assert.Equal(t, kconfig.Current, reading{top: current}.tree(t).Dialect)
	for top, line := range map[string]int{
		member + "\t---help---\n\t  text\n":                                     3,
		member + "\t--- help ---\n\t  text\n":                                   3,
		member + "\toption modules\n":                                           3,
		member + "\tdepends B\n":                                                3,
		"config A\n\tboolean\n":                                                 2,
		"config A\n\tstring\n\tdefault /usr/bin\n":                              3,
		"source sub\n":                                                          1,
		"menu Title\nendmenu\n":                                                 1,
		choice + "source \"sub\"\nendchoice\n":                                  3,
		choice + "\toptional\n" + member + "endchoice\n":                        3,
		"choice\n\ttristate \"c\"\n" + member + "endchoice\n":                   2,
		"choice\n" + member + "endchoice\n":                                     1,
		choice + "config A\n\ttristate \"a\"\nendchoice\n":                      3,
		choice + member + "endchoice\nconfig A\n\tdefault y\n":                  7,
		choice + member + "endchoice\nconfig A\n\tprompt \"again\"\n":           7,
		choice + member + "config B\n\tbool \"b\"\n\tdepends on A\nendchoice\n": 5,
	} {
		r := reading{top: top, others: memory{"sub": ""}}
		tree := r.tree(t)
		assert.Equal(t, kconfig.Classic, tree.Dialect, top)
		assert.Equal(t, line, tree.ClassicBy.Number, top)
		r.dialect = new(kconfig.Current)
		_, _, err := r.read()
		assert.Error(t, err, top)
	}
}

func TestKconfiglibsStatements(t *testing.T) {
	r := reading{
		top: "config N\n\tdef_string \"$ARCH ${ARCH} $UNSET\"\nsource \"*/Kconfig\"\nosource \"none\"\norsource \"none\"\n",
		others: memory{
			"b/Kconfig": "config B\n\tdef_hex 0x1\nrsource \"more\"\n",
			"b/more":    "config MORE\n\tdef_int 2\n",
			"a/Kconfig": "config A\n\tbool\n",
		},
	}
	tree := r.tree(t)
	assert.Equal(t, "N A B MORE", namesOf(tree.Symbols))
	assert.Equal(t, kconfig.Classic, tree.Dialect)
	assert.Equal(t, `"arm arm $UNSET"`, tree.Option("N").Definitions[0].Defaults[0].Value.String())
	r.dialect = new(kconfig.Current)
	assert.Equal(t, kconfig.Current, r.tree(t).Dialect)
}

func TestWhatOnlyAKconfiglibTreeMayHave(t *testing.T) {
	tree := reading{top: `
orsource "none"
config E
	string "two \
lines"
	option env="ARCH"
	default "$(YES) $(UNSET)"
choice
	prompt "c"
config A
	bool "a"
menu "m"
	help
	  text
config X
	bool "x"
endmenu
endchoice
`}.tree(t)
	e := tree.Option("E").Definitions[0]
	assert.Equal(t, "two lines", e.Prompts[0].Text)
	assert.Equal(t, `"y $(UNSET)"`, e.Defaults[1].Value.String())
	assert.Equal(t, 7, e.Defaults[1].Line.Number)
	assert.Equal(t, "A", namesOf(tree.Choices[0].Members))
}

func TestATreeWithOptionEnvHasNoMacros(t *testing.T) {
	tree := reading{
		top:    "config S\n\tstring\n\tdefault \"$(TOP)/x\"\nconfig CPU\n\tstring\n\toption env=\"ARCH\"\nsource \"$CPU/Kconfig\"\n",
		others: memory{"arm/Kconfig": "config ARM\n\tbool\n"},
	}.tree(t)
	assert.Equal(t, "S CPU ARM", namesOf(tree.Symbols))
	assert.Equal(t, `"$(TOP)/x"`, tree.Option("S").Definitions[0].Defaults[0].Value.String())
	assert.True(t, tree.Option("CPU").IsUnwritten)
}

func TestMistakesHaveTheirLineAndTheChainOfSources(t *testing.T) {
	others := memory{
		"outer":  "\nsource \"inner\"\n",
		"inner":  "config A\n\tbool\n\tdefualt y\n",
		"opens":  "if A\n",
		"closes": "endmenu\n",
		"itself": "source \"./$(SRCARCH)/itself\"\n",
	}
	for _, c := range []struct{ top, want string }{
		{
			"source \"outer\"",
			"inner:3: expected a Kconfig statement, found \"defualt\"; did you mean \"default\"?\n" +
				"  sourced from outer:2\n  sourced from Kconfig:1",
		},
		{"source \"opens\"\nendif", "opens:1: this if has no \"endif\" in its file\n  sourced from Kconfig:1"},
		{
			"menu \"m\"\nsource \"closes\"",
			"closes:1: there is no \"menu\" in this file for this \"endmenu\" to close\n  sourced from Kconfig:2",
		},
		{
			"source \"itself\"",
			"itself:1: itself is being read already, so it would source itself without end; the variable SRCARCH is empty\n" +
				"  sourced from Kconfig:1",
		},
		{"d := $(A)x\nsource \"$(d)$(B)\"", `Kconfig:2: cannot find the file "x"; the variables A, B are empty`},
		{
			"source \"$(shell,pwd)/x\"",
			`Kconfig:1: the path "$(shell,pwd)/x" needs a command to be run; --shell allows that`,
		},
		{"menu \"m\"\nendif", `Kconfig:2: expected "endmenu" for the menu on line 1, found "endif"`},
		{"menu \"m\"\n\tdefault y", `Kconfig:2: "default" can only follow a config or a choice`},
		{"if A\n\tdepends on B", `Kconfig:2: "depends" can only follow a config, a choice, a menu or a comment`},
		{"config y", `Kconfig:1: expected the name of a symbol, found "y"`},
		{"config A\ndepends on (B", `Kconfig:2: expected "&&", "||" or ")", found the end of the line`},
		{
			"config A\ndefault $(NONE)",
			`Kconfig:2: expected a symbol or a value, found the end of the line; the variable NONE is empty`,
		},
		{"config A\ndepends on B C", `Kconfig:2: expected the end of the line, found "C"`},
		{
			"t := bool\nconfig A\n$(t)",
			`Kconfig:3: expected a Kconfig statement, found "bool"; a macro cannot expand to a keyword`,
		},
		{"choice\nchoice", `Kconfig:2: a choice cannot be inside a choice; is an "endchoice" missing?`},
		{"config M\nint\nmodules", `Kconfig:1: M enables modules, so it must be a bool`},
		{
			"config A\nmodules\nconfig B\nmodules",
			`Kconfig:4: only one symbol can enable modules, and A at Kconfig:1 does`,
		},
		{"config A\nbool \"a\"\ntransitional", `Kconfig:1: A is transitional, so it can have only a type and help`},
		{
			"config P\nstring\ndefault \"a\" if X\nsource \"$P\"",
			`Kconfig:4: the path needs the value of P, which is not the same in every configuration`,
		},
	} {
		_, _, err := reading{top: c.top, others: others}.read()
		assert.EqualError(t, err, c.want)
	}
}

func TestWhatTheConfiguratorOnlyWarnsOf(t *testing.T) {
	for _, c := range []struct{ top, want string }{
		{"config A\nbool \"open", "Kconfig:2: this string has no closing quote, so it ends with the line"},
		{"config A\nbool;", `Kconfig:2: the character ";" is ignored`},
		{"config A\nbool\nconfig A\nint", "Kconfig:4: A already has the type bool, and keeps it"},
		{"config A", "Kconfig:1: A has no type, so it counts as not defined"},
		{
			"config A\nint\nselect B\nconfig B\nbool",
			"Kconfig:3: only a bool or a tristate can select or be selected, so this has no effect",
		},
		{
			"config A\nint\ndefault B && C",
			"Kconfig:3: the default of a number or a string must be one symbol, so this one gives no value",
		},
		{
			"config A\nbool\nhelp\nconfig B",
			`Kconfig:4: this line is read as help text, since it directly follows "help"`,
		},
		{"config A\nstring\noption env=\"UNSET\"", "Kconfig:3: the environment variable UNSET is not set"},
		{
			"config Z\nbool\nchoice\nprompt \"c\"\ndefault Z\nendchoice",
			"Kconfig:5: Z is no member of this choice, so the default is ignored",
		},
	} {
		_, warnings, err := reading{top: c.top}.read()
		require.NoError(t, err)
		assert.Equal(t, []string{c.want}, warnings)
	}
}

func TestARecursiveDependencyShowsItsCircle(t *testing.T) {
	const circle = "config A\n\tbool \"a\"\n\tdepends on B\n\tselect C\nconfig B\n\tdef_bool C\nconfig C\n\tbool\n"
	const steps = "\n  Kconfig:3: A depends on B\n  Kconfig:6: B has a default that depends on C\n  Kconfig:4: C is selected by A"
	_, _, err := reading{top: circle}.read()
	assert.EqualError(t, err, "Kconfig:3: recursive dependency:"+steps)

	_, warnings, err := reading{top: circle + "config OLD\n\tboolean\n"}.read()
	require.NoError(t, err)
	assert.Equal(t, []string{"Kconfig:3: recursive dependency, so the configurator may give these symbols other values:" + steps}, warnings)

	const choice = "choice\nprompt \"c\"\nconfig A\nbool \"a\"\ndepends on X\nconfig B\nbool \"b\"\nendchoice\n"
	_, _, err = reading{top: choice + "config X\ndef_bool B"}.read()
	assert.ErrorContains(t, err, "X has a default that depends on B, which is in one choice with A")

	reading{top: "config LOW\nint \"low\"\nrange 0 HIGH\nconfig HIGH\nint \"high\"\nrange LOW 9"}.tree(t)
}

func TestLimitsAreStated(t *testing.T) {
	var chain, doubling strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&chain, "config S%d\ndef_bool S%d\n", i, i+1)
	}
	deep, wide := memory{}, memory{"w20": ""}
	for i := range 300 {
		deep[fmt.Sprint("d", i)] = fmt.Sprintf("source \"d%d\"", i+1)
	}
	for i := range 20 {
		wide[fmt.Sprint("w", i)] = strings.Repeat(fmt.Sprintf("source \"w%d\"\n", i+1), 2)
	}
	doubling.WriteString("v60 = " + strings.Repeat("x", 100) + "\n")
	for i := range 60 {
		fmt.Fprintf(&doubling, "v%d = $(v%d)$(v%[2]d)\n", i, i+1)
	}
	for want, r := range map[string]reading{
		"Kconfig:2: this is nested deeper than the limit of 500": {top: "config A\ndepends on " + strings.Repeat("!(", 300)},
		"more than the limit of 500 conditions":                  {top: "config A\n" + strings.Repeat("depends on B\n", 501)},
		"Kconfig:501: this is nested deeper":                     {top: strings.Repeat("menu \"m\"\n", 501)},
		"depend on one another deeper than the limit of 50000":   {top: chain.String()},
		"source one another deeper than the limit of 200":        {top: `source "d0"`, others: deep},
		"sources more than the limit of 100000 files":            {top: `source "w0"`, others: wide},
		"call one another deeper than the limit of 1000":         {top: "f = $(f,$(1))\n$(f,x)"},
		"expand more than the limit of 64 MiB":                   {top: doubling.String() + "$(v0)"},
	} {
		_, _, err := r.read()
		assert.ErrorContains(t, err, want)
	}
}
