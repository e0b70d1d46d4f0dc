package format

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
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
	require.Equal(t, "move(up,-1)", trace[0].Name)
	require.Equal(t, `?move(up,-1) !at(0.5) ?reset()`, trace.String())
}

func TestOnlyNamesAndNumbersArePrintedWithoutQuotes(t *testing.T) {
	for _, printed := range []string{
		`?on`, `?"not"`, `?not(true)`, `!größe(-0.5,ü_1)`, `?"SET k 1"`, `?"say(good day)"`, `?"a(1, 2)"`,
		`?"a(1,)"`,
		`?"a(True)"`, `?"a(b(1))"`, `?"(1)"`, `?"a(1"`, `?"a(-b)"`, `?"a(1.)"`, `?"tray open(1)"`, `!e"a(\"b\")"`,
	} {
		trace, err := ParseTrace(printed, "trace")
		require.NoError(t, err)
		require.Equal(t, printed, trace.String())
	}
}

func TestEveryPrintedTraceReadsBack(t *testing.T) {
	pieces := []string{"a", "e", "7", "-", ".", ",", "(", ")", " ", `"`, "True", "not", "ü", "delta"}
	random := rand.New(rand.NewPCG(1, 2))
	text := func(most int) (drawn string) {
		for range random.IntN(most + 1) {
			drawn += pieces[random.IntN(len(pieces))]
		}
		return drawn
	}
	plain := 0
	for range 20_000 {
		action := models.Action{Kind: models.Output, Name: text(2) + "(" + text(4) + ")"}
		trace := models.Trace{action, models.Delta(), action}
		read, err := ParseTrace(trace.String(), "trace")
		require.NoError(t, err, action.Name)
		require.Equal(t, trace, read)
		if action.Typed() != action.Quoted() {
			plain++
		}
	}
	require.Greater(t, plain, 1000)
}

func TestAModelFileKeepsItsQuotesAndAPictureHasNone(t *testing.T) {
	_, b, err := readerOf("features f\ninitial s\ns -> s : ?\"call(1,up)\" [f]\n").Model("m.iofts")
	require.NoError(t, err)
	for _, kind := range []Format{IOFTS, DOT} {
		file, err := Writer{}.Behaviour(b, kind)
		require.NoError(t, err)
		require.Contains(t, string(file), `"call(1,up)`)
	}
	picture := Writer{}.Diagram(b)
	require.Equal(t, "?call(1,up) | f", picture.Edges[0].Label)
	_, read, err := readerOf(string(picture.DOT())).Model("m.dot")
	require.NoError(t, err)
	require.Equal(t, b.Transitions[0].Action, read.Transitions[0].Action)
}

func TestAnActionInAPlanMayBeTypedAsInATrace(t *testing.T) {
	const model = `initial s
s -> s : ?"move(up,1)"
s -> s : ?"say(a, b)"
s -> s : ?"say(a,b)"
s -> s : !e"\"ok\""
s -> s : !ok`
	const plan = `{"version": 1, "steps": [{"product": [], "tests": [
		["?move(up,1)", "?\"move(up,1)\"", "?move(up, 1)", "?say(a, b)", "!\"ok\""]]}]}`
	b, err := readerOf(model).Behaviour("m.iofts")
	require.NoError(t, err)
	read, _, err := readerOf(plan).PlanFor("p", b)
	require.NoError(t, err)
	require.Equal(t, `?move(up,1) ?move(up,1) ?move(up,1) ?"say(a, b)" !e"\"ok\""`, read.Steps[0].Tests[0].String())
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
