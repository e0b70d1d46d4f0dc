package lint_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
)

func TestLintOfManyComponents(t *testing.T) {
	nothing := func(s reachtest.Model) bdd.Set { return s.Space.Only(s.EveryFeature(false)) }
	lacksFirst := func(s reachtest.Model) bdd.Set { return s.Space.Not(s.Guard(0)) }
	for name, c := range map[string]struct {
		text        string
		deadlocking func(reachtest.Model) bdd.Set
	}{
		"separate":           {reachtest.Separate(reachtest.Many), nothing},
		"wired":              {reachtest.Wired(reachtest.Many, "true"), nil},
		"an optional switch": {reachtest.Wired(reachtest.Many, "switch"), nothing},
		"a chain":            {reachtest.Chain(reachtest.Many), lacksFirst},
	} {
		t.Run(name, func(t *testing.T) {
			s := reachtest.Read(t, c.text)
			got := lint.Network(s.Model, reach.AllShortcuts)
			require.Empty(t, got.Dead)
			require.Empty(t, got.Divergent)
			if c.deadlocking == nil {
				require.Empty(t, got.HiddenDeadlocks)
				return
			}
			require.Len(t, got.HiddenDeadlocks, 1)
			require.Equal(t, c.deadlocking(s), got.HiddenDeadlocks[0].Products)
		})
	}
}

func TestEachOfManyComponentsDivergesByItself(t *testing.T) {
	s := reachtest.Read(t, reachtest.Family(reachtest.Many, "", "a -> b : ?on#", "b -> c : tau", "c -> b : tau"))
	got := lint.Network(s.Model, reach.AllShortcuts).Divergent
	require.Len(t, got, reachtest.Many)
	for _, trap := range got {
		require.Equal(t, s.Guard(s.Rules[trap.Rule].Component), trap.Products)
	}
}

func BenchmarkLint(b *testing.B) {
	for _, size := range []int{100, 1000} {
		for i, text := range []string{reachtest.Separate(size), reachtest.Wired(size, "true"), reachtest.Chain(size)} {
			b.Run(fmt.Sprint([]string{"separate", "wired", "chain"}[i], size), func(b *testing.B) {
				for b.Loop() {
					lint.Network(reachtest.Read(b, text).Model, reach.AllShortcuts)
				}
			})
		}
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
			got := lint.Network(s.Model, reach.AllShortcuts)
			require.Len(t, got.Dead, size)
			require.Equal(t, 1, got.Explorations)
		})
	}
}

func BenchmarkExploring(b *testing.B) {
	for b.Loop() {
		lint.Network(reachtest.Read(b, reachtest.Counters).Model, reach.AllShortcuts)
	}
}
