package reach

import (
	"math"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
	"spinal/models"
)

// Take "never !ring [night | away] after ?mute until ?wake". In a violation, some one component sends the !ring, some
// one takes the last ?mute, and one side of the guard is true. So there is a case for each choice of the three, and
// its region is the cone of those two components and that variable.
//
// A run of the cone is one of the whole with the same actions, so what is found there is a violation. And a violation
// of the whole shows in the cone of its case, by a trace that is no longer: leave out the steps in which no component
// of the cone moves. That keeps the ?mute and the !ring, and adds no ?wake. So who has ?wake need not be in the cone.
//
// Delta is different, since it needs every component: see quiescence.go.

// maxValues is how many values of the variables are tried on a guard, to find the products that it can be true for.
const maxValues = 1 << 10

// A choice is what one side of a case adds to its region. At most the products can have such a case.
type choice struct {
	components []network.ComponentID
	guard      *network.Expression // nil unless the choice is of a disjunct
	products   bdd.Set
}

// searches returns those that together find every violation.
func (r *Requirements) searches(q *openRequirement) []*caseSearch {
	s, a := r.space, r.analysis
	m, bound := newMonitor(s, r.alphabet, q.Requirement), s.Of(q.Guard)
	if a == nil {
		return []*caseSearch{{monitor: m, guard: q.guard, bound: bound}}
	}
	_, faulty := a.ForAnyValues(q.guard, maxValues)
	q.mayFault = !q.isAboutVacuity() && s.Possible(faulty)
	if a.Allowed&Cones == 0 {
		return []*caseSearch{{monitor: m, guard: q.guard, bound: bdd.All, regions: []func() Region{a.WholeRegion}}}
	}
	anybody := []choice{{products: bdd.All}}
	guards, arming, offending := r.guardChoices(q, bound), anybody, anybody
	if len(q.After) > 0 {
		arming = r.takers(q.After)
	}
	if !q.IsInvariant() {
		offending = r.takers(q.Never)
	}
	if len(guards)*max(len(arming), len(offending)) > r.MaxCases {
		guards = r.merged(guards)
	}
	var searches []*caseSearch
	switch visible := m.withoutDelta(); {
	case len(arming) < 2 || len(guards)*len(arming)*len(offending) <= r.MaxCases:
		searches = r.inCones(visible, r.combined(guards, arming, offending))
	case q.mayFault: // which only the last region of a case search looks for
		searches = r.inCones(visible, r.combined(guards, r.merged(arming), offending))
	default:
		searches = r.armedFromAnywhere(visible, r.combined(guards, offending), r.merged(arming)[0])
	}
	if m.forbidsDelta {
		for _, c := range r.combined(guards, arming) {
			searches = append(searches, newCaseSearch(m, c, r.silentRegions(q, c)...))
		}
	}
	return searches
}

// armedFromAnywhere returns the searches of cases that leave open who arms the monitor. A thousand doors that all take
// ?lock would otherwise have a million cases for "never !opened after ?lock until ?unlock".
//
// A door's own cone shows the violations in which it has taken the ?lock itself. For any others, it is enough that the
// door is safe if ?lock comes in a state where it does not take it. Only if it is not are all the doors explored.
func (r *Requirements) armedFromAnywhere(m *monitor, cases []choice, arming choice) []*caseSearch {
	searches := r.inCones(m, cases)
	for _, c := range cases {
		own := func() Region { return r.coneOf(c) }
		withAll := func() Region { return r.coneOf(c, arming.components...) }
		p := newCaseSearch(m, c, own, withAll)
		p.isArmedFromOutside = true
		searches = append(searches, p)
	}
	return searches
}

// guardChoices has one for each disjunct of the guard. A guard that may have a fault stays in one piece, since the
// disjuncts before one decide whether that is read at all.
func (r *Requirements) guardChoices(q *openRequirement, bound bdd.Set) []choice {
	if q.mayFault {
		return []choice{{guard: q.guard, products: bdd.All}}
	}
	var choices []choice
	for _, guard := range disjuncts(q.guard) {
		holds, _ := r.analysis.ForAnyValues(guard, maxValues)
		choices = append(choices, choice{guard: guard, products: r.bounded(r.space.And(holds, bound))})
	}
	return choices
}

// bounded returns a bound, or all products if bounds are not allowed.
func (r *Requirements) bounded(products bdd.Set) bdd.Set {
	if products != bdd.All && r.take(Bounds) {
		return products
	}
	return bdd.All
}

// takers has a choice for each component that has one of the inputs and outputs.
func (r *Requirements) takers(actions models.ActionSet) []choice {
	a := r.analysis
	var sharers []network.ComponentID
	for _, action := range actions {
		if action.Kind != models.Quiescence {
			sharers = append(sharers, a.Sharers(action)...)
		}
	}
	slices.Sort(sharers)
	mayBeListed := func(written network.Action) bool { return r.mayBeIn(written, actions) }
	var choices []choice
	for _, c := range slices.Compact(sharers) {
		var guards []bdd.Set
		for _, rule := range a.Components[c].Rules {
			if slices.ContainsFunc(a.Rules[rule].Actions, mayBeListed) {
				guards = append(guards, a.RuleGuard(rule))
			}
		}
		if len(guards) > 0 {
			products := r.bounded(r.space.Union(guards...))
			choices = append(choices, choice{components: []network.ComponentID{c}, products: products})
		}
	}
	return choices
}

// mayBeIn reports whether a written action is in a set for some values of the variables. Of an array of buttons, only
// one has ?press(2).
func (r *Requirements) mayBeIn(written network.Action, set models.ActionSet) bool {
	if instance, isConstant := r.analysis.ConstantInstance(written); isConstant {
		return set.Has(instance)
	}
	return slices.ContainsFunc(set, func(listed models.Action) bool {
		return listed.Kind == written.Kind && network.Stem(listed.Name) == network.Stem(written.Name)
	})
}

// combined returns each way to take one choice of every side, but for those that no product can have.
func (r *Requirements) combined(guards []choice, sides ...[]choice) []choice {
	s := r.space
	cases := guards
	for _, side := range sides {
		var longer []choice
		for _, c := range cases {
			s.Poll()
			for _, more := range side {
				if products := s.And(c.products, more.products); s.Possible(products) {
					longer = append(longer, choice{slices.Concat(c.components, more.components), c.guard, products})
				}
			}
		}
		cases = longer
	}
	return cases
}

// merged returns one choice that covers all the given ones, if there are any.
func (r *Requirements) merged(choices []choice) []choice {
	if len(choices) < 2 {
		return choices
	}
	var all choice
	var guards []*network.Expression
	var products []bdd.Set
	isListed := map[*network.Expression]bool{nil: true}
	for _, c := range choices {
		all.components = append(all.components, c.components...)
		products = append(products, c.products)
		if !isListed[c.guard] {
			isListed[c.guard] = true
			guards = append(guards, c.guard)
		}
	}
	all.products = r.space.Union(products...)
	if len(guards) > 0 {
		all.guard = connect(network.OpOr, guards...)
	}
	return []choice{all}
}

// coneOf returns the region of a case, with any further components.
func (r *Requirements) coneOf(c choice, more ...network.ComponentID) Region {
	a := r.analysis
	a.Space.Poll()
	cone := a.Around(slices.Concat(c.components, more), explore.AppendReads(nil, c.guard))
	if cone.Size() < len(a.Components)+len(a.Variables) {
		a.Take(Cones)
	}
	return cone
}

// inCones returns a case search for each different cone of the cases. If those overlap so much that they may have more
// states than their union, there is just one.
func (r *Requirements) inCones(m *monitor, cases []choice) []*caseSearch {
	if len(cases) == 0 {
		return nil
	}
	all := r.merged(cases)[0]
	union := r.coneOf(all)
	sizeOfUnion := r.analysis.bits(union)
	var cones []Region
	sharing := map[string][]choice{}
	share := 0.0 // of the union's states
	for _, c := range cases {
		cone := r.coneOf(c)
		key := cone.Key()
		if sharing[key] == nil {
			cones = append(cones, cone)
			share += math.Exp2(r.analysis.bits(cone) - sizeOfUnion)
		}
		sharing[key] = append(sharing[key], c)
		if share >= 1 {
			return []*caseSearch{newCaseSearch(m, all, just(union))}
		}
	}
	searches := make([]*caseSearch, len(cones))
	for i, cone := range cones {
		searches[i] = newCaseSearch(m, r.merged(sharing[cone.Key()])[0], just(cone))
	}
	return searches
}

// bits is about the logarithm of the number of states that a region can have.
func (a *Analysis) bits(r Region) float64 {
	bits := 0.0
	for _, c := range r.Components {
		places := len(a.Components[c].States)
		for _, rule := range a.Components[c].Rules {
			places += len(a.Rules[rule].Actions) - 1
		}
		bits += math.Log2(float64(places))
	}
	for _, v := range r.Variables {
		bits += math.Log2(float64(a.TypeOf(v).Size()))
	}
	return bits
}

func newCaseSearch(m *monitor, c choice, regions ...func() Region) *caseSearch {
	return &caseSearch{monitor: m, guard: c.guard, bound: c.products, regions: regions}
}

func just(r Region) func() Region { return func() Region { return r } }
