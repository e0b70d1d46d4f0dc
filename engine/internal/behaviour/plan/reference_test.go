package plan

import (
	"slices"

	"spinal/models"
)

// This file says by brute force what one product can do, with explicit sets of states.

type edge struct {
	from, to int
	action   models.Action
}

// A projection is the steps of one product, with its delta loops. It starts in state 0.
type projection []edge

func project(b *models.Behaviour, product bitset) projection {
	var p projection
	var busy bitset
	selected := func(name models.FeatureName) bool {
		id, _ := b.Features.Lookup(name)
		return product.has(int(id))
	}
	for _, t := range b.Transitions {
		if !t.Guard.Holds(selected) {
			continue
		}
		p = append(p, edge{int(t.From), int(t.To), t.Action})
		if t.Action.Kind != models.Input {
			busy |= 1 << t.From
		}
	}
	for state := range b.States {
		if !busy.has(state) {
			p = append(p, edge{state, state, models.Delta()})
		}
	}
	return p
}

// spread adds the states that are reached by any number of the wanted actions.
func (p projection) spread(states bitset, wanted func(models.Action) bool) bitset {
	for {
		before := states
		for _, s := range p {
			if states.has(s.from) && wanted(s.action) {
				states |= 1 << s.to
			}
		}
		if states == before {
			return states
		}
	}
}

func isTau(action models.Action) bool { return action == models.Tau() }

func (p projection) next(states bitset, action models.Action) bitset {
	var targets bitset
	for _, s := range p {
		if states.has(s.from) && s.action == action {
			targets |= 1 << s.to
		}
	}
	return p.spread(targets, isTau)
}

func (p projection) after(trace models.Trace) bitset {
	states := p.spread(1, isTau)
	for _, action := range trace {
		states = p.next(states, action)
	}
	return states
}

func (p projection) canObserve(states bitset) bool {
	return slices.ContainsFunc(p, func(s edge) bool { return states.has(s.from) && s.action.IsObservation() })
}

func (p projection) reaches(s edge) bool {
	return slices.Contains(p, s) && p.spread(1, func(models.Action) bool { return true }).has(s.from)
}

// covers returns the steps that a trace covers.
func (p projection) covers(trace models.Trace) (steps []edge) {
	for i, action := range trace {
		states := p.after(trace[:i])
		for _, s := range p {
			if states.has(s.from) && s.action == action {
				steps = append(steps, s)
			}
		}
	}
	return steps
}

func (p projection) isCycleFree(trace models.Trace) bool {
	seen := map[bitset]bool{}
	for end := range len(trace) + 1 {
		seen[p.after(trace[:end])] = true
	}
	return len(seen) == len(trace)+1
}

// A meeting is the states of two products after a trace of both.
type meeting struct{ own, other bitset }

func (p projection) meetings(other projection) []meeting {
	all := []meeting{{p.after(nil), other.after(nil)}}
	for i := 0; i < len(all); i++ {
		for _, s := range p {
			m := meeting{p.next(all[i].own, s.action), other.next(all[i].other, s.action)}
			if !isTau(s.action) && m.own != 0 && m.other != 0 && !slices.Contains(all, m) {
				all = append(all, m)
			}
		}
	}
	return all
}

// withdrawals returns the sets of states in which the product withdraws the observation from an earlier
// one, unless another has been in all those states and never allowed it there.
func (p projection) withdrawals(earlier []projection, observation models.Action) (untested []bitset) {
	var shown []bitset
	for _, other := range earlier {
		var met, withdrawn []bitset
		for _, m := range p.meetings(other) {
			if m.own.within(m.other) {
				met = append(met, m.own)
			}
			if p.next(m.own, observation) == 0 && other.next(m.other, observation) != 0 {
				withdrawn = append(withdrawn, m.own)
			}
		}
		untested = append(untested, withdrawn...)
		shown = append(shown, without(met, withdrawn)...)
	}
	return without(untested, shown)
}

func without(list, others []bitset) []bitset {
	return slices.DeleteFunc(list, func(b bitset) bool { return slices.Contains(others, b) })
}
