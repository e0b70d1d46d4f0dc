package novelty_test

import (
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
