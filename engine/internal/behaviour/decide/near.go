package decide

import (
	"slices"

	"spinal/engine/internal/behaviour/reduce"
	"spinal/models"
)

// Even one product can be too large to explore. But a failure mostly needs only a few actions:
//
//   - those of a witness that has been found for another product or another check, with the outputs that this product
//     may give in between;
//   - those of a component that differs, and of some that it depends on;
//   - and with either, perhaps those of one more component. That may show the difference, or make an action new, or
//     lead a cycle-free trace round a loop of the first.

// A neighbourhood is some inputs and outputs. Among those alone the traces are real ones, and their spines are among
// them. So whatever fails there fails, and what passes may not.
type neighbourhood struct {
	// These have the actions.
	witnesses  []models.Trace
	components []reduce.Name
	// other, if it is not nil, adds a component with all that it depends on.
	other *reduce.Name
}

func (n *neighbourhood) isOfWitnesses() bool { return n.witnesses != nil && n.other == nil }

// actions returns those of a neighbourhood, as a view wants them.
func (n *neighbourhood) actions(pair *reduce.Pair) []bool {
	components := n.components
	if n.other != nil {
		components = slices.Concat(components, pair.Cone([]reduce.Name{*n.other}))
	}
	only := pair.ActionsOf(components)
	if n.witnesses == nil {
		return only
	}
	alphabet := pair.Spec.Alphabet
	for number, action := range alphabet.Actions {
		only[number] = only[number] || action.Kind == models.Output
	}
	for _, action := range slices.Concat(n.witnesses...) {
		number, _ := alphabet.Find(action)
		only[number] = true
	}
	return only
}

// attemptsOn returns the attempts on a product, the most promising first.
func (p *productSearch) attemptsOn(chosen *candidate) []*attempt {
	var attempts []*attempt
	hasShort := p.uses(ByShortWitnesses)
	for _, near := range p.neighbourhoods(chosen) {
		if hasShort {
			attempts = append(attempts, &attempt{candidate: chosen, near: near, isShort: true, isFirst: near == nil || near.isOfWitnesses()})
		}
		// Only the exact search can let the product pass. What a short one misses beside one more component is too rare
		// to look for beside each.
		if near == nil && !p.isAllInScope(chosen) || near != nil && (!hasShort || p.inquiry.isAboutCycles && near.other == nil) {
			attempts = append(attempts, &attempt{candidate: chosen, near: near})
		}
	}
	return attempts
}

// isAllInScope reports whether a candidate is the only product, so that the search of the whole models is one in that.
func (p *productSearch) isAllInScope(chosen *candidate) bool {
	return !p.Space.Possible(p.Space.Not(chosen.set))
}

// quickBits is how much larger than [Tuning.Small] a search may be for it to be over in a moment.
const quickBits = 3

// neighbourhoods returns those in which to search, among them nil for the whole product.
func (p *productSearch) neighbourhoods(chosen *candidate) []*neighbourhood {
	whole := []*neighbourhood{nil}
	if chosen.pair == nil || !p.uses(ByNearSearch) {
		return whole
	}
	differing := p.comparison.differingFor(p.testOf(chosen))
	others := chosen.pair.ByDistanceFrom(differing)
	outwards := p.outwards(chosen, differing)
	if witnesses := p.knownWitnesses(); witnesses != nil {
		core := neighbourhood{witnesses: witnesses}
		if chosen.size <= p.Small+quickBits { // but its states may still have exponentially many sets
			return slices.Concat(whole, []*neighbourhood{&core}, withEach(core, others), outwards)
		}
		return slices.Concat([]*neighbourhood{&core}, whole, withEach(core, others), outwards)
	}
	var withOthers []*neighbourhood
	for i, near := range outwards {
		isQuick := func(n *neighbourhood) bool { return chosen.pair.SizeOf(n.components) <= p.Small+quickBits }
		isLastQuick := isQuick(near) && (i+1 == len(outwards) || len(outwards[i+1].components) == 1 || !isQuick(outwards[i+1]))
		if isLastQuick || len(near.components) == 1 {
			withOthers = append(withEach(*near, others), withOthers...)
		}
	}
	return slices.Concat(whole, outwards, withOthers)
}

// knownWitnesses returns the trace of the latest witness of the inquiry, and that of Full. Failing those, it returns that
// of any other check, or nil.
func (p *productSearch) knownWitnesses() []models.Trace {
	var traces []models.Trace
	if p.latestWitness != nil {
		traces = append(traces, p.latestWitness)
	}
	for _, q := range p.inquiries {
		if q.witness != nil && (q.property == Full || traces == nil) {
			traces = append(traces, q.witness.Trace)
		}
	}
	return traces
}

// outwards returns, for each component that differs, ever more of what it depends on.
func (p *productSearch) outwards(chosen *candidate, differing []reduce.Name) []*neighbourhood {
	var found []*neighbourhood
	for _, name := range differing {
		cone := chosen.pair.Cone([]reduce.Name{name})
		for size := 1; size < 2*len(cone); size *= 2 {
			names := cone[:min(size, len(cone))]
			if !p.isPart(chosen.pair, names, chosen.size) {
				break
			}
			found = append(found, &neighbourhood{components: names})
		}
	}
	return found
}

// mostOthers bounds how many components are tried beside one neighbourhood.
const mostOthers = 256

// withEach returns a neighbourhood with each of the other components in turn.
func withEach(core neighbourhood, others []reduce.Name) []*neighbourhood {
	var found []*neighbourhood
	for _, other := range others[:min(len(others), mostOthers)] {
		if !slices.Contains(core.components, other) {
			found = append(found, &neighbourhood{witnesses: core.witnesses, components: core.components, other: &other})
		}
	}
	return found
}
