// Package uvl reads and writes the Universal Variability Language: its Boolean level, and comparisons of attributes.
//
// Blocks are marked by indentation, and line ends inside brackets do not count:
//
//	file       = [ "namespace" name ] [ "include" level... ] [ "imports" import... ]
//	             [ "features" feature ] [ "constraints" formula... ]
//	import     = name [ "as" name ]
//	feature    = [ type ] name [ attributes ] group...
//	type       = "Boolean" | "Integer" | "Real" | "String"
//	group      = ( "mandatory" | "optional" | "or" | "alternative" | "[" n [ ".." ( n | "*" ) ] "]" ) feature...
//	attributes = "{" [ attribute { "," attribute } ] "}"
//	attribute  = "constraint" formula | "constraints" "[" formula { "," formula } "]" | name [ value ]
//	value      = "true" | "false" | number | string | attributes | "[" [ value { "," value } ] "]"
//	name       = ( word | '"' text '"' ) { "." ( word | '"' text '"' ) }
//
// Where published files depart from the reference grammar, this package follows the files: strings
// may be in double quotes, a quoted name may hold a dot, and a block comment ends at its first "*/".
package uvl
