package novelty_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/novelty"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A reference adds the definitions of this package.
type reference struct{ *reachtest.Reference }

// An entry is a reason with its rule, or for a silence, with the first rule of its state.
type entry struct {
	reason novelty.Reason
	rule   network.RuleID
}

func (r *reference) entry(reason novelty.Reason, id network.RuleID) entry {
	for first := range id {
		isSibling := r.Rules[first].Component == r.Rules[id].Component && r.Rule(first).From == r.Rule(id).From
		if reason == novelty.Silent && isSibling {
			return entry{reason, first}
		}
	}
	return entry{reason, id}
}

func (r *reference) isQuiescent(p reachtest.Product, state int) bool {
	isBusy := func(s reachtest.Step) bool { return s.Products.Has(p) && s.Action[0] != '?' }
	return !slices.ContainsFunc(r.Leaving[state], isBusy)
}

// oldStates returns the states that old traces, with deltas or without, lead a product to.
func (r *reference) oldStates(p reachtest.Product) []int {
	type pair struct{ own, tested []int }
	quiet := func(p reachtest.Product, states []int) []int {
		return slices.DeleteFunc(slices.Clone(states), func(state int) bool { return !r.isQuiescent(p, state) })
	}
	var old []int
	seen := map[string]bool{}
	for queue := []pair{{r.After(p, nil), r.After(r.Tested, nil)}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if len(at.own) == 0 || len(at.tested) == 0 || seen[fmt.Sprint(at)] {
			continue
		}
		seen[fmt.Sprint(at)] = true
		old = append(old, at.own...)
		queue = append(queue, pair{quiet(p, at.own), quiet(r.Tested, at.tested)})
		tried := map[string]bool{"tau": true}
		for _, state := range at.own {
			for _, s := range r.Leaving[state] {
				if !tried[s.Action] {
					tried[s.Action] = true
					queue = append(queue, pair{r.Next(p, at.own, s.Action), r.Next(r.Tested, at.tested, s.Action)})
				}
			}
		}
	}
	slices.Sort(old)
	return slices.Compact(old)
}

func (r *reference) testedHas(use networktest.Use, state int) bool {
	if use.Position > 0 {
		return reachtest.Satisfying(r.Components[use.Component].Guard).Has(r.Tested)
	}
	return r.Having(r.RuleID(use), state).Has(r.Tested)
}

// newAt returns the entries that the lacking transitions of a state belong to. Each must belong to some.
func (r *reference) newAt(t *testing.T, p reachtest.Product, state int) (entries []entry) {
	t.Helper()
	for _, s := range r.Leaving[state] {
		isTested := func(other reachtest.Step) bool {
			return slices.ContainsFunc(r.AllTested, other.Products.Has) && other.Action == s.Action && other.To == s.To
		}
		if s.Products.Has(p) && !slices.ContainsFunc(r.Leaving[state], isTested) {
			reasons := r.reasons(s)
			require.NotEmpty(t, reasons)
			entries = append(entries, reasons...)
		}
	}
	isQuiescent := func(p reachtest.Product) bool { return r.isQuiescent(p, state) }
	isNewlySilent := isQuiescent(p) && !slices.ContainsFunc(r.AllTested, isQuiescent)
	for _, s := range r.Leaving[state] {
		if s.Products.Has(r.Tested) && s.Action[0] != '?' && isNewlySilent {
			entries = append(entries, r.entry(novelty.Silent, r.RuleID(s.Uses[0])))
		}
	}
	return entries
}

// reasons returns the entries of a lacking step.
func (r *reference) reasons(s reachtest.Step) (entries []entry) {
	isInput := s.Action[0] == '?'
	for _, use := range s.Uses {
		if !r.testedHas(use, s.From) {
			entries = append(entries, r.entry(novelty.Taken, r.RuleID(use)))
		}
	}
	if isInput && len(entries) > 0 {
		return entries
	}
	for _, other := range r.Leaving[s.From] {
		if !other.Products.Has(r.Tested) || other.Action != s.Action || !isInput && other.Uses[0] != s.Uses[0] {
			continue
		}
		for _, use := range other.Uses {
			if !slices.ContainsFunc(s.Uses, func(own networktest.Use) bool { return own.Component == use.Component }) {
				entries = append(entries, r.entry(novelty.StaysBehind, r.RuleID(use)))
			}
		}
	}
	return entries
}

// leadsTo reports whether a trace is old for a tested product, and leads one of the products to the entry.
func (r *reference) leadsTo(t *testing.T, trace models.Trace, e entry, products reachtest.ProductSet) bool {
	t.Helper()
	for _, r.Tested = range r.AllTested {
		for _, p := range products.List() {
			isHere := func(state int) bool { return slices.Contains(r.newAt(t, p, state), e) }
			if len(r.After(r.Tested, trace)) > 0 && slices.ContainsFunc(r.After(p, trace), isHere) {
				return true
			}
		}
	}
	return false
}

func TestNewAgainstBruteForce(t *testing.T) {
	property := func(t *testing.T, random *reachtest.Reference) (taken reach.Shortcuts) {
		r := &reference{random}
		s := r.Read(t)
		want := map[entry]reachtest.ProductSet{}
		var tested []sets.Valuation
		for _, r.Tested = range r.AllTested {
			tested = append(tested, s.Valuation(r.Tested))
			for _, p := range r.InScope.List() {
				for _, state := range r.oldStates(p) {
					for _, e := range r.newAt(t, p, state) {
						want[e] |= 1 << p
					}
				}
			}
		}
		for i, allowed := range reachtest.Settings() {
			headStart, placesPerState := []int{1000, 0, 16}[i%3], i/4
			found, effort := novelty.Paced(s.Model, tested, allowed, headStart, placesPerState)
			taken |= effort.Taken
			got := map[entry]reachtest.ProductSet{}
			for _, n := range found {
				e, trace := r.entry(n.Reason, n.Rule), s.Trace(n.Trace)
				got[e] = s.Products(n.Products, r.InScope)
				require.True(t, r.leadsTo(t, trace, e, got[e]), "%v after %s", e, trace)
			}
			require.Equal(t, want, got, "shortcuts %04b", allowed)
			require.Len(t, found, len(want))
		}
		return taken
	}
	reachtest.ForRandomNetworks(t, reach.AllShortcuts, property)
}

// In each case the first component, by itself, would have something new.
func TestOtherComponentsCanLeaveNothingNew(t *testing.T) {
	for name, c := range map[string]struct {
		own, other string
		tested     bool // whether it has f
	}{
		"the same tau loop":       {"a -> a : tau [f]", "a -> a : tau", false},
		"the same input loop":     {"a -> a : ?x [f]", "a -> a : ?x", false},
		"a listener that is busy": {"a -> b : !sig\nb -> a : !x [f]", "a -> b : ?sig\nb -> b : !busy", true},
		"a reader that is busy":   {"a -> a : !x [f] / n := 1", "a -> a : !busy [n >= 0]", true},
		"a stranger that is busy": {"a -> a : !x [f]", "a -> a : !busy", true},
	} {
		t.Run(name, func(t *testing.T) {
			alone := "features f\nvar n : 0..1 = 0\ncomponent own\ninitial a\n" + c.own + "\nend\n"
			s := reachtest.Read(t, alone)
			found, _ := novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(c.tested)}, reach.AllShortcuts)
			require.Len(t, found, 1)

			s = reachtest.Read(t, alone+"component other\ninitial a\n"+c.other+"\nend\n")
			found, _ = novelty.InNetwork(s.Model, []sets.Valuation{s.EveryFeature(c.tested)}, reach.AllShortcuts)
			require.Empty(t, found)
		})
	}
}
