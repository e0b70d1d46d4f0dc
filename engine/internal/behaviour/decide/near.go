package decide

import (
	"slices"

	"spinal/engine/internal/behaviour/reduce"
)

// Even one product can be too large to explore. But a failure mostly needs only a few components to move: one that
// differs, some of those that it depends on, and perhaps one more. That other one may show the difference, or make an
// action new, or lead a cycle-free trace round a loop of the first.

// quickBits is how much larger than [Tuning.Small] a search may be for it to be over in a moment.
const quickBits = 5

// attemptsOn returns the attempts on a product, the most promising first.
func (p *productSearch) attemptsOn(chosen *candidate) []*attempt {
	var attempts []*attempt
	add := func(near func() []reduce.Name) {
		if p.inquiry.short != nil && p.uses(ByShortWitnesses) {
			attempts = append(attempts, &attempt{candidate: chosen, near: near, isShort: true})
		}
		if near != nil || !p.isSearchedAlone(chosen) {
			attempts = append(attempts, &attempt{candidate: chosen, near: near})
		}
	}
	outwards, withOthers := p.neighbourhoods(chosen)
	for _, names := range outwards {
		add(func() []reduce.Name { return names })
	}
	add(nil)
	for _, near := range withOthers {
		add(near)
	}
	return attempts
}

// isSearchedAlone reports whether the search of the whole models has no other product than the candidate.
func (p *productSearch) isSearchedAlone(chosen *candidate) bool {
	return !p.Space.Possible(p.Space.Not(chosen.set))
}

// neighbourhoods returns the sets of components among which to search, if a product is too large to search at once.
// Outwards has ever more of what each differing component depends on. WithOthers has a few of those with each other
// component in turn, and what that depends on.
func (p *productSearch) neighbourhoods(chosen *candidate) (outwards [][]reduce.Name, withOthers []func() []reduce.Name) {
	if p.comparison == nil || !p.uses(ByNearSearch) {
		return nil, nil
	}
	has := p.testOf(chosen)
	if has == nil {
		has = p.Space.Possible
	}
	pair := p.comparison.For(has)
	present := pair.Present()
	whole := pair.SizeOf(present)
	if whole <= p.Small+quickBits {
		return nil, nil
	}
	for _, name := range p.comparison.differingFor(has) {
		cone := pair.Cone([]reduce.Name{name})
		cores := [][]reduce.Name{cone[:1]}
		for size := 1; size < 2*len(cone); size *= 2 {
			names := cone[:min(size, len(cone))]
			if !p.isPart(pair, names, whole) {
				break
			}
			outwards = append(outwards, names)
			if size > 1 && pair.SizeOf(names) <= p.Small+quickBits {
				cores = [][]reduce.Name{names, cone[:1]}
			}
		}
		withOthers = append(withOthers, withEachOther(pair, cores, present)...)
	}
	return outwards, withOthers
}

// mostWithOthers bounds how many searches with another component are planned for one that differs.
const mostWithOthers = 256

func withEachOther(pair *reduce.Pair, cores [][]reduce.Name, all []reduce.Name) (found []func() []reduce.Name) {
	for _, core := range cores {
		for _, other := range all[:min(len(all), mostWithOthers)] {
			if !slices.Contains(core, other) {
				found = append(found, func() []reduce.Name { return slices.Concat(core, pair.Cone([]reduce.Name{other})) })
			}
		}
	}
	return found
}
