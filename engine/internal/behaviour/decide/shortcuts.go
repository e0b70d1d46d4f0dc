package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// The flat form of two networks is explored only for the products that nothing cheaper settles.
//
// From above: a product passes if its components are bisimilar pair by pair, or if no slice that differs
// allows it to fail. From below: the traces in which only a few components start anything are real
// traces, and their spines are among them, so whatever fails there fails. Both bounds are always right.
// All that is guesswork is which components to try, and for how long.

const (
	// smallNetwork is the estimated number of flat states up to which exploring everything costs nothing.
	smallNetwork = 2_000
	// quickSteps is how many steps a search may make before the next idea is tried.
	quickSteps = 200_000
	// stepsForEachOther is how many more there are for each component, when they are tried one by one.
	stepsForEachOther = 10_000
	// leastSaving is how many times smaller than the whole a slice must be, to be worth exploring at length.
	leastSaving = 16
)

// A Shortcut is a set of ways to spare the flat form. Tests turn them off.
type Shortcut uint8

// The shortcuts.
const (
	ByCriterion Shortcut = 1 << iota
	BySlices
	ByNearSearch
	ByFewProducts
	// BySize spares the other shortcuts for a small network.
	BySize
)

type shortcuts struct {
	*checker
	*reduce.Comparison
	slicer *reduce.Slicer
	// differing has the components that are not bisimilar for some product.
	differing []reduce.Name
	// slices has all of those between them, and all that depend on them.
	slices []reduce.Slice
}

func (s *shortcuts) uses(way Shortcut) bool { return s.options.Without&way == 0 }

// all returns the inquiries of the properties, and that of the missing inputs.
func (s *shortcuts) all() []*inquiry { return append(slices.Clip(s.inquiries), s.inputs) }

// take narrows the bounds of the inquiries, and settles those whose bounds meet.
func (s *shortcuts) take() {
	if s.spec.space != s.impl.space {
		return // the sets of two spaces cannot be compared
	}
	halt.Progress(s.space.Context, "comparing components", 0)
	s.compare()
	isSmall := s.uses(BySize) && s.SizeOf(s.Names()) < 11
	if isSmall || s.open(s.all()...) == bdd.Empty {
		return
	}
	halt.Progress(s.space.Context, "searching near the differences", 0)
	s.slicer = s.Slicer()
	s.slices = s.slicesOf(s.slicer.Affected(s.differing))
	bounded := s.boundBySlices(quickly)
	s.searchOutwards()
	s.checkRanges()
	s.closeIn()
	if !bounded && s.open(s.inquiries...) != bdd.Empty && s.slicesAreWorthIt() {
		halt.Progress(s.space.Context, "exploring the components that differ", 0)
		for _, slice := range s.slices {
			s.searchAmong(slice.Names, withoutLimit())
		}
		s.boundBySlices(withoutLimit)
		s.closeIn()
	}
}

// quickly returns the budget of one quick search.
func quickly() *int { return new(quickSteps) }

// withoutLimit returns the budget of a search that may take as long as it needs.
func withoutLimit() *int { return nil }

// attempt runs a search for at most the steps that are left, unless that is nil. It reports whether it finished.
func (s *shortcuts) attempt(left *int, work func()) bool {
	if left == nil {
		work()
		return true
	}
	search := s.space.Pace.Start(work)
	defer search.Stop()
	search.Advance(*left/4, *left)
	*left -= search.Steps
	return search.IsOver
}

// compare applies the syntactic criterion.
func (s *shortcuts) compare() {
	s.Comparison = reduce.NewPair(s.spec.network, s.impl.network).Compare(reduce.Effort{Cases: 500_000})
	criterion := &Criterion{}
	onOldTraces := reduce.Equivalence{Uniform: s.options.Merged, Follows: s.isTestedAction()}
	var ever, afterOld []bdd.Set
	for _, name := range s.Names() {
		products := s.Differing(name, reduce.Equivalence{Uniform: s.options.Merged})
		if !s.space.Possible(products) {
			continue
		}
		s.differing = append(s.differing, name)
		criterion.Differences = append(criterion.Differences, s.difference(name))
		ever = append(ever, products)
		afterOld = append(afterOld, s.Differing(name, onOldTraces))
	}
	if s.options.Complete || !s.uses(ByCriterion) {
		return
	}
	s.criterion = criterion
	for _, q := range s.all() {
		s.lower(q, s.space.Union(ever...))
	}
	if q := s.byProperty[Old]; q != nil {
		s.lower(q, s.space.Union(afterOld...))
	}
}

func (s *shortcuts) difference(name reduce.Name) Difference {
	component := s.Component(name)
	d := Difference{Component: component.Name, Position: component.Position}
	for _, variable := range s.Unshared(name) {
		d.Variables = append(d.Variables, variable.Name)
	}
	if mismatch := s.Mismatch(name); mismatch != nil {
		d.Unmatched = &mismatch.Transition
		d.Effects = mismatch.Variables
	}
	return d
}

// isTestedAction returns a test that holds for at least the actions of the tested products.
func (s *shortcuts) isTestedAction() func(models.Action) bool {
	stemOf := func(a models.Action) models.Action { return models.Action{Kind: a.Kind, Name: network.Stem(a.Name)} }
	stems := map[models.Action]bool{}
	for i, rule := range s.Spec.Rules {
		guard := s.space.Of(s.Spec.Behaviour.Transitions[i].Guard)
		if slices.ContainsFunc(s.tested, func(product sets.Valuation) bool { return s.space.Has(guard, product) }) {
			for _, action := range rule.Actions {
				stems[stemOf(action.Action)] = true
			}
		}
	}
	return func(action models.Action) bool { return stems[stemOf(action)] }
}

// lower brings the upper bound of an inquiry down. A merged check fails for all products or for none.
func (s *shortcuts) lower(q *inquiry, atMost bdd.Set) {
	if !s.options.Merged || !s.space.Possible(atMost) {
		q.atMost = s.space.And(q.atMost, atMost)
	}
}

// slicesOf returns slices that have all the named components between them.
func (s *shortcuts) slicesOf(names []reduce.Name) []reduce.Slice {
	var found []reduce.Slice
	covered := map[reduce.Name]bool{}
	isInside := map[reduce.Name]bool{} // a slice that was started elsewhere has it
	for _, name := range names {
		if covered[name] {
			continue
		}
		slice := s.slicer.Slice(name)
		found = append(found, slice)
		for _, inside := range slice.Names {
			covered[inside] = true
			isInside[inside] = inside != name
		}
	}
	return slices.DeleteFunc(found, func(slice reduce.Slice) bool { return isInside[slice.Names[0]] })
}

// usesSlices reports whether slices bound this check. Merging and completing are not done slice by slice.
func (s *shortcuts) usesSlices() bool {
	return s.uses(BySlices) && !s.options.Merged && !s.options.Complete
}

func (s *shortcuts) slicesAreWorthIt() bool {
	for _, slice := range s.slices {
		isInside := func(name reduce.Name) bool { return slices.Contains(slice.Names, name) }
		if s.SizeOf(slices.DeleteFunc(s.Names(), isInside)) < 4 {
			return false
		}
	}
	return s.usesSlices()
}

// boundBySlices lowers the upper bounds to what the slices that differ allow. It reports false if one
// of them is too large for that.
func (s *shortcuts) boundBySlices(budget func() *int) bool {
	open := s.open(s.all()...)
	if !s.usesSlices() || open == bdd.Empty {
		return true
	}
	bounds := map[*inquiry][]bdd.Set{}
	for _, slice := range s.slices {
		finished := s.attempt(budget(), func() {
			spec, impl := slice.Parts()
			inSlice := s.newSetting(spec, impl, open)
			for _, q := range s.all() {
				if s.open(q) != bdd.Empty {
					bounds[q] = append(bounds[q], q.bound(inSlice.Setting))
				}
			}
		})
		if !finished {
			return false
		}
	}
	for _, q := range s.all() {
		s.lower(q, s.space.Or(s.space.Union(bounds[q]...), s.space.Not(s.open(q))))
	}
	return true
}

// boundByNovelty lets a product pass Orthogonal if, for some tested product, nothing of it is new.
func (s *shortcuts) boundByNovelty() {
	q := s.byProperty[Orthogonal]
	if q == nil || !s.usesSlices() || s.open(q) == bdd.Empty {
		return
	}
	all := s.slicesOf(s.Names())
	for tested := range s.tested {
		s.lower(q, s.space.Not(s.withNothingNew(s.open(q), all, tested)))
	}
}

// withNothingNew returns some of the products that have nothing new in any slice, for one tested product.
func (s *shortcuts) withNothingNew(products bdd.Set, all []reduce.Slice, tested int) bdd.Set {
	for _, slice := range all {
		finished := s.space.Possible(products) && s.attempt(quickly(), func() {
			spec, impl := slice.Parts()
			products = s.space.Without(products, s.newSetting(spec, impl, products).MayBeNew(tested))
		})
		if !finished {
			return bdd.Empty
		}
	}
	return products
}

// searchAmong looks for failures of the open products in which only the named components start anything.
// It reports whether it finished.
func (s *shortcuts) searchAmong(names []reduce.Name, budget *int) bool {
	open := s.open(s.all()...)
	if !s.uses(ByNearSearch) || open == bdd.Empty {
		return false
	}
	return s.attempt(budget, func() {
		near := s.wholeSetting(open, s.ActionsOf(names))
		for _, q := range s.all() {
			if s.open(q) != bdd.Empty {
				s.search(near, q)
			}
		}
	})
}

// searchOutwards searches among ever more of the components of each slice, the nearest first.
func (s *shortcuts) searchOutwards() {
	for _, slice := range s.slices {
		size := 1
		for s.searchAmong(slice.Names[:size], quickly()) && size < len(slice.Names) {
			size = min(2*size, len(slice.Names))
		}
	}
}

// searchWithEachOther adds one more component at a time to a slice, and to the component that it was
// started from. That may make an action new, or lead a cycle-free trace round one of their loops.
func (s *shortcuts) searchWithEachOther() {
	budget := new(quickSteps + stepsForEachOther*len(s.Names()))
	for _, slice := range s.slices {
		if s.SizeOf(slice.Names) < 11 && !s.searchAround(slice.Names, budget) {
			return
		}
		if len(slice.Names) > 1 && !s.searchAround(slice.Names[:1], budget) {
			return
		}
	}
}

// searchAround searches among a few components and each other one. It reports whether it finished.
func (s *shortcuts) searchAround(few []reduce.Name, budget *int) bool {
	open := s.open(s.inquiries...)
	for _, other := range s.Names() {
		if slices.Contains(few, other) || !s.space.Possible(s.space.And(open, s.Guard(other))) {
			continue
		}
		if !s.searchAmong(append(slices.Clip(few), other), budget) {
			return false
		}
		open = s.open(s.inquiries...)
	}
	return true
}

// exploreFewProducts explores everything for the open products of an inquiry, if they have few
// components between them. Failing that, one of them may at least give a witness.
func (s *shortcuts) exploreFewProducts(q *inquiry) {
	explore := func(products bdd.Set) bool {
		return s.attempt(quickly(), func() {
			s.searchExactly(s.wholeSetting(products, nil), q)
		})
	}
	open := s.open(q)
	if s.uses(ByFewProducts) && open != bdd.Empty && !explore(open) && q.verdict.Witness == nil {
		explore(s.space.Only(s.space.Pick(open).Valuation))
	}
}

// closeIn tries what is cheap on the products that are still open, and settles what it can.
func (s *shortcuts) closeIn() {
	settle := func() {
		for _, q := range s.all() {
			s.settle(q)
		}
	}
	settle()
	s.boundByNovelty()
	s.searchWithEachOther()
	settle()
	for _, q := range s.inquiries {
		s.exploreFewProducts(q)
		s.settle(q)
	}
}
