// Package syntax has what the hand-written readers share: tokens, formulas, and giving up at the
// first mistake. Its [Scanner] reads the words of .iofts files, of guards and of flags.
//
// The grammar of a formula, in which binary operators group to the left:
//
//	formula = implies { "<=>" implies }
//	implies = or { "=>" or }
//	or      = xor { ( "|" | "||" | "or" ) xor }
//	xor     = and { "xor" and }
//	and     = unary { ( "&" | "&&" | "and" ) unary }
//	unary   = ( "!" | "not" ) unary | "(" formula ")" | "true" | "false" | name | compare
//	name    = word | '"' text '"' | 'e"' text with Go's escapes '"'
//
// And where attributes may be compared:
//
//	compare = sum ( "<" | "<=" | "==" | "=" | "!=" | ">=" | ">" ) sum
//	sum     = product { ( "+" | "-" ) product }
//	product = factor { ( "*" | "/" ) factor }
//	factor  = "-" factor | "(" sum ")" | number | name "." name | ( "sum" | "avg" ) "(" [ name "," ] name ")"
package syntax
