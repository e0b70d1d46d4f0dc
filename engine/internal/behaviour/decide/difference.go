package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
)

// The searches for a witness of Same go where a difference is likely, and not breadth first. So the witness is
// then made as short as its product allows: at the end, and before that if the products that differ take a while, since
// a limit may come first.

// comparesTraces reports whether the question is Same.
func (q Question) comparesTraces() bool { return slices.Contains(q.Properties, Same) }

// shortenDifference may hold up the answer for as long as the search for missing inputs may in a check.
func (c *checker) shortenDifference() {
	q := c.byProperty[Same]
	if q == nil || q.witness == nil || q.witness.IsShortest || q.witness == c.shortened {
		return
	}
	t := c.start(nil, func() {
		if !c.shortenInSlices(q) {
			c.shortenInWhole(q)
		}
		q.witness.IsShortest = true
	})
	t.Advance(max(c.InputSteps, c.pace.Steps), c.Overrun)
	c.drop(t)
	c.shortened = q.witness
}

// productOf returns the candidate for the product of a witness.
func (c *checker) productOf(w *Witness) *candidate {
	return &candidate{Product: w.found.Product, set: c.Space.Only(w.found.Product.Valuation)}
}

func (c *checker) shortenInWhole(q *inquiry) {
	chosen := c.productOf(q.witness)
	v := c.wholeView(chosen.set, c.testOf(chosen))
	v.product = &chosen.Product
	if trace := c.newSetting(v).ShortestDifference(len(q.witness.Trace)); trace != nil {
		c.replaceTrace(q, trace)
	}
}

// shortenInSlices reports whether the slices have shown the witness to be a shortest, perhaps after replacing it.
//
// What a slice sees of a difference of the whole is no longer than that, and is a difference in some slice. So the
// shortest in any slice is a lower bound. It is mostly a difference of the whole as well, but need not be: the slice of
// a door can be silent while a lamp still has an output.
func (c *checker) shortenInSlices(q *inquiry) bool {
	if c.comparison == nil || !c.uses(BySlices) {
		return false
	}
	chosen := c.productOf(q.witness)
	differing := c.comparison.differingFor(c.testOf(chosen))
	dependent := func(s *reduce.Slicer) []reduce.Name { return s.Affected(differing) }
	affected, areParts := c.slicesAround(chosen.set, dependent)
	if !areParts {
		return false
	}
	atLeast := len(q.witness.Trace)
	for _, slice := range affected {
		v := view{products: chosen.set, product: &chosen.Product}
		v.specPart, v.implPart = slice.Parts()
		trace := c.newSetting(v).ShortestDifference(atLeast)
		if trace == nil {
			continue
		}
		atLeast = len(trace)
		if c.replayer.replay(Same, &Witness{Product: chosen.Selected, Trace: c.Line.Alphabet.Trace(trace)}) == nil {
			c.replaceTrace(q, trace)
		}
	}
	return atLeast == len(q.witness.Trace)
}

func (c *checker) replaceTrace(q *inquiry, trace []system.Action) {
	w := check.Witness{Product: q.witness.found.Product, Trace: trace}
	shorter := c.confirmed(q, w)
	c.addRuns(shorter, w)
	q.witness = shorter
}

// addRunOfSpec is like [checker.addRuns] for a trace that only the specification has.
func (c *checker) addRunOfSpec(witness *Witness, w check.Witness) {
	v := view{products: bdd.All, only: c.actionsOf(w.Trace)}
	if c.spec.network != nil {
		v.specPart = c.spec.network.Observable()
		v.product = &w.Product
	}
	has := func(guard bdd.Set) bool { return c.Space.Has(guard, w.Product.Valuation) }
	spec := c.projected(c.systemOf(c.spec, v.specPart, v), v)
	r := runner{impl: spec, side: c.spec, part: v.specPart, has: has, hasWritten: has}
	witness.Run, witness.Steps, witness.State = r.run(w.Trace, len(w.Trace)-1)
}
