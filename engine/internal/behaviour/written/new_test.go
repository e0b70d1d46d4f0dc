package written_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/written"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// An entry is a reason with its rule, or for a silence, with the first rule of its state.
type entry struct {
	reason written.Reason
	rule   network.RuleID
}

func (r *reference) entry(reason written.Reason, id network.RuleID) entry {
	for first := range id {
		isSibling := r.rules[first].Component == r.rules[id].Component && r.rule(first).From == r.rule(id).From
		if reason == written.Silent && isSibling {
			return entry{reason, first}
		}
	}
	return entry{reason, id}
}

func (r *reference) isQuiescent(p product, state int) bool {
	return !slices.ContainsFunc(r.leaving[state], func(s step) bool { return s.products.has(p) && s.Action[0] != '?' })
}

// oldStates returns the states that old traces, with deltas or without, lead a product to.
func (r *reference) oldStates(p product) []int {
	type pair struct{ own, tested []int }
	quiet := func(p product, states []int) []int {
		return slices.DeleteFunc(slices.Clone(states), func(state int) bool { return !r.isQuiescent(p, state) })
	}
	var old []int
	seen := map[string]bool{}
	for queue := []pair{{r.after(p, nil), r.after(r.tested, nil)}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if len(at.own) == 0 || len(at.tested) == 0 || seen[fmt.Sprint(at)] {
			continue
		}
		seen[fmt.Sprint(at)] = true
		old = append(old, at.own...)
		queue = append(queue, pair{quiet(p, at.own), quiet(r.tested, at.tested)})
		tried := map[string]bool{"tau": true}
		for _, state := range at.own {
			for _, s := range r.leaving[state] {
				if !tried[s.Action] {
					tried[s.Action] = true
					queue = append(queue, pair{r.next(p, at.own, s.Action), r.next(r.tested, at.tested, s.Action)})
				}
			}
		}
	}
	slices.Sort(old)
	return slices.Compact(old)
}

func (r *reference) testedHas(use networktest.Use, state int) bool {
	if use.Position > 0 {
		return satisfying(r.Components[use.Component].Guard).has(r.tested)
	}
	return r.having(r.ruleID(use), state).has(r.tested)
}

// newAt returns the entries that the lacking transitions of a state belong to. Each must belong to some.
func (r *reference) newAt(t *testing.T, p product, state int) (entries []entry) {
	t.Helper()
	for _, s := range r.leaving[state] {
		isTested := func(other step) bool {
			return slices.ContainsFunc(r.allTested, other.products.has) && other.Action == s.Action && other.To == s.To
		}
		if s.products.has(p) && !slices.ContainsFunc(r.leaving[state], isTested) {
			reasons := r.reasons(s)
			require.NotEmpty(t, reasons)
			entries = append(entries, reasons...)
		}
	}
	isQuiescent := func(p product) bool { return r.isQuiescent(p, state) }
	isNewlySilent := isQuiescent(p) && !slices.ContainsFunc(r.allTested, isQuiescent)
	for _, s := range r.leaving[state] {
		if s.products.has(r.tested) && s.Action[0] != '?' && isNewlySilent {
			entries = append(entries, r.entry(written.Silent, r.ruleID(s.Uses[0])))
		}
	}
	return entries
}

// reasons returns the entries of a lacking step.
func (r *reference) reasons(s step) (entries []entry) {
	isInput := s.Action[0] == '?'
	for _, use := range s.Uses {
		if !r.testedHas(use, s.From) {
			entries = append(entries, r.entry(written.Taken, r.ruleID(use)))
		}
	}
	if isInput && len(entries) > 0 {
		return entries
	}
	for _, other := range r.leaving[s.From] {
		if !other.products.has(r.tested) || other.Action != s.Action || !isInput && other.Uses[0] != s.Uses[0] {
			continue
		}
		for _, use := range other.Uses {
			if !slices.ContainsFunc(s.Uses, func(own networktest.Use) bool { return own.Component == use.Component }) {
				entries = append(entries, r.entry(written.StaysBehind, r.ruleID(use)))
			}
		}
	}
	return entries
}

// leadsTo reports whether a trace is old for a tested product, and leads one of the products to the entry.
func (r *reference) leadsTo(t *testing.T, trace models.Trace, e entry, products productSet) bool {
	t.Helper()
	for _, r.tested = range r.allTested {
		for _, p := range products.list() {
			isHere := func(state int) bool { return slices.Contains(r.newAt(t, p, state), e) }
			if len(r.after(r.tested, trace)) > 0 && slices.ContainsFunc(r.after(p, trace), isHere) {
				return true
			}
		}
	}
	return false
}

func TestNewAgainstBruteForce(t *testing.T) {
	const expected = written.Cones | written.Groups | written.Bounds
	forRandomNetworks(t, expected, func(t *testing.T, r *reference) (taken written.Shortcuts) {
		s := r.subject(t)
		want := map[entry]productSet{}
		var tested []sets.Valuation
		for _, r.tested = range r.allTested {
			tested = append(tested, s.valuation(r.tested))
			for _, p := range r.inScope.list() {
				for _, state := range r.oldStates(p) {
					for _, e := range r.newAt(t, p, state) {
						want[e] |= 1 << p
					}
				}
			}
		}
		for _, allowed := range settings() {
			found, effort := written.New(s.Model, tested, allowed)
			taken |= effort.Taken
			got := map[entry]productSet{}
			for _, n := range found {
				e, trace := r.entry(n.Reason, n.Rule), s.trace(n.Trace)
				got[e] = s.products(n.Products, r.inScope)
				require.True(t, r.leadsTo(t, trace, e, got[e]), "%v after %s", e, trace)
			}
			require.Equal(t, want, got, "shortcuts %04b", allowed)
			require.Len(t, found, len(want))
		}
		return taken
	})
}

// In each case the first component, by itself, would have something new.
func TestOutsidersCanLeaveNothingNew(t *testing.T) {
	for name, c := range map[string]struct {
		own, outsider string
		tested        bool // whether it has f
	}{
		"the same tau loop":       {"a -> a : tau [f]", "a -> a : tau", false},
		"the same input loop":     {"a -> a : ?x [f]", "a -> a : ?x", false},
		"a listener that is busy": {"a -> b : !sig\nb -> a : !x [f]", "a -> b : ?sig\nb -> b : !busy", true},
		"a reader that is busy":   {"a -> a : !x [f] / n := 1", "a -> a : !busy [n >= 0]", true},
		"a stranger that is busy": {"a -> a : !x [f]", "a -> a : !busy", true},
	} {
		t.Run(name, func(t *testing.T) {
			alone := "features f\nvar n : 0..1 = 0\ncomponent own\ninitial a\n" + c.own + "\nend\n"
			s := read(t, alone)
			found, _ := written.New(s.Model, []sets.Valuation{s.everyFeature(c.tested)}, written.AllShortcuts)
			require.Len(t, found, 1)

			s = read(t, alone+"component outsider\ninitial a\n"+c.outsider+"\nend\n")
			found, _ = written.New(s.Model, []sets.Valuation{s.everyFeature(c.tested)}, written.AllShortcuts)
			require.Empty(t, found)
		})
	}
}
