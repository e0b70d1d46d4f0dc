package decide

import (
	"errors"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A checker compares one implementation with its specification. Once its work has been abandoned, only its
// inquiries may be used.
type checker struct {
	Question
	spec, impl *side
	// comparison is nil unless both models are networks, over one space.
	comparison *comparison
	replayer   *replayer
	opinion    *opinion

	// inquiries has one for each property that is asked for, in their order.
	inquiries  []*inquiry
	inputs     *inquiry
	byProperty map[Property]*inquiry
	criterion  *Criterion

	scheduler
	ranges *rangeCheck
	// wholes has the settings of the whole models that searches share.
	wholes []*setting
	// sizes remembers the results of sizeFor.
	sizes map[bdd.Set]reduce.Size

	// verdictsAt and setsAt are the steps at which all verdicts were first known, and all their sets, or else notYet.
	verdictsAt, setsAt int
	// hasToldVerdicts says that OnVerdicts has been called, so that no witness may be replaced.
	hasToldVerdicts bool
	// shortened is the latest witness of Same that has been made as short as there was time for.
	shortened *Witness
	progress  progress
}

const notYet = -1

func newChecker(question Question) *checker {
	question.ImplSpace.Pace = question.Space.Pace
	c := &checker{
		Question:   question,
		spec:       newSide(question.Line, question.Space, question.Spec),
		impl:       newSide(question.Line, question.ImplSpace, question.Impl),
		replayer:   newReplayer(question),
		inputs:     newInquiry(Inputs),
		byProperty: map[Property]*inquiry{},
		scheduler:  scheduler{pace: question.Space.Pace, tuning: question.Tuning},
		sizes:      map[bdd.Set]reduce.Size{},
		verdictsAt: notYet,
		setsAt:     notYet,
	}
	if c.comparesTraces() {
		c.inputs.open = bdd.Empty // a missing input is a difference like any other
	}
	c.opinion = startOpinion(question)
	c.ranges = &rangeCheck{checker: c}
	for _, p := range c.Properties {
		if c.byProperty[p] == nil {
			c.byProperty[p] = newInquiry(p)
			c.inquiries = append(c.inquiries, c.byProperty[p])
		}
	}
	return c
}

// all returns, in a new list, the inquiries of the properties and any of the missing inputs.
func (c *checker) all() []*inquiry {
	if c.comparesTraces() {
		return slices.Clone(c.inquiries)
	}
	return append(slices.Clip(c.inquiries), c.inputs)
}

// run lets the searches take turns until there is nothing left that is worth finding out.
func (c *checker) run() {
	defer c.stopAll()
	c.progress.begin(c.Space.Context)
	for _, s := range []*side{c.spec, c.impl} {
		if c.Merged && s.network != nil {
			s.network.KeepRisky()
		}
	}
	c.compare()
	c.addStrategies()
	for c.takeStock() {
		if !c.turn() {
			failInternally("the searches have ended, and left products open")
		}
		if c.verdictsAt != notYet && c.pace.Steps-c.verdictsAt > c.Moment {
			c.shortenDifference()
		}
		c.progress.report(c)
	}
	c.stopAll()
	c.shortenDifference()
}

// addStrategies lists what can be tried, in the order of their first turns.
func (c *checker) addStrategies() {
	c.add(c.ranges, 0)
	isLarge := c.sizeFor(c.openIn(c.all()...)) > c.Large+slack
	if !isLarge {
		c.addWholeSearches(0)
	}
	c.addProofs()
	if c.uses(BySingleProducts) {
		for _, q := range c.all() {
			c.add(&productSearch{checker: c, inquiry: q}, 0)
		}
	}
	if isLarge {
		c.addWholeSearches(c.Handicap)
	}
}

// takeStock settles the inquiries whose bounds have met, and tells the verdicts if it is time. It reports whether
// to go on.
func (c *checker) takeStock() bool {
	if !c.ranges.isDone {
		return true
	}
	for _, q := range c.all() {
		if q.open == bdd.Empty && q.settled == nil {
			q.settled = c.settle(q)
		}
	}
	now := c.pace.Steps
	if c.verdictsAt == notYet && !slices.ContainsFunc(c.inquiries, lacksVerdict) {
		c.verdictsAt = now
	}
	if c.setsAt == notYet && c.openIn(c.inquiries...) == bdd.Empty {
		c.setsAt = now
	}
	// The search for missing inputs needs the graph of Full, which the others may do without. So it may hold up the answer
	// only as long again as that took, or for a moment.
	if c.setsAt != notYet && (c.inputs.open == bdd.Empty || now-c.setsAt > max(c.InputSteps, c.setsAt)) {
		return false
	}
	if c.OnVerdicts != nil && !c.hasToldVerdicts && c.verdictsAt != notYet && now-c.verdictsAt >= c.Moment {
		c.hasToldVerdicts = true
		c.OnVerdicts(c.checkedAnswer())
	}
	return true
}

func lacksVerdict(q *inquiry) bool { return q.witness == nil && q.open != bdd.Empty }

// sizeFor returns about how many flat states some products have between them. That of a flat model is 0.
func (c *checker) sizeFor(products bdd.Set) reduce.Size {
	size, known := c.sizes[products]
	if known {
		return size
	}
	for _, s := range []*side{c.spec, c.impl} {
		if s.network != nil {
			size = max(size, s.network.For(c.holdsOneOf(products)).Size())
		}
	}
	c.sizes[products] = size
	return size
}

// holdsOneOf returns the test of whether a guard holds one of the products.
func (c *checker) holdsOneOf(products bdd.Set) func(bdd.Set) bool {
	if c.ImplSpace != c.Space {
		return func(bdd.Set) bool { return true } // a guard of the implementation is a set of another space
	}
	return c.Space.Within(products).Possible
}

// orTested returns a test that also holds for the guards of the tested products.
func (c *checker) orTested(has func(bdd.Set) bool) func(bdd.Set) bool {
	return func(guard bdd.Set) bool { return c.isTested(guard) || has(guard) }
}

func (c *checker) isTested(guard bdd.Set) bool {
	return slices.ContainsFunc(c.Tested, func(product sets.Valuation) bool { return c.Space.Has(guard, product) })
}

// isMistake reports whether an error is about a model or about spinal itself, and not about a limit.
func isMistake(err error) bool {
	_, inModel := errors.AsType[*models.Error](err)
	return inModel || errors.Is(err, halt.ErrInternal)
}
