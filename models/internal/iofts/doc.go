// Package iofts reads and writes spinal's own format for behaviour models. It has one statement to a
// line, and "#" starts a comment. Version 1 describes a flat model, with statements in any order:
//
//	statement = "features" names | "featuremodel" name | "constraint" formula | "initial" name
//	          | "inputs" names | "outputs" names | "states" names
//	          | "learned" "extra_states" integer { "," ( "hurried" | "unfinished" ) }
//	          | name "->" name ":" action [ "[" formula "]" ]
//	action    = "?" name | "!" name | "tau"
//	names     = [ name { "," name } ]
//
// Package syntax has the grammar of formulas and names. Version 2 describes a network, and adds:
//
//	statement  = "var" name ":" type "=" value | "hide" names | "component" name [ guard ] | "end"
//	           | { "for" name "in" type ":" } name "->" name ":" call { call } [ guard ] [ effect ]
//	type       = "bool" | integer ".." integer | "{" name { "," name } "}"
//	call       = action [ "(" expression { "," expression } ")" ]
//	guard      = "[" expression "]"
//	effect     = "/" name ":=" expression { "," name ":=" expression }
//
// An expression is a formula in which "!" applies to a comparison:
//
//	comparison = sum [ ( "==" | "!=" | "<" | "<=" | ">" | ">=" ) sum ]
//	sum        = product { ( "+" | "-" ) product }
//	product    = signed { ( "*" | "%" ) signed }
//	signed     = "-" signed | "(" expression ")" | "true" | "false" | name
//
// Version 3 adds shorthand, which makes a model a network, and requirements, which do not:
//
//	statement = "const" name "=" expression | "var" name "[" type "]" ":" type "=" expression
//	          | { for } "component" name [ "(" expression { "," expression } ")" ] [ guard ]
//	          | { for } "always" expression
//	          | { for } "never" calls [ guard ] [ "after" calls [ "until" calls ] ]
//	for       = "for" name "in" type ":"
//	type      = sum ".." sum
//	calls     = ( call | "delta" ) { "," ( call | "delta" ) }
//	product   = signed { ( "*" | "div" | "%" ) signed }
//	signed    = name "[" expression "]" | "(" ( "any" | "all" ) name "in" type ":" expression ")"
//
// An element of an array can also be assigned to.
//
// No word is reserved, so what a name stands for is known only at the end of the file. A network is
// therefore read in two passes: a networkParser takes down what is written, and an assembler gives the
// names their meaning. Between them, a sizer counts what the shorthand stands for.
package iofts
