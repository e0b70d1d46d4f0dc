package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/reduce"
)

// A wholeSearch runs an exact search on the whole models, for all the products that are open in one inquiry. Given
// time it settles that by itself, so the other strategies only ever save time.
type wholeSearch struct {
	*checker
	inquiry *inquiry
	search  func(*check.Setting, check.Tally)
	// exploresPairs says that it needs the graph of all the traces that S and M share.
	exploresPairs bool

	task   *task // nil until it has begun, and once it is no longer wanted
	isOver bool
}

func (c *checker) addWholeSearches(handicap int) {
	for _, q := range c.all() {
		c.add(&wholeSearch{checker: c, inquiry: q, search: q.search, exploresPairs: !q.needsOnlyOld}, handicap)
	}
	if q := c.byProperty[Orthogonal]; q != nil && c.uses(BySameTraces) {
		c.add(&wholeSearch{checker: c, inquiry: q, search: (*check.Setting).SameTraces, exploresPairs: true}, handicap)
	}
}

func (w *wholeSearch) next() *task {
	w.isOver = w.isOver || w.inquiry.open == bdd.Empty || w.task != nil && w.task.IsOver && !w.task.shares.isSpoilt
	if w.task != nil && (w.isOver || !w.serves(w.task.shares, w.inquiry.open)) {
		w.drop(w.task)
		w.task = nil
	}
	if w.task == nil && !w.isOver {
		s := w.wholeFor(w.inquiry.open)
		s.isExploringPairs = s.isExploringPairs || w.exploresPairs
		w.task = w.start(s, func() {
			w.search(s.Setting, &wholeTally{checker: w.checker, inquiry: w.inquiry, setting: s})
			w.ranges.learnFrom(s)
		})
	}
	return w.task
}

func (w *wholeSearch) stride() int {
	switch {
	case !w.exploresPairs:
		return w.strideBeside(w.inquiry)
	case w.task != nil:
		return w.strideOfPairs(w.task.shares.size) * w.urgency(w.inquiry)
	}
	return w.urgency(w.inquiry)
}

// serves reports whether a setting is good for some products: it has them all, and they would not have far fewer states
// by themselves. A product without lamps has none of the states in which one is lit.
func (c *checker) serves(s *setting, products bdd.Set) bool {
	return !s.isSpoilt && !c.Space.Possible(c.Space.Without(products, s.products)) && !c.isWorthNarrowing(s.size, products)
}

func (c *checker) isWorthNarrowing(size reduce.Size, products bdd.Set) bool {
	return size > c.Small && c.sizeFor(products) < size-c.Saving
}

// wholeFor returns a setting of the whole models for at least the given products. If it can, that is one which other
// searches use or can use.
func (c *checker) wholeFor(products bdd.Set) *setting {
	for _, s := range c.wholes {
		if c.serves(s, products) {
			return s
		}
	}
	all := c.openIn(c.all()...)
	if c.Merged || c.spec.network == nil && c.impl.network == nil {
		all = bdd.All // their systems are for all products anyway
	}
	if !c.isWorthNarrowing(c.sizeFor(all), products) {
		products = all
	}
	c.wholes = slices.DeleteFunc(c.wholes, func(s *setting) bool { return s.users == 0 })
	c.wholes = append(c.wholes, c.wholeSetting(products))
	return c.wholes[len(c.wholes)-1]
}

// A wholeTally takes the findings of a search that leaves out no trace.
type wholeTally struct {
	*checker
	inquiry *inquiry
	setting *setting
	// own is the witness that it has given, or nil.
	own *Witness
}

func (t *wholeTally) Open() bdd.Set { return t.inquiry.open }

func (t *wholeTally) Fail(products bdd.Set, witness func() check.Witness) {
	q := t.inquiry
	if q.witness == nil || t.mayImprove() {
		w := witness()
		found := t.confirmed(q, w)
		t.addRuns(found, w)
		if q.witness == nil || q.witness == t.own && !t.hasToldVerdicts {
			q.witness = found
			t.own = found
		}
	}
	t.fail(q, t.Space.And(products, t.setting.products), nil)
}

// mayImprove reports whether to ask for a later witness in place of the first. That of a graph which is still growing
// is of whichever product failed first. That of the whole graph is of the failing product with the fewest features.
func (t *wholeTally) mayImprove() bool {
	q := t.inquiry
	return q.witness == t.own && !q.isAboutCycles && t.pace.Steps <= t.Moment
}

func (t *wholeTally) Pass(products bdd.Set, why check.Proof) {
	because := reason{proof: proofOf[why], products: t.Space.And(products, t.setting.products)}
	if why == check.SameTraces {
		t.passAll(because)
	} else {
		t.pass(t.inquiry, because)
	}
}
