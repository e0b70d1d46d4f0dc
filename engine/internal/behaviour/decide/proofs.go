package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/reduce"
)

// A partProof lowers upper bounds by exploring only parts of two networks. The parts depend on the products, so it
// starts afresh when the open ones have got so few that they are far smaller.
type partProof struct {
	*checker
	inquiries []*inquiry
	// wanted returns the products that it could help with.
	wanted func() bdd.Set
	// prove does the work for some products. It reports false if their parts are no smaller than the whole.
	prove func(p *partProof, products bdd.Set) bool

	task *task // nil until it has begun
	// size is that of the products for which the task was begun.
	size reduce.Size
	// pairsSize is that of the largest part whose pairs it explores, or 0.
	pairsSize reduce.Size
	isOver    bool
}

// addProofs adds those that apply. Merging and completing are not done part by part.
func (c *checker) addProofs() {
	if c.comparison == nil || c.Merged || c.Complete || c.sizeFor(bdd.All) <= c.Small {
		return
	}
	add := func(inquiries []*inquiry, prove func(*partProof, bdd.Set) bool, handicap int) *partProof {
		wanted := func() bdd.Set { return c.openIn(inquiries...) }
		p := &partProof{checker: c, inquiries: inquiries, wanted: wanted, prove: prove}
		c.add(p, handicap)
		return p
	}
	if c.uses(BySlices) {
		// The graph of the old traces is often small where that of all traces is not.
		for _, needsOnlyOld := range []bool{false, true} {
			isOfOtherKind := func(q *inquiry) bool { return q.needsOnlyOld != needsOnlyOld }
			add(slices.DeleteFunc(c.all(), isOfOtherKind), (*partProof).bySlices, 0)
		}
		if q := c.byProperty[Orthogonal]; q != nil {
			add([]*inquiry{q}, (*partProof).byNovelty, c.Handicap) // it has to look at every slice
		}
	}
	if c.uses(ByInterface) {
		add(c.all(), (*partProof).byInterface, 0).wanted = c.maybeAlike
	}
}

func (p *partProof) next() *task {
	open := p.wanted()
	if p.isOver || open == bdd.Empty {
		p.drop(p.task)
		return nil
	}
	if p.task == nil || p.isWorthNarrowing(p.size, open) {
		p.drop(p.task)
		p.size = p.sizeFor(open)
		p.pairsSize = 0
		p.task = p.start(nil, func() { p.isOver = p.prove(p, open) })
	}
	if p.task.IsOver {
		return nil
	}
	return p.task
}

func (p *partProof) stride() int {
	return p.strideOfPairs(p.pairsSize) * p.strideBeside(p.inquiries...)
}

// isPart reports whether some components are worth exploring without the others.
func (c *checker) isPart(pair *reduce.Pair, names []reduce.Name, whole reduce.Size) bool {
	return pair.SizeOf(names) <= whole-c.Saving
}

// maybeAlike returns the open products in which S and M may have the same traces, since no check is known to fail.
func (c *checker) maybeAlike() bdd.Set {
	products := c.openIn(c.all()...)
	for _, q := range c.all() {
		products = c.Space.Without(products, q.atLeast)
	}
	return c.Space.Pruned(products)
}

// byInterface lets the products pass in which the components that differ look the same to the rest.
func (p *partProof) byInterface(products bdd.Set) bool {
	has := p.holdsOneOf(products)
	narrow := p.comparison.For(has)
	core := p.comparison.Interface(narrow, p.comparison.differingFor(has))
	if !p.isPart(narrow, core.Names, p.sizeFor(products)) {
		return false
	}
	p.pairsSize = narrow.SizeOf(core.Names)
	spec, impl := core.Systems(p.Space.Narrowable(products))
	inCore := check.NewSetting(check.Options{ComparesTraces: true, SmallGraph: p.SmallGraph}, spec, impl)
	alike := inCore.Alike(p.maybeAlike)
	p.passAll(reason{
		proof:      SameInterface,
		components: p.comparison.spell(core.Names),
		products:   p.Space.And(products, alike),
	})
	return true
}

// slicesAround returns, for some products, slices that have between them the components which choose returns. It
// reports false if one of them is not worth exploring.
func (c *checker) slicesAround(products bdd.Set, choose func(*reduce.Slicer) []reduce.Name) ([]reduce.Slice, bool) {
	slicer := c.comparison.slicer
	if slicer == nil || c.comparison.sliced != products {
		slicer = c.comparison.For(c.orTested(c.holdsOneOf(products))).Slicer()
		c.comparison.slicer = slicer
		c.comparison.sliced = products
	}
	whole := slicer.SizeOf(slicer.Present())
	found := slicer.Covering(choose(slicer))
	isWhole := func(slice reduce.Slice) bool { return !c.isPart(slicer.Pair, slice.Names, whole) }
	return found, !slices.ContainsFunc(found, isWhole)
}

func (c *checker) sliceSetting(slice reduce.Slice, products bdd.Set) *check.Setting {
	spec, impl := slice.Parts()
	return c.newSetting(view{specPart: spec, implPart: impl, products: products}).Setting
}

// bySlices lowers upper bounds to what is allowed by the slices of the components that differ, and of all that
// depend on those.
func (p *partProof) bySlices(products bdd.Set) bool {
	differing := p.comparison.differingFor(p.holdsOneOf(products))
	affected, areParts := p.slicesAround(products, func(s *reduce.Slicer) []reduce.Name { return s.Affected(differing) })
	if !areParts {
		return false
	}
	var names []reduce.Name
	for _, slice := range affected {
		names = append(names, slice.Names...)
		if !p.inquiries[0].needsOnlyOld {
			p.pairsSize = max(p.pairsSize, slice.Size())
		}
	}
	components := p.comparison.spell(names)
	bounds := map[*inquiry][]bdd.Set{}
	conclude := func(q *inquiry) {
		p.pass(q, reason{proof: Slices, components: components, products: p.Space.Without(products, p.Space.Union(bounds[q]...))})
	}
	for i, slice := range affected {
		inSlice := p.sliceSetting(slice, products)
		for _, q := range p.inquiries {
			if q.open == bdd.Empty {
				continue
			}
			bounds[q] = append(bounds[q], q.bound(inSlice))
			if i == len(affected)-1 {
				conclude(q) // without waiting for the next
			}
		}
	}
	return true
}

// byNovelty lets a product pass Orthogonal if, for some tested product, nothing of it is new in any slice.
func (p *partProof) byNovelty(products bdd.Set) bool {
	q := p.inquiries[0]
	all, areParts := p.slicesAround(products, (*reduce.Slicer).Present)
	if !areParts {
		return false
	}
	for tested := range p.Tested {
		passing := q.open
		for _, slice := range all {
			passing = p.Space.Pruned(p.Space.And(passing, q.open))
			if passing != bdd.Empty {
				passing = p.Space.Without(passing, p.sliceSetting(slice, passing).MayBeNew(tested))
			}
		}
		p.pass(q, reason{proof: NothingNew, products: passing})
	}
	return true
}
