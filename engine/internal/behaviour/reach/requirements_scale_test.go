package reach_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/models"
)

// littleWork is far less than the states of two dozen components.
const littleWork = 1 << 16

// quickVerdict returns that on the one requirement of a network, which must take no survey of many states.
func quickVerdict(t *testing.T, text string) (_ reachtest.Model, _ reach.Verdict, trace string) {
	t.Helper()
	m := reachtest.Read(t, text)
	a := reach.NewAnalysis(m.Model, reach.AllShortcuts)
	required := requirementsOf(&a)
	required.Patience = 100_000
	required.MaxCases = 1000
	required.Advance(littleWork)
	v := required.Verdicts[0]
	require.True(t, v.IsFinished)
	if v.Witness != nil {
		trace = lint.Confirmed(m.Space, m.Alphabet, m.Behaviour, 0, v.Witness).Trace.String()
	}
	return m, v, trace
}

// counters returns components that each set a variable of their own to 2, and say so.
func counters(size int) string {
	var variables strings.Builder
	for i := range size {
		fmt.Fprintf(&variables, "var n%d : 0..3 = 0\n", i)
	}
	return reachtest.Family(size, variables.String(),
		"a -> b : ?up# / n# := 2", "b -> a : !counted(#)", "a -> a : ?reset# / n# := 0")
}

func TestRequirementsOnManyComponents(t *testing.T) {
	const size = reachtest.Many
	var limits []string
	for i := range size {
		limits = append(limits, fmt.Sprintf("n%d < 3", i))
	}
	restless := reachtest.Family(size, "", "a -> b : tau", "b -> c : tau", "c -> a : !done#")
	doors := reachtest.Family(size, "", "a -> a : !opened(#)", "a -> b : ?lock", "b -> a : ?unlock", "b -> b : ?knock#")
	lamps := reachtest.Family(size, "", "a -> b : ?on(#) !lit(#)", "b -> a : ?off(#)")
	for _, c := range []struct{ network, requirement, violating, trace string }{
		{counters(size), "never !counted(3) [n5 == 2]", "f3 f5", "?up3 ?up5"},
		{counters(size), "never !counted(3) [n3 == 0]", "", ""},
		{counters(size), "never !counted [n0 == 3]", "", ""},
		{counters(size), "never !counted(3) after ?reset3 until ?up3", "", ""},
		{counters(size), "always f0 => " + strings.Join(limits, " & "), "", ""},
		{counters(size), "never delta after ?up3 until !counted", "", ""},
		{counters(size), "never delta after ?up3 until ?reset3", "f3", `?up3`},
		{lamps, "never delta after ?on(3)", "f3", "?on(3) !lit(3) delta"},
		{doors, "never !opened after ?lock until ?unlock", "", ""},
		{restless, "never !done1 after !done2", "f1 f2", "!done2 !done1"},
		{restless, "never delta after !done2", "", ""},
	} {
		t.Run(c.requirement[:min(len(c.requirement), 50)], func(t *testing.T) {
			m, v, trace := quickVerdict(t, c.network+c.requirement)
			want := bdd.Empty
			if c.violating != "" {
				want = bdd.All
			}
			for name := range strings.FieldsSeq(c.violating) {
				want = m.Space.And(want, m.Space.Of(models.Selected(models.FeatureName(name))))
			}
			require.Equal(t, want, v.Certain)
			require.Subset(t, strings.Fields(trace), strings.Fields(c.trace))
			require.True(t, v.Witness == nil || v.Witness.IsShortest)
		})
	}
}

// The end of the chain lies behind all the ways to have several signals under way, which no patience is enough for.
func TestAViolationThatIsTooDeepForBreadthFirstSearchSaysSo(t *testing.T) {
	var chain strings.Builder
	for i := range reachtest.Many {
		fmt.Fprintf(&chain, "component c%d\ninitial a\na -> b : ?s%d\nb -> a : !s%d\nend\n", i, i, i+1)
	}
	_, v, trace := quickVerdict(t, fmt.Sprint(chain.String(), "never !s", reachtest.Many))
	require.Equal(t, bdd.All, v.Certain)
	require.False(t, v.Witness.IsShortest)
	require.Greater(t, len(strings.Fields(trace)), reachtest.Many)
}

// The door has no violation by itself, since it takes ?lock only where that shuts it. The gate takes it at any time.
func TestAnotherComponentCanArmARequirement(t *testing.T) {
	m := reachtest.Read(t, `features gate
		component door
		initial ajar
		ajar -> shut : ?lock
		ajar -> wide : ?push
		wide -> wide : !creak
		end
		component gate [gate]
		initial s
		s -> s : ?lock
		end
		never !creak after ?lock`)
	a := reach.NewAnalysis(m.Model, reach.AllShortcuts)
	required := requirementsOf(&a)
	required.MaxCases = 1
	required.Finish()
	require.Equal(t, m.Guard(1), required.Verdicts[0].Certain)
}

// The lamp is outside the cone of the door, and has its output only once the door has woken it.
func TestDeltaWaitsForAComponentOutsideTheCone(t *testing.T) {
	const door = `features bright
		var side : 0..1 = 1
		component door
		initial shut
		shut -> open : ?push !opened(%s)
		end
		component lamp
		initial off
		off -> on : ?opened(%s)
		on -> on : !blink [bright]
		on -> off : !fade [!bright]
		end
		never delta after ?push`
	for _, sent := range []string{"1", "side"} {
		for _, heard := range []string{"1", "side"} {
			m, v, trace := quickVerdict(t, fmt.Sprintf(door, sent, heard))
			require.Equal(t, m.Space.Not(m.Space.Of(models.Selected("bright"))), v.Certain)
			require.Equal(t, "?push !opened(1) !fade delta", trace)
		}
	}
}

func BenchmarkRequirementOnTwoOfManyComponents(b *testing.B) {
	text := counters(1000) + "never !counted(3) [n5 == 2]"
	for b.Loop() {
		lint.Network(reachtest.Read(b, text).Model, reach.AllShortcuts)
	}
}
