package lint_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
)

// signalling returns a network whose components send and hear one signal, with all kinds of arguments.
func signalling(rng *rand.Rand) string {
	oneOf := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	var text strings.Builder
	text.WriteString("features f, g\nvar n : 0..2 = 0\ncomponent dial\ninitial s\ns -> s : ?turn [f] / n := 2\nend\n")
	for i := range 4 {
		signal := func() string { return oneOf("go(0)", "go(1)", "go(2)", "go(3)", `"go(1)"`, "go(n)", "go") }
		fmt.Fprintf(&text, "component c%d [%s]\ninitial a\n", i, oneOf("true", "true", "g", "!f"))
		fmt.Fprintf(&text, "a -> b : ?%s\n", oneOf(signal(), signal(), fmt.Sprint("push", i)))
		fmt.Fprintf(&text, "b -> %s : !%s !done%d\nend\n", oneOf("a", "c"), signal(), i)
		fmt.Fprintf(&text, "never !done%d\nnever delta after !done%[1]d\nnever !done0 after !done%[1]d\n", i)
	}
	return text.String() + oneOf("", "hide go")
}

func TestConesThatTellArgumentsApartAgainstTheWhole(t *testing.T) {
	summary := func(m reachtest.Model, allowed reach.Shortcuts) (all []any) {
		f := lint.Network(m.Model, allowed)
		for _, v := range f.Requirements {
			all = append(all, v.Certain, v.Vacuity)
			if v.Witness != nil {
				all = append(all, len(lint.Confirmed(m.Space, m.Alphabet, m.Behaviour, len(all)/3, v.Witness).Trace))
			} else {
				all = append(all, nil)
			}
		}
		for _, traps := range [][]lint.Trap{f.HiddenDeadlocks, f.Divergent} {
			trapped := bdd.Empty
			for _, trap := range traps {
				trapped = m.Space.Or(trapped, trap.Products)
			}
			all = append(all, trapped)
		}
		return append(all, f.Dead, f.FalseOptional)
	}
	for seed := range uint64(200) {
		text := signalling(rand.New(rand.NewPCG(seed, 0)))
		m := reachtest.Read(t, text)
		require.Equal(t, summary(m, 0), summary(m, reach.AllShortcuts), text)
	}
}

func TestASirenDependsOnlyOnItsOwnSensor(t *testing.T) {
	m := reachtest.Read(t, `for i in 1..200: component sensor(i)
		initial s
		s -> s : ?smoke(i) !alarm(i)
		end
		for i in 1..200: component siren(i)
		initial on
		on -> on : ?alarm(i) !ring(i)
		on -> off : ?mute(i)
		off -> on : ?test(i)
		end
		never !ring(3) after ?mute(3) until ?test(3)`)
	v := lint.Network(m.Model, reach.AllShortcuts).Requirements[0]
	require.Equal(t, reach.Verdict{IsFinished: true}, v)
}
