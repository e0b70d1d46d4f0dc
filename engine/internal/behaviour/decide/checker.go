package decide

import (
	"context"
	"errors"
	"fmt"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A procedure is one of the searches of a setting, with the bound that the setting of a slice puts on it.
type procedure struct {
	search func(*check.Setting, *check.Result)
	bound  func(*check.Setting) bdd.Set
}

var (
	procedures = [...]procedure{
		Old:        {(*check.Setting).Old, (*check.Setting).MayFailOld},
		Spinal:     {(*check.Setting).Spinal, (*check.Setting).MayFail},
		Orthogonal: {(*check.Setting).Orthogonal, (*check.Setting).MayRemember},
		Full:       {(*check.Setting).Full, (*check.Setting).MayFail},
	}
	inputsProcedure = procedure{(*check.Setting).Blocked, (*check.Setting).MayBlock}
)

// An inquiry is a procedure on its way to a verdict. The products that fail lie between two bounds, and
// the verdict is settled when those meet.
type inquiry struct {
	procedure
	property        Property
	atLeast, atMost bdd.Set
	// verdict has a witness as soon as one is found, and the rest once it is settled.
	verdict Verdict
	settled bool
}

func newInquiry(p procedure, property Property) *inquiry {
	return &inquiry{procedure: p, property: property, atLeast: bdd.Empty, atMost: bdd.All}
}

// A checker compares one implementation with its specification. Once its work has been abandoned, only
// the verdicts of its inquiries may be used.
type checker struct {
	options    Options
	line       *load.Line
	space      *sets.Space
	spec, impl *subject
	replayer   *replayer
	tested     []sets.Valuation // empty if only Full is asked for

	// inquiries has one for each property that is asked for, in their order.
	inquiries  []*inquiry
	byProperty map[Property]*inquiry
	inputs     *inquiry
	criterion  *Criterion
	// exact is the latest setting that leaves nothing out but products, or nil.
	exact *setting
}

func newChecker(question Question) *checker {
	c := &checker{
		options:    question.Options,
		line:       question.Line,
		space:      question.Space,
		spec:       newSubject(question.Line, question.Space, question.Spec),
		impl:       newSubject(question.Line, question.ImplSpace, question.Impl),
		replayer:   newReplayer(question),
		tested:     question.Tested,
		byProperty: map[Property]*inquiry{},
	}
	for _, p := range c.options.Properties {
		if c.byProperty[p] == nil {
			c.byProperty[p] = newInquiry(procedures[p], p)
			c.inquiries = append(c.inquiries, c.byProperty[p])
		}
	}
	c.inputs = newInquiry(inputsProcedure, Inputs)
	return c
}

// run settles the inquiries. The search for missing inputs comes last, since it may be abandoned at a
// limit of its own.
func (c *checker) run() {
	start := time.Now()
	if c.spec.network != nil && c.impl.network != nil {
		(&shortcuts{checker: c}).take()
	}
	c.checkRanges()
	open := c.open(c.inquiries...)
	for _, q := range c.inquiries {
		halt.Progress(c.space.Context, "checking "+q.property.String(), 0)
		c.decide(q, open)
	}
	c.decideInputs(time.Since(start))
}

func (c *checker) checkRanges() {
	for _, s := range []*subject{c.spec, c.impl} {
		if s.network != nil {
			s.network.CheckRanges()
		}
	}
	if c.spec.network != nil {
		for _, product := range c.tested {
			c.spec.network.CheckRangesFor(product)
		}
	}
}

// open returns the products that lie between the bounds of some of the inquiries, or Empty if none does.
func (c *checker) open(inquiries ...*inquiry) bdd.Set {
	open := bdd.Empty
	for _, q := range inquiries {
		open = c.space.Or(open, c.space.Pruned(c.space.Without(q.atMost, q.atLeast)))
	}
	return open
}

// decide settles an inquiry by exploring all there is for some products, among which are its open ones.
func (c *checker) decide(q *inquiry, products bdd.Set) {
	if open := c.open(q); open != bdd.Empty {
		if c.exact == nil || c.space.Possible(c.space.Without(open, c.exact.products)) {
			c.exact = c.wholeSetting(products, nil)
		}
		c.searchExactly(c.exact, q)
	}
	c.settle(q)
}

// search raises the lower bound of an inquiry by the products that fail in a setting, whose traces must
// be real ones. It keeps the witness of an earlier search.
func (c *checker) search(s *setting, q *inquiry) check.Result {
	hasWitness := q.verdict.Witness != nil
	r := check.Result{Found: func(w check.Witness) {
		witness := s.spell(w)
		if c.replayer.replay(q.property, witness) != nil {
			c.checkRanges() // the search may have passed a value out of range, in a variable that it leaves out
			c.replayer.confirm(q.property, witness)
		}
		if !hasWitness {
			s.addRuns(witness, w)
			q.verdict.Witness = witness
			q.verdict.Outcome = Fails
		}
	}}
	q.search(s.Setting, &r)
	q.atLeast = c.space.Or(q.atLeast, c.space.And(r.Failing, s.products))
	return r
}

// searchExactly is like search in a setting that leaves out no trace, so that the bounds meet for its products.
func (c *checker) searchExactly(s *setting, q *inquiry) {
	r := c.search(s, q)
	q.atMost = c.space.Without(q.atMost, c.space.Without(s.products, r.Failing))
	q.verdict.Sufficient = r.Sufficient && s.products == bdd.All
}

// settle completes the verdict of an inquiry if its bounds have met. The ranges must have been checked.
func (c *checker) settle(q *inquiry) {
	if q.settled || c.open(q) != bdd.Empty {
		return
	}
	holds := !c.space.Possible(q.atLeast)
	switch {
	case c.space.Possible(c.space.Without(q.atLeast, q.atMost)):
		failInternally("%s fails for a product that was shown to pass", q.property)
	case holds && q.verdict.Witness != nil:
		failInternally("%s holds, yet has the witness %s", q.property, q.verdict.Witness.Trace)
	case !holds && q.verdict.Witness == nil:
		failInternally("%s fails without a witness", q.property)
	case holds:
		q.verdict.Outcome = Holds
	}
	if !c.options.Merged {
		q.verdict.Failing = c.space.Describe(q.atLeast)
	}
	q.settled = true
}

func failInternally(format string, args ...any) {
	halt.Check(fmt.Errorf("%w: %w", halt.ErrInternal, fmt.Errorf(format, args...)))
}

// The search for missing inputs needs the graph of Full, which Orthogonal can do without. So it may
// hold up the answer only so many times as long as the verdicts took, or for a moment.
const (
	inputsTimeFactor = 10
	leastInputsTime  = 2 * time.Second
)

// decideInputs looks for the inputs that the implementation lacks. At a limit that stays undecided,
// which is no error.
func (c *checker) decideInputs(verdicts time.Duration) {
	limited, cancel := context.WithTimeout(c.space.Context, max(leastInputsTime, inputsTimeFactor*verdicts))
	defer cancel()
	c.space.SetContext(limited)
	err := halt.Try(func() { c.decide(c.inputs, c.open(c.inputs)) })
	if isMistake(err) {
		halt.Check(err)
	}
}

// isMistake reports whether an error is about a model or about spinal itself, and not about a limit.
func isMistake(err error) bool {
	_, inModel := errors.AsType[*models.Error](err)
	return inModel || errors.Is(err, halt.ErrInternal)
}
