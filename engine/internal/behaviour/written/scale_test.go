package written_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/written"
	"spinal/engine/internal/features/sets"
)

// many is a number of components whose flat form no test could explore.
const many = 60

// family returns a network with an optional component for each number. In its lines, # stands for that
// number and + for the next.
func family(size int, rest string, lines ...string) string {
	text := rest + "\n"
	for i := range size {
		numbered := strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1))
		text += numbered.Replace("features f#\ncomponent c# [f#]\ninitial a\n" + strings.Join(lines, "\n") + "\nend\n")
	}
	return text
}

func separate(size int) string {
	return family(size, "", "a -> b : ?on#", "b -> c : !ready#", "c -> a : ?off#")
}

func wired(size int, switchGuard string) string {
	rest := "features switch\nvar on : bool = true\ninitial s\ns -> s : ?flip [" + switchGuard + "] / on := !on"
	return family(size, rest, "a -> b : ?on# [on]", "b -> c : !ready#", "c -> a : ?off#")
}

func chain(size int) string {
	hidden := ""
	for i := range size {
		hidden += fmt.Sprintf("hide s%d\n", i+1)
	}
	return family(size, hidden, "a -> b : ?s#", "b -> a : !s+")
}

func (s subject) everyFeature(selected bool) sets.Valuation {
	return slices.Repeat(sets.Valuation{selected}, len(s.Space.Pick(bdd.All).Valuation))
}

func TestLintOfManyComponents(t *testing.T) {
	nothing := func(s subject) bdd.Set { return s.Space.Only(s.everyFeature(false)) }
	for name, c := range map[string]struct {
		text        string
		deadlocking func(subject) bdd.Set
	}{
		"separate":           {separate(many), nothing},
		"wired":              {wired(many, "true"), nil},
		"an optional switch": {wired(many, "switch"), nothing},
		"a chain":            {chain(many), func(s subject) bdd.Set { return s.Space.Not(s.Guard(0)) }},
	} {
		t.Run(name, func(t *testing.T) {
			s := read(t, c.text)
			got := written.Lint(s.Model, written.AllShortcuts)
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
	s := read(t, family(many, "", "a -> b : ?on#", "b -> c : tau", "c -> b : tau"))
	got := written.Lint(s.Model, written.AllShortcuts).Divergent
	require.Len(t, got, many)
	for _, trap := range got {
		require.Equal(t, s.Guard(s.Rules[trap.Rule].Component), trap.Products)
	}
}

func TestNewInManyComponents(t *testing.T) {
	const withSwitch = "features g\nvar on : bool = true\ninitial s\ns -> s : ?flip / on := !on"
	silences := family(many, withSwitch, "a -> b : ?on# [on]", "b -> a : !x# [g]")
	for name, c := range map[string]struct {
		text    string
		tested  bool // every feature, or none
		entries int
		reason  written.Reason
	}{
		"separate":       {separate(many), false, many, written.Taken},
		"wired":          {wired(many, "true"), false, many, written.Taken},
		"nothing new":    {wired(many, "true"), true, 0, written.Taken},
		"a shared input": {family(many, "", "a -> b : ?on#", "b -> a : ?reset"), false, many, written.Taken},
		"silences":       {silences, true, many, written.Silent},
		"eager groups":   {family(many, "", "a -> b : !hello#"), true, many, written.Silent},
	} {
		t.Run(name, func(t *testing.T) {
			s := read(t, c.text)
			found, _ := written.New(s.Model, []sets.Valuation{s.everyFeature(c.tested)}, written.AllShortcuts)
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
		"observers": family(size, counter, "a -> a : !full# [n == 9]"),
		"writers":   family(size, counter, "a -> b : ?reset# / n := 0", "b -> a : !full# [n == 9]"),
	} {
		t.Run(name, func(t *testing.T) {
			s := read(t, text)
			got := written.Lint(s.Model, written.AllShortcuts)
			require.Len(t, got.Dead, size)
			require.Equal(t, 1, got.Explorations)
			_, effort := written.New(s.Model, []sets.Valuation{s.everyFeature(false)}, written.AllShortcuts)
			require.Equal(t, 1, effort.Explorations)
		})
	}
}

func BenchmarkLint(b *testing.B) {
	for _, size := range []int{100, 1000} {
		for i, text := range []string{separate(size), wired(size, "true"), chain(size)} {
			b.Run(fmt.Sprint([]string{"separate", "wired", "chain"}[i], size), func(b *testing.B) {
				for b.Loop() {
					written.Lint(read(b, text).Model, written.AllShortcuts)
				}
			})
		}
	}
}

// counters has 64,000 states, and a rule that only the last of them enables.
const counters = `features f
var a : 0..39 = 0
var b : 0..39 = 0
var c : 0..39 = 0
initial s
s -> s : ?a / a := (a + 1) % 40
s -> s : ?b / b := (b + 1) % 40
s -> s : ?c / c := (c + 1) % 40
s -> s : !full [f & a + b + c == 117]
`

func BenchmarkExploring(b *testing.B) {
	b.Run("lint", func(b *testing.B) {
		for b.Loop() {
			written.Lint(read(b, counters).Model, written.AllShortcuts)
		}
	})
	b.Run("new", func(b *testing.B) {
		for b.Loop() {
			s := read(b, counters)
			written.New(s.Model, []sets.Valuation{s.everyFeature(false)}, written.AllShortcuts)
		}
	})
}
