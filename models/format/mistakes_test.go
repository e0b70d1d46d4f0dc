package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMistakesNameTheirPlace(t *testing.T) {
	deep := strings.Repeat("(", 60_000)
	for _, c := range []struct{ name, content, want string }{
		{"e.uvl", " \n", "1:1: the file is empty"},
		{
			"e.txt", "hello",
			"1:1: expected a model in UVL, DIMACS, FeatureIDE XML, SXFM, Kconfig, Cargo.toml, CMakeCache.txt, " +
				".iofts, DOT, VIBeS XML or .aut",
		},
		{"e.uvl", twoOptions + "\t\t\tA\n", `6:4: the feature "A" is declared twice; the first is on line 4`},
		{
			"e.uvl", twoOptions + "\t\t\t\tC\n",
			`6:5: expected a group: mandatory, optional, or, alternative or [n..m], found "C"`,
		},
		{"e.uvl", twoOptions + "\t\tor\n", "6:3: expected the features of this group, indented below it"},
		{"e.uvl", twoOptions + "\t\t[3..2]\n\t\t\tC", "6:3: the group asks for at least 3 members but at most 2"},
		{"e.uvl", twoOptions + "\tS\n", "6:2: a model has one root feature; put this one in a group below it"},
		{
			"e.uvl", "features\n  R\n    or\n        A\n      B\n",
			"5:7: the indentation of this line matches none of the lines above it",
		},
		{
			"e.uvl", "features\n R\n  or\n    A\n     or\n        B\n\tC\n",
			"7:1: the indentation mixes tabs and spaces, and the tree depends on how wide a tab is; " +
				"use one or the other",
		},
		{
			"e.uvl", twoOptions + "\t\t\tC cardinality [1..3]\n",
			"6:6: feature cardinalities are not supported",
		},
		{"e.uvl", twoOptions + "constraints\n\t(A => B\n\tB => A\n", `7:2: expected ")" to close this bracket`},
		{"e.uvl", twoOptions + "constraints\n\tA => a\n", "7:7: unknown feature a; did you mean A?"},
		{
			"e.uvl", twoOptions + "constraints\n\t" + deep,
			"7:50002: this is nested deeper than the limit of 50000 levels",
		},
		{"e.uvl", twoOptions + "/* open", `6:1: expected "*/" to close this comment`},
		{"e.uvl", "imports\n\te\n" + twoOptions, "2:2: the imports form a cycle: e.uvl -> e.uvl"},
		{"e.cnf", "p cnf 2 1\n1 x 0\n", `2:3: expected a literal or 0, found "x"`},
		{"e.cnf", "p cnf 2 1\n1 -3 0\n", `2:3: expected a variable up to the 2 that the header announces, found "-3"`},
		{"e.cnf", "p cnf 2 3\n1 0\n2", "3:1: expected 0 at the end of this clause; is the file cut short?"},
		{"e.cnf", "p cnf 99999999999 1\n", "1:1: the header announces more than the limit of 2000000 variables"},
		{"e.cnf", "1 2 0\n", `1:1: expected a comment or the header "p cnf VARIABLES CLAUSES", found "1"`},
		{
			"e.xml", "<html/>",
			"1:1: expected <featureModel>, <extendedFeatureModel>, <feature_model> or <fts>, found <html>",
		},
		{
			"e.xml", featureIDE(`<and name="R"/>`, "<rule>\n<xor/></rule>"),
			"2:1: expected <var>, <not>, <conj>, <disj>, <imp>, <eq>, <atmost1> or <choose1>, found <xor>",
		},
		{
			"e.xml", featureIDE(`<and name="R"/>`, "<rule>\n<imp><var>R</var></imp></rule>"),
			"2:1: expected the number of formulas in <imp> to be 2, found 1",
		},
		{"e.xml", featureIDE(strings.Repeat("<and/>", 2), ""), "1:23: expected the attribute name on <and>"},
		{
			"e.xml", sxfmFile(":r R\n\t:o A\n\t:o A\n", "c: A\n"),
			`6:1: several features have the id "A", so this clause is ambiguous`,
		},
		{"e.xml", sxfmFile(":r R\n\t:g 1,1\n", ""), "3:2: expected the bounds of the group, such as [1,1] or [1,*]"},
		{"e.xml", "<fts><start>a</start></fts>", `1:6: no <state> has the id "a"`},
		{"e.iofts", "s -> t : ?a", `1:1: the model has no initial state: expected a line "initial STATE"`},
		{
			"e.iofts", "initial s\ns -> t : a\ns -> t ?a\ninitial t",
			`2:10: expected ?input, !output or tau, found "a"` + "\n" +
				`e.iofts:3:8: expected ":", found "?"` + "\n" +
				"e.iofts:4:1: a model has one initial state, and line 1 names another",
		},
		{
			"e.iofts", "features cruise\ninitial s\ns -> t : ?a [criuse]",
			"3:14: unknown feature criuse; did you mean cruise?",
		},
		{
			"e.iofts", "initial s\nfeaturemodel \"e.iofts\"",
			"2:1: cannot read the feature model:\ne.iofts:2:1: cannot read the feature model:\n" +
				"e.iofts: the featuremodel lines form a cycle",
		},
		{
			"e.dot", "digraph {\n a [initial=true]\n a -> b [label=\"x | f &\"] }",
			`3:24: expected a feature, "!" or "(", found the end of the line`,
		},
		{
			"e.dot", "digraph {\n a [initial=true]\n a -> b }",
			`3:4: expected a label "action" or "action | guard" on this arrow`,
		},
		{"e.dot", "digraph {\n a -> b [label=QUIESCENCE] }", "2:4: quiescence must lead back to the state it leaves"},
		{"e.dot", "digraph {\n a -> ] }", `2:7: expected one of "{", subgraph or id, found "]"`},
		{"e.aut", "des (0, 2, 2)\n(0, a, 1)\n", "1:1: the header announces 2 transitions, but the file has 1"},
		{"e.aut", "des (0, 1, 2)\n(0, a, 2)\n", "2:1: expected a state below the 2 that the header announces, found 2"},
	} {
		inDir(t, c.name, c.content)
		_, _, err := new(Reader).Model(c.name)
		require.EqualError(t, err, c.name+":"+c.want)
	}
}

func TestWhatIsOddIsAWarning(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"w.cnf", "p cnf 1 2\n1 0\n", "1:1: the header announces 2 clauses, but the file has 1"},
		{"w.cnf", "c 1 a\nc 1 clause follows\np cnf 1 0\n", "2: variable 1 is named on line 1 too"},
		{
			"w.xml", `<featureModel><struct><feature name="A"/></struct><constraint/></featureModel>`,
			"<constraint> is not part of",
		},
		{"w.xml", underRoot("", "<clauses/>"), "<clauses> is not part of"},
		{"w.xml", underRoot("\t:g [1,1]\n\t: A\n", ""), "3:2: nothing is indented below this group"},
		{"w.xml", underRoot("\t:O A\n", ""), "3:2: markers are in lower case"},
	} {
		_, warnings, err := readModel(t, c.name, c.content)
		require.NoError(t, err)
		require.Len(t, warnings, 1, c.content)
		require.Contains(t, warnings[0], c.want)
	}
}

func TestOnlyChainedArrowsCountAsNested(t *testing.T) {
	const start = "digraph { edge [label=a]; __start0 -> s\n"
	const arrows = 60_000 // more than the limit on nesting
	inDir(t,
		"flat.dot", start+strings.Repeat("s -> s\n", arrows)+"}",
		"chain.dot", start+strings.Repeat("s ->\n", arrows)+"s }")
	_, err := new(Reader).Behaviour("flat.dot")
	require.NoError(t, err)
	_, err = new(Reader).Behaviour("chain.dot")
	require.ErrorContains(t, err, "chained beyond the limit")
}

func TestMixedIndentationDoesNotHideAnError(t *testing.T) {
	inDir(t, "m.uvl", "features\n    R\n        optional\n            A\n\t\t\tB\n            C\n"+
		"constraints\n    A > 3\n")
	_, err := new(Reader).FeatureModel("m.uvl")
	require.ErrorContains(t, err, "m.uvl:8:")
}
