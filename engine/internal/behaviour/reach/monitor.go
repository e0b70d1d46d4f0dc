package reach

import (
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A monitor is the automaton of the actions in a requirement. It has two states: it is armed, or it is not.
// "never !open after ?lock until ?unlock" is armed by ?lock, and disarmed by ?unlock. Without "after" a monitor is
// always armed.
type monitor struct {
	space    *sets.Space
	alphabet *system.Alphabet
	// These are by action.
	forbids, arms, disarms []bool
	// armingActions counts those that arm it.
	armingActions int

	isInvariant, startsArmed, forbidsDelta bool
}

func newMonitor(s *sets.Space, alphabet *system.Alphabet, r models.Requirement) *monitor {
	byAction := func(set models.ActionSet) []bool {
		has := make([]bool, len(alphabet.Actions))
		for _, listed := range set {
			for _, action := range alphabet.WithStem(network.Stem(listed.Name)) {
				has[action] = set.Has(alphabet.Actions[action])
			}
		}
		return has
	}
	m := &monitor{
		space:        s,
		alphabet:     alphabet,
		forbids:      byAction(r.Never),
		arms:         byAction(r.After),
		disarms:      byAction(r.Until),
		isInvariant:  r.IsInvariant(),
		forbidsDelta: r.Never.Has(models.Delta()),
		startsArmed:  len(r.After) == 0,
	}
	for _, arms := range m.arms {
		if arms {
			m.armingActions++
		}
	}
	return m
}

// withoutDelta returns the monitor for a region whose silence need not be that of the whole.
func (m *monitor) withoutDelta() *monitor {
	lenient := *m
	lenient.forbidsDelta = false
	return &lenient
}

// next reports whether the monitor is armed after an action.
func (m *monitor) next(isArmed bool, action system.Action) bool {
	return m.arms[action] || isArmed && !m.disarms[action]
}

// offending returns the products that can do something forbidden in a state with the given edges. For "always" it is
// enough to be there.
func (m *monitor) offending(edges []graph.Edge) bdd.Set {
	if m.isInvariant {
		return bdd.All
	}
	s := m.space
	offending, quiescent := bdd.Empty, sets.EveryoneIf(m.forbidsDelta)
	for _, e := range edges {
		if m.forbids[e.Label] {
			offending = s.Or(offending, e.Guard)
		}
		if quiescent != bdd.Empty && !m.alphabet.IsInput(e.Label) {
			quiescent = s.Without(quiescent, e.Guard)
		}
	}
	return s.Or(offending, quiescent)
}

// offence returns the forbidden step of a product that is offending at a node.
func (m *monitor) offence(at graph.Node, edges []graph.Edge, product sets.Valuation) graph.Edge {
	isOffence := func(e graph.Edge) bool { return m.forbids[e.Label] && m.space.Has(e.Guard, product) }
	if i := slices.IndexFunc(edges, isOffence); i >= 0 {
		return edges[i]
	}
	return graph.Edge{Label: system.Delta, To: at, Guard: bdd.All}
}

// armedUnseen returns the products for which components outside a region might arm the monitor without moving any
// inside, in a state with the given edges. They can always send an output. But an input moves whoever has it.
func (m *monitor) armedUnseen(edges []graph.Edge) bdd.Set {
	s := m.space
	taking := map[system.Action]bdd.Set{}
	for _, e := range edges {
		if m.arms[e.Label] && m.alphabet.IsInput(e.Label) {
			taking[e.Label] = s.Or(taking[e.Label], e.Guard)
		}
	}
	if len(taking) < m.armingActions {
		return bdd.All
	}
	return s.Not(s.Intersection(slices.Sorted(maps.Values(taking))...))
}

// spread completes a list, by node, of products that can be there with the monitor armed, as far as a search has got.
func (m *monitor) spread(x *Search, armed []bdd.Set) {
	if m.startsArmed {
		copy(armed, x.Reached)
		return
	}
	s := m.space
	queue := slices.Clone(x.Expanded)
	isQueued := make([]bool, len(armed))
	for _, n := range queue {
		isQueued[n] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		s.Poll()
		from := queue[0]
		isQueued[from] = false
		for _, e := range x.Graph.Edges[from] {
			taking := armed[from]
			if m.arms[e.Label] {
				taking = x.Reached[from]
			} else if m.disarms[e.Label] {
				continue
			}
			before := armed[e.To]
			if before == x.Reached[e.To] || before == taking {
				continue
			}
			armed[e.To] = s.Or(before, s.And(taking, e.Guard))
			if armed[e.To] != before && !isQueued[e.To] {
				isQueued[e.To] = true
				queue = append(queue, e.To)
			}
		}
	}
}
