package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A product that only takes an output away adds no transition, so covering transitions would not test it.
// Such places are found by following the product beside each earlier one, along the traces that they share.

// A withdrawal is an observation that the product forbids at a kernel, though an earlier product allows
// it after a trace that leads there.
type withdrawal struct {
	x           system.Kernel
	observation system.Action
}

// A comparison is what the traces that the product shares with one earlier product show.
type comparison struct {
	// met holds the kernels of the product in all of whose states the earlier one is after the same trace.
	// That it merely has the trace is not enough: its own transitions may take it elsewhere.
	met       map[system.Kernel]bool
	withdrawn map[withdrawal]bool
}

// showsAbsence reports whether testing the earlier product has shown that the observation does not come.
func (c comparison) showsAbsence(w withdrawal) bool { return c.met[w.x] && !c.withdrawn[w] }

// A horizon says how far the product is followed beside an earlier one.
type horizon struct {
	// pairs bounds the number of pairs of kernels.
	pairs int
	// skipsRaces leaves out the inputs that race an output.
	skipsRaces bool
}

// Two deterministic products mostly have about as many pairs as states. Nondeterministic ones can have exponentially
// many, even with a few dozen states.
const (
	sparePairs    = 20_000
	pairsPerState = 16
)

// pairsFor returns the bound on the pairs of a product that is looked at as a whole.
func pairsFor(states int) int { return sparePairs + pairsPerState*states }

// A locatedWithdrawal has a cycle-free trace that leads to it.
type locatedWithdrawal struct {
	withdrawal
	trace []system.Action
}

// withdrawals returns each withdrawal whose absence no earlier product has shown, within the horizon.
func (s *Projection) withdrawals(earlier []*Projection, h horizon) []locatedWithdrawal {
	var found []locatedWithdrawal
	known := map[withdrawal]bool{}
	comparisons := make([]comparison, len(earlier))
	for i, other := range earlier {
		comparisons[i] = s.compare(other, h, func(w withdrawal, way graph.Path) {
			if !known[w] {
				known[w] = true
				found = append(found, locatedWithdrawal{w, s.Spine(way.Labels(), system.Everyone)})
			}
		})
	}
	return slices.DeleteFunc(found, func(w locatedWithdrawal) bool {
		return slices.ContainsFunc(comparisons, func(c comparison) bool { return c.showsAbsence(w.withdrawal) })
	})
}

// compare follows the product beside an earlier one. It calls visit once for each withdrawal, with a
// shortest way there.
func (s *Projection) compare(other *Projection, h horizon, visit func(withdrawal, graph.Path)) comparison {
	c := comparison{met: map[system.Kernel]bool{}, withdrawn: map[withdrawal]bool{}}
	shared := s.alongside(other, h)
	tree := shared.Tree(graph.Root, system.Everyone)
	for _, n := range tree.Order {
		if n == graph.Root {
			continue
		}
		at := shared.Nodes[n]
		if !c.met[at.own] {
			c.met[at.own] = isSubset(s.States(at.own, system.Everyone), other.States(at.other, system.Everyone))
		}
		for _, observation := range other.Observations(at.other) {
			w := withdrawal{at.own, observation}
			if s.Next(at.own, observation) == system.None && !c.withdrawn[w] {
				c.withdrawn[w] = true
				visit(w, tree.Path(n))
			}
		}
	}
	return c
}

// isSubset compares two ascending lists.
func isSubset(states, others []models.StateID) bool {
	for _, state := range states {
		if _, found := slices.BinarySearch(others, state); !found {
			return false
		}
	}
	return true
}

// A pair is the kernels of the product and of another after the same trace.
type pair struct{ own, other system.Kernel }

// alongside returns the graph of the traces that two products share within the horizon.
func (s *Projection) alongside(other *Projection, h horizon) *graph.Explored[pair] {
	start := func(emit graph.Emit[pair]) { emit(system.Tau, pair{s.Start(), other.Start()}, bdd.All) }
	seen := map[pair]bool{}
	successors := func(at pair, emit graph.Emit[pair]) {
		for move := range s.Moves(at.own) {
			y := other.Next(at.other, move.Action)
			if y == system.None || len(seen) >= h.pairs || h.skipsRaces && s.races(at.own, move.Action) {
				continue
			}
			next := pair{s.Next(at.own, move.Action), y}
			seen[next] = true
			emit(move.Action, next, bdd.All)
		}
	}
	return graph.Explore(s.Space, start, successors)
}
