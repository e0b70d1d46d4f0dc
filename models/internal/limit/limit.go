// Package limit states how much input the readers take. Each limit is far above the largest
// published model, and low enough that a file which passes it is refused within a second or two.
package limit

const (
	// Bytes bounds a file after unpacking, and a UVL model with all its imports. Linux needs 10 MB.
	Bytes = 256 << 20
	// Features bounds features and DIMACS variables. Linux needs about 50,000.
	Features = 2_000_000
	// Nesting bounds brackets, negations and XML elements inside one another, and with them the
	// depth of every recursion over a formula. Real constraints nest a few thousand deep.
	Nesting = 50_000
	// TreeDepth bounds a feature tree, whose text grows with the square of its depth.
	TreeDepth = 2_000
	// Imports bounds the files that a UVL model imports, each counted as often as it is imported.
	Imports = 10_000
	// Expansion bounds the nodes and arrows that the node lists and subgraphs at the ends of arrows in a
	// DOT file stand for. The arrows can grow with the square of the text.
	Expansion = 2_000_000
	// Integer bounds the numbers in an .iofts file on both sides of zero, so that the size of a range
	// fits in 32 bits.
	Integer = 1_000_000_000
	// Intermediate bounds what a part of an expression can come to, on both sides of zero. It is the
	// product of two numbers, and the sum of two such values fits in 64 bits.
	Intermediate = Integer * Integer
	// ForValues bounds the transitions, components or requirements that one line stands for, through all of its
	// "for"s together and those of its component. Each transition is tried in every state that has its source.
	ForValues = 100_000
	// ForDepth bounds the "for"s of one line, and the "any"s and "all"s inside one another. One more, of two values
	// each, would pass ForValues.
	ForDepth = 16
	// ForBytes bounds the text that the "for"s, "any"s, "all"s and indices of one file stand for.
	// A transition takes some thirty times the memory of its text.
	ForBytes = 16 << 20
	// Elements bounds the variables of all arrays. Every state has room for each.
	Elements = 100_000
	// SourceDepth bounds the Kconfig files that source one another.
	SourceDepth = 200
	// Sourced bounds the files of a Kconfig tree, each counted as often as it is sourced. Together they hold at most
	// Bytes. Buildroot needs 3,400.
	Sourced = 100_000
	// KconfigNesting bounds the brackets and negations of a Kconfig expression, the blocks around an entry, and the
	// conditions that it stands under.
	KconfigNesting = 500
	// MacroDepth bounds the Kconfig macros that call one another, as the kernel's configurator does.
	MacroDepth = 1_000
	// MacroBytes bounds the text that all macros of a tree expand, each counted as often as it is.
	MacroBytes = 64 << 20
	// Errors is how many mistakes are reported in one run: about a screenful.
	Errors = 10
)
