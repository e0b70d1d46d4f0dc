package novelty_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/novelty"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/engine/internal/features/sets"
)

func TestNewInManyComponents(t *testing.T) {
	const withSwitch = "features g\nvar on : bool = true\ninitial s\ns -> s : ?flip / on := !on"
	silences := reachtest.Family(reachtest.Many, withSwitch, "a -> b : ?on# [on]", "b -> a : !x# [g]")
	greeting := reachtest.Family(reachtest.Many, "", "a -> b : !hello#")
	resetting := reachtest.Family(reachtest.Many, "", "a -> b : ?on#", "b -> a : ?reset")
	for name, c := range map[string]struct {
		text    string
		tested  bool // every feature, or none
		entries int
		reason  novelty.Reason
	}{
		"separate":       {reachtest.Separate(reachtest.Many), false, reachtest.Many, novelty.Taken},
		"wired":          {reachtest.Wired(reachtest.Many, "true"), false, reachtest.Many, novelty.Taken},
		"nothing new":    {reachtest.Wired(reachtest.Many, "true"), true, 0, novelty.Taken},
		"a shared input": {resetting, false, reachtest.Many, novelty.Taken},
		"silences":       {silences, true, reachtest.Many, novelty.Silent},
		"eager groups":   {greeting, true, reachtest.Many, novelty.Silent},
	} {
		t.Run(name, func(t *testing.T) {
			s := reachtest.Read(t, c.text)
			found, _ := novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(c.tested)}, reach.AllShortcuts)
			require.Len(t, found, c.entries)
			for _, n := range found {
				require.Equal(t, c.reason, n.Reason)
			}
		})
	}
}

// A dead rule in each component needs the whole of its cone, and here those have the same states.
func TestWhatOnlyExploringSettlesIsExploredOnce(t *testing.T) {
	const (
		size    = 5
		counter = "var n : 0..9 = 0\ninitial s\ns -> s : ?up [n < 8] / n := n + 1\n"
	)
	for name, text := range map[string]string{
		"observers": reachtest.Family(size, counter, "a -> a : !full# [n == 9]"),
		"writers":   reachtest.Family(size, counter, "a -> b : ?reset# / n := 0", "b -> a : !full# [n == 9]"),
	} {
		t.Run(name, func(t *testing.T) {
			s := reachtest.Read(t, text)
			_, effort := novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(false)}, reach.AllShortcuts)
			require.Equal(t, 1, effort.Explorations)
		})
	}
}

func BenchmarkExploring(b *testing.B) {
	for b.Loop() {
		s := reachtest.Read(b, reachtest.Counters)
		novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(false)}, reach.AllShortcuts)
	}
}

// One optional lamp can be newly silent only where the others are silent too, and they have 2^60 states.
func TestALampAmongManyThatWatchOneVariable(t *testing.T) {
	text := "features f\nvar on : bool = false\nvar alarm : bool = false\ninitial s\n" +
		"s -> s : ?flip / on := !on\ns -> s : ?panic / alarm := true\n" +
		"component lamp [f]\ninitial a\na -> b : !lit [on]\nend\n"
	for i := range reachtest.Many {
		text += fmt.Sprintf("component c%[1]d\ninitial a\na -> b : !wail%[1]d [alarm]\nend\n", i)
	}
	s := reachtest.Read(t, text)
	found, _ := novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(true)}, reach.AllShortcuts)
	require.Len(t, found, 1)
	require.Equal(t, novelty.Silent, found[0].Reason)
	require.Equal(t, s.Space.Not(s.Guard(s.Rules[found[0].Rule].Component)), found[0].Products)
	require.Equal(t, "?flip", s.Trace(found[0].Trace).String())
}

// drifting has 10,000 states. Only with f do the counters count ?c and ?d, so each state goes with each of those
// of a product without f.
const drifting = `features f, g
var a : 0..99 = 0
var b : 0..99 = 0
initial s
s -> s : ?a / a := (a + 1) % 100
s -> s : ?b / b := (b + 1) % 100
s -> s : ?c [f] / a := (a + 1) % 100
s -> s : ?c [else]
s -> s : ?d [f] / b := (b + 1) % 100
s -> s : ?d [else]
s -> s : ?look [g & a + b == 3]
`

func TestProductsThatDriftApartNeedNotBeFollowedEverywhere(t *testing.T) {
	s := reachtest.Read(t, drifting)
	found, _ := novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(false)}, reach.AllShortcuts)
	var lines []int
	for _, e := range found {
		require.Equal(t, s.Space.Of(s.Behaviour.Transitions[e.Rule].Guard), e.Products)
		lines = append(lines, s.Rules[e.Rule].Position.Line)
	}
	require.Equal(t, []int{7, 9, 11}, lines)
}
