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
	// prove does the work for some products. It reports false if their parts are no smaller than the whole.
	prove func(products bdd.Set) bool

	task *task // nil until it has begun
	// size is that of the products for which the task was begun.
	size   reduce.Size
	isOver bool
}

// addProofs adds those that apply. Merging and completing are not done part by part.
func (c *checker) addProofs() {
	if c.comparison == nil || c.Merged || c.Complete || c.sizeFor(bdd.All) <= c.Small {
		return
	}
	add := func(inquiries []*inquiry, prove func(bdd.Set) bool) {
		c.add(&partProof{checker: c, inquiries: inquiries, prove: prove}, 0)
	}
	if c.uses(BySlices) {
		// The graph of the old traces is often small where that of all traces is not.
		for _, needsOnlyOld := range []bool{false, true} {
			some := slices.DeleteFunc(c.all(), func(q *inquiry) bool { return q.needsOnlyOld != needsOnlyOld })
			add(some, func(products bdd.Set) bool { return c.boundBySlices(some, products) })
		}
		if q := c.byProperty[Orthogonal]; q != nil {
			add([]*inquiry{q}, func(products bdd.Set) bool { return c.boundByNovelty(q, products) })
		}
	}
	if c.uses(ByInterface) {
		add(c.all(), c.boundByInterface)
	}
}

func (p *partProof) next() *task {
	open := p.openIn(p.inquiries...)
	if p.isOver || open == bdd.Empty {
		p.drop(p.task)
		return nil
	}
	if p.task == nil || p.isWorthNarrowing(p.size, open) {
		p.drop(p.task)
		p.size = p.sizeFor(open)
		p.task = p.start(nil, func() { p.isOver = p.prove(open) })
	}
	if p.task.IsOver {
		return nil
	}
	return p.task
}

func (p *partProof) stride() int { return p.strideBeside(p.inquiries...) }

// isPart reports whether some components are worth exploring without the others.
func (c *checker) isPart(pair *reduce.Pair, names []reduce.Name, whole reduce.Size) bool {
	return pair.SizeOf(names) <= whole-c.Saving
}

// boundByInterface lets the products pass in which the components that differ look the same to the rest.
func (c *checker) boundByInterface(products bdd.Set) bool {
	has := c.holdsOneOf(products)
	narrow := c.comparison.For(has)
	core := c.comparison.Interface(narrow, c.comparison.differingFor(has))
	if !c.isPart(narrow, core.Names, c.sizeFor(products)) {
		return false
	}
	spec, impl := core.Systems(c.Space.Within(products))
	inCore := check.NewSetting(check.Options{ComparesTraces: true, SmallGraph: c.SmallGraph}, spec, impl)
	differing := inCore.Differing(func() bdd.Set { return c.openIn(c.all()...) })
	c.passAll(reason{
		proof:      SameInterface,
		components: c.comparison.spell(core.Names),
		products:   c.Space.Without(products, differing),
	})
	return true
}

// slicesAround returns, for some products, slices that have between them the components which choose returns. It
// reports false if one of them is not worth exploring.
func (c *checker) slicesAround(products bdd.Set, choose func(*reduce.Slicer) []reduce.Name) ([]reduce.Slice, bool) {
	slicer := c.comparison.For(c.orTested(c.holdsOneOf(products))).Slicer()
	whole := slicer.SizeOf(slicer.Present())
	found := slicer.Covering(choose(slicer))
	isWhole := func(slice reduce.Slice) bool { return !c.isPart(slicer.Pair, slice.Names, whole) }
	return found, !slices.ContainsFunc(found, isWhole)
}

func (c *checker) sliceSetting(slice reduce.Slice, products bdd.Set) *check.Setting {
	spec, impl := slice.Parts()
	return c.newSetting(view{specPart: spec, implPart: impl, products: products}).Setting
}

// boundBySlices lowers upper bounds to what is allowed by the slices of the components that differ, and of all that
// depend on those.
func (c *checker) boundBySlices(inquiries []*inquiry, products bdd.Set) bool {
	differing := c.comparison.differingFor(c.holdsOneOf(products))
	affected, areParts := c.slicesAround(products, func(s *reduce.Slicer) []reduce.Name { return s.Affected(differing) })
	if !areParts {
		return false
	}
	var names []reduce.Name
	for _, slice := range affected {
		names = append(names, slice.Names...)
	}
	components := c.comparison.spell(names)
	bounds := map[*inquiry][]bdd.Set{}
	conclude := func(q *inquiry) {
		c.pass(q, reason{proof: Slices, components: components, products: c.Space.Without(products, c.Space.Union(bounds[q]...))})
	}
	for i, slice := range affected {
		inSlice := c.sliceSetting(slice, products)
		for _, q := range inquiries {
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

// boundByNovelty lets a product pass Orthogonal if, for some tested product, nothing of it is new in any slice.
func (c *checker) boundByNovelty(q *inquiry, products bdd.Set) bool {
	all, areParts := c.slicesAround(products, (*reduce.Slicer).Present)
	if !areParts {
		return false
	}
	for tested := range c.Tested {
		passing := q.open
		for _, slice := range all {
			if passing = c.Space.Pruned(c.Space.And(passing, q.open)); passing != bdd.Empty {
				passing = c.Space.Without(passing, c.sliceSetting(slice, passing).MayBeNew(tested))
			}
		}
		c.pass(q, reason{proof: NothingNew, products: passing})
	}
	return true
}
