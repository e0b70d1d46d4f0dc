package reachtest

import (
	"fmt"
	"slices"
	"strings"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// Many is a number of components whose flat form no test could explore.
const Many = 60

// Family returns a network with an optional component for each number. In its lines, # stands for that
// number and + for the next.
func Family(size int, rest string, lines ...string) string {
	text := rest + "\n"
	for i := range size {
		numbered := strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1))
		text += numbered.Replace("features f#\ncomponent c# [f#]\ninitial a\n" + strings.Join(lines, "\n") + "\nend\n")
	}
	return text
}

// Separate returns devices that share nothing.
func Separate(size int) string {
	return Family(size, "", "a -> b : ?on#", "b -> c : !ready#", "c -> a : ?off#")
}

// Wired returns devices that read one switch, which has the given guard.
func Wired(size int, switchGuard string) string {
	rest := "features switch\nvar on : bool = true\ninitial s\ns -> s : ?flip [" + switchGuard + "] / on := !on"
	return Family(size, rest, "a -> b : ?on# [on]", "b -> c : !ready#", "c -> a : ?off#")
}

// Chain returns components that each signal the next.
func Chain(size int) string {
	hidden := ""
	for i := range size {
		hidden += fmt.Sprintf("hide s%d\n", i+1)
	}
	return Family(size, hidden, "a -> b : ?s#", "b -> a : !s+")
}

// EveryFeature returns the product that has all features, or none.
func (s Model) EveryFeature(selected bool) sets.Valuation {
	return slices.Repeat(sets.Valuation{selected}, len(s.Space.Pick(bdd.All).Valuation))
}

// Counters has 64,000 states, and a rule that only the last of them enables.
const Counters = `features f
var a : 0..39 = 0
var b : 0..39 = 0
var c : 0..39 = 0
initial s
s -> s : ?a / a := (a + 1) % 40
s -> s : ?b / b := (b + 1) % 40
s -> s : ?c / c := (c + 1) % 40
s -> s : !full [f & a + b + c == 117]
`
