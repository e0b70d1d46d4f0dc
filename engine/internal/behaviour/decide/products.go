package decide

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// One product has far fewer states than all of them together, and no sets to keep. So a witness is quickest found in
// one, and it usually serves many more. Those are taken from the open products, and the search goes on with one that
// is left. A product that passes takes only itself away.

// A productSearch looks for witnesses of one inquiry, product by product.
//
// It cannot tell whether an attempt is about to succeed or never will. So it begins ever more, and goes on with all of
// them: the i'th of those under way gets an i'th of the steps of the first, as in Levin's universal search.
type productSearch struct {
	*checker
	inquiry *inquiry

	underWay []*attempt
	// planned has the attempts that are yet to be begun, product by product.
	planned []*attempt
	// balance is how many more steps the first attempts on products have been given than the later ones.
	balance int
	// isGuided says that there was a witness to go by when the attempts were planned.
	isGuided bool
	// tried has all the products that have been chosen.
	tried bdd.Set
	// latest is the last of those, and isLeast says that it had as few features as could be.
	latest  *candidate
	isLeast bool
	random  *rand.Rand
	// latestWitness is nil until an attempt has found one.
	latestWitness models.Trace
}

// A candidate is a product to search in. That of a merged check stands for all.
type candidate struct {
	sets.Product
	set bdd.Set
	// pair has the two networks without what the product lacks, and size is theirs. It is nil if there is no comparison.
	pair *reduce.Pair
	size reduce.Size
}

// An attempt is one search in one product.
type attempt struct {
	candidate *candidate
	// near is nil for the whole product.
	near    *neighbourhood
	isShort bool
	// isFirst says that it is among the few most promising on its product.
	isFirst bool

	task *task
	// setting is nil unless it is searching.
	setting *check.Setting
	// noted is how many of its steps the balance has.
	noted int
	// hasWitness says that it is finding out who shares its witness, which it began to after spent steps.
	hasWitness bool
	spent      int
}

func (p *productSearch) next() *task {
	p.underWay = slices.DeleteFunc(p.underWay, func(a *attempt) bool {
		p.noteSteps(a)
		isDone := a.task.IsOver || !p.isWanted(a)
		if isDone {
			p.drop(a.task)
		}
		return isDone
	})
	if p.inquiry.open == bdd.Empty || !p.isDue() {
		return nil
	}
	p.replan()
	var behind *attempt
	least := math.MaxInt
	for i, a := range p.underWay {
		if clock := (i + 1) * a.clock(); clock < least {
			behind = a
			least = clock
		}
	}
	if least >= (len(p.underWay)+1)*p.Patience {
		if fresh := p.begin(); fresh != nil {
			return fresh.task
		}
	}
	if behind == nil {
		return nil
	}
	return behind.task
}

// clock returns the steps that count against an attempt. To list all spines seldom ends once it is not over soon.
func (a *attempt) clock() int {
	if a.setting != nil && a.setting.IsListingSpines {
		return hopeless * a.task.Steps
	}
	return a.task.Steps - a.spent
}

func (p *productSearch) isWanted(a *attempt) bool {
	open := p.inquiry.open
	return open != bdd.Empty && (a.hasWitness || p.Space.Has(open, a.candidate.Valuation))
}

// slowFactor is how many times the size of two flat models the exact searches may take, before they count as slow.
const slowFactor = 64

// isDue reports whether single products may help. Where the models are flat or small, they do only once an exact
// search has met one of its exponential cases.
func (p *productSearch) isDue() bool {
	transitions := len(p.Spec.Transitions) + len(p.Impl.Transitions)
	return p.sizeFor(bdd.All) > p.Small || p.isListingSpines() || p.pace.Steps > p.Patience+slowFactor*transitions
}

func (p *productSearch) isListingSpines() bool {
	isListing := func(s *setting) bool { return s.IsListingSpines }
	return p.inquiry.property == Orthogonal && slices.ContainsFunc(p.wholes, isListing)
}

func (p *productSearch) stride() int {
	if size := p.sizeFor(bdd.All); size > p.Small || p.isSlowFor(size) || p.isListingSpines() {
		return p.strideBeside(p.inquiry)
	}
	return unlikely
}

// begin starts the next attempt. It returns nil if there is none.
//
// Whether a fault shows depends on the product as much as on where one looks in it. So the first attempts on new products
// get about as many steps as all the later attempts on earlier ones.
func (p *productSearch) begin() *attempt {
	p.planned = slices.DeleteFunc(p.planned, func(a *attempt) bool { return !p.isWanted(a) })
	isFirst := func(a *attempt) bool { return a.isFirst }
	if !slices.ContainsFunc(p.planned, isFirst) && (len(p.planned) == 0 || p.balance <= 0) {
		if chosen := p.choose(); chosen != nil {
			p.planned = append(p.planned, p.attemptsOn(chosen)...)
		}
	}
	if len(p.planned) == 0 {
		return nil
	}
	next := max(0, slices.IndexFunc(p.planned, isFirst))
	a := p.planned[next]
	p.planned = slices.Delete(p.planned, next, next+1)
	a.task = p.start(nil, func() { p.run(a) })
	p.underWay = append(p.underWay, a)
	return a
}

// noteSteps brings the balance up to date with an attempt. Only its first steps count, since it has no say in the rest.
func (p *productSearch) noteSteps(a *attempt) {
	steps := min(max(a.task.Steps, 1), p.Patience)
	if a.isFirst {
		p.balance += steps - a.noted
	} else {
		p.balance -= steps - a.noted
	}
	a.noted = steps
}

// replan starts afresh once there is a witness to go by, which is the best guide by far.
func (p *productSearch) replan() {
	if p.isGuided || p.knownWitnesses() == nil || p.comparison == nil {
		return
	}
	p.isGuided = true
	p.planned = nil
	p.tried = bdd.Empty
	p.balance = 0
	p.underWay = slices.DeleteFunc(p.underWay, func(a *attempt) bool {
		if !a.hasWitness {
			p.drop(a.task)
		}
		return !a.hasWitness
	})
}

// choose returns an open product that has not been tried, or nil. It prefers those that fail another check.
//
// One with few features has few states, and its witness needs few features and so serves many. But if such a product
// has not failed, the next would be much like it. A random one takes its turn then.
func (p *productSearch) choose() *candidate {
	s := p.Space
	pool := s.Pruned(s.Without(p.inquiry.open, p.tried))
	if pool == bdd.Empty {
		return nil
	}
	for _, other := range p.inquiries {
		if suspects := s.And(pool, other.atLeast); s.Possible(suspects) {
			pool = suspects
		}
	}
	p.isLeast = !p.isLeast || s.Has(p.inquiry.atLeast, p.latest.Valuation)
	if !p.isLeast {
		pool = p.withRandomFeatures(pool)
	}
	p.latest = &candidate{Product: s.Pick(pool), set: bdd.All}
	if !p.Merged {
		p.latest.set = s.Only(p.latest.Valuation)
	}
	if p.comparison != nil {
		p.latest.pair = p.comparison.For(p.testOf(p.latest))
		p.latest.size = p.latest.pair.SizeOf(p.latest.pair.Present())
	}
	p.tried = s.Or(p.tried, p.latest.set)
	p.pace.Steps += stepsOfFeature * (len(s.Model.Features) + len(p.latest.Valuation))
	return p.latest
}

const (
	// stepsOfFeature is about what each feature adds to the cost of choosing a product.
	stepsOfFeature = 10
	// mostRandomFeatures bounds the questions to the solver for one choice.
	mostRandomFeatures = 32
)

// withRandomFeatures returns those of some products that have certain features, about half of all.
func (p *productSearch) withRandomFeatures(pool bdd.Set) bdd.Set {
	if p.random == nil {
		p.random = rand.New(rand.NewPCG(uint64(p.inquiry.property), 0))
	}
	features := p.random.Perm(len(p.latest.Valuation))
	for _, v := range features[:min((len(features)+1)/2, mostRandomFeatures)] {
		if fewer := p.Space.And(pool, p.Space.With(bdd.Var(v))); p.Space.Possible(fewer) {
			pool = fewer
		}
	}
	return pool
}

// run makes an attempt.
func (p *productSearch) run(a *attempt) {
	q := p.inquiry
	v := p.wholeView(a.candidate.set, p.testOf(a.candidate))
	v.product = &a.candidate.Product
	if a.near != nil {
		v.only = a.near.actions(a.candidate.pair)
	}
	t := &productTally{checker: p.checker, inquiry: q, attempt: a}
	a.setting = p.newSetting(v).Setting
	err := halt.Try(func() {
		if a.isShort {
			q.short(a.setting, t)
		} else {
			q.search(a.setting, t)
		}
	})
	a.setting = nil
	if !errors.Is(err, errFound) {
		halt.Check(err)
		return
	}
	a.hasWitness = true
	a.spent = a.task.Steps
	p.latestWitness = p.Line.Alphabet.Trace(t.witness.Trace)
	witness := p.confirmed(q, t.witness)
	if q.witness == nil {
		p.addRuns(witness, t.witness)
	}
	p.fail(q, a.candidate.set, witness)
	p.share(t.witness, a.candidate)
}

// testOf returns the test of whether a guard holds a candidate.
func (c *checker) testOf(chosen *candidate) func(bdd.Set) bool {
	if c.Merged {
		return c.holdsOneOf(bdd.All)
	}
	return func(guard bdd.Set) bool { return c.Space.Has(guard, chosen.Valuation) }
}

// share takes from the open products all that share the witness of one.
func (p *productSearch) share(w check.Witness, chosen *candidate) {
	q := p.inquiry
	if q.open == bdd.Empty {
		return
	}
	v := p.wholeView(p.Space.Or(q.open, chosen.set), nil)
	v.only = p.actionsOf(w.Trace)
	sharing := p.Space.And(q.sharing(p.newSetting(v).Setting, w), v.products)
	if !p.Space.Has(sharing, chosen.Valuation) {
		failInternally("the witness %s does not serve its own product", p.Line.Alphabet.Trace(w.Trace))
	}
	p.fail(q, sharing, nil)
}

var errFound = errors.New("a witness has been found")

// A productTally takes the findings of an attempt, for which every set is All or Empty.
type productTally struct {
	*checker
	inquiry *inquiry
	attempt *attempt
	witness check.Witness
}

// Open has the product, since an attempt is dropped once that is not open.
func (t *productTally) Open() bdd.Set { return bdd.All }

// Fail ends the search.
func (t *productTally) Fail(_ bdd.Set, witness func() check.Witness) {
	t.witness = witness()
	halt.Check(errFound)
}

func (t *productTally) Pass(products bdd.Set, why check.Proof) {
	if products == bdd.All && t.attempt.near == nil {
		t.pass(t.inquiry, reason{proof: proofOf[why], products: t.attempt.candidate.set, isForOne: true})
	}
}
