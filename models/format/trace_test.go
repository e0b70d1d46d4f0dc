package format

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestATraceIsTypedAsAModelSpellsIt(t *testing.T) {
	for _, spelt := range []string{
		`?dial(3)`, `!level(-20)`, `?move(up, -1,true)`, `?move( "half way" , - 2 , False )`, `!"tray open"(up)`,
		`?"dial(3)"`, `?dial (3)`,
	} {
		const declarations = `var way : {up, "half way"} = up` + "\ninitial s\ns -> s : "
		_, b, err := readerOf(declarations + spelt).Model("m.iofts")
		require.NoError(t, err, spelt)
		trace, err := ParseTrace(spelt+" delta "+spelt, "--replay")
		require.NoError(t, err, spelt)
		require.Len(t, trace, 3)
		require.Equal(t, b.Transitions[0].Action, trace[0], spelt)
		require.Equal(t, trace[0], trace[2])
	}
}

func TestArgumentsInATraceBecomePartOfTheName(t *testing.T) {
	trace, err := ParseTrace(`?move(up, -1)!at("0.5")?reset()`, "--replay")
	require.NoError(t, err)
	require.Equal(t, `?"move(up,-1)" !"at(0.5)" ?"reset()"`, trace.String())
}

func TestMistakesInTheArgumentsOfATrace(t *testing.T) {
	for typed, want := range map[string]string{
		"?dial(3":     `--replay:1:8: expected "," or ")"`,
		"?dial(1+2)":  `--replay:1:8: expected "," or ")"`,
		"?dial(1,)":   "--replay:1:9: expected a number or a name",
		"?dial(-)":    "--replay:1:8: expected a number",
		"delta(1)":    "--replay:1:6: expected ?input, !output or delta",
		"?dial(1)(2)": "--replay:1:9: expected ?input, !output or delta",
	} {
		_, err := ParseTrace(typed, "--replay")
		require.ErrorContains(t, err, want, typed)
	}
}
