package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Text that is copied from a web page has no-break spaces. Each ~ here is tried as one, and as a plain space.
func TestANoBreakSpaceIsABlank(t *testing.T) {
	for name, content := range map[string]string{
		"m.uvl":     "features\n~~R\n~ ~ optional\n ~~~~~A\n      B~\nconstraints\n~~A~=>~B\n",
		"m.sxfm":    underRoot("~~:o~A~(a)\n~~~~:g~[1,1]\n~~~~~~:~B\n~~~~~~:~C\n~~:m~D\n", ""),
		"m.cnf":     "c~1~A\nc~ind~1~0\np cnf 2 1\n1 2 0\n",
		"m.iofts":   "features~f\ninitial~s\n~~s~->~t~:~?a~[f]\n",
		"m.aut":     "des~(0,~1,~2)\n~(0,~\"?a\",~1)\n",
		"m.dot":     "digraph~{\n~~__start0~->~s\n~~s~->~t~[label=\"?~a~|~f\"]\n}",
		"mealy.dot": "digraph { __start0 -> s; s -> t [label=\"PUT /a~/~200\"] }",
	} {
		want, wantBehaviour, err := new(Reader).ModelFrom(name, strings.NewReader(strings.ReplaceAll(content, "~", " ")))
		require.NoError(t, err, name)
		got, gotBehaviour, err := piped(strings.ReplaceAll(content, "~", "\u00a0")).Model("-")
		require.NoError(t, err, name)
		require.Equal(t, describe(want), describe(got), name)
		require.Equal(t, want.Shown(), got.Shown(), name)
		if wantBehaviour != nil {
			require.Equal(t, describeBehaviour(wantBehaviour), describeBehaviour(gotBehaviour), name)
		}
	}
}

func TestABlankAfterTheSignInADOTLabelIsNoPartOfTheName(t *testing.T) {
	b, err := piped("digraph { __start0 -> s\n\u200bs -> t [label=\"? a\"] }").Behaviour("-")
	require.NoError(t, err)
	require.Equal(t, "; from s; s ?a t true", describeBehaviour(b))
}

func TestAProjectionWithCommasIsNotTakenForAComment(t *testing.T) {
	_, _, err := readModel(t, "m", "p cnf 3 1\nc ind 1, 2, 0\n1 2 0\n")
	require.EqualError(t, err, `m:2:1: expected a variable or 0 in this projection, found "1,"`)
}
