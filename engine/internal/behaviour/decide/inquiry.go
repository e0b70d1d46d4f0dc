package decide

import (
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/halt"
)

// A procedure is all the ways in which a setting can speak of one property.
type procedure struct {
	// search is exact. Short looks for short witnesses in one product.
	search func(*check.Setting, check.Tally)
	short  func(*check.Setting, check.Tally)
	// sharing returns the products for which a witness is one too.
	sharing func(*check.Setting, check.Witness) bdd.Set
	// bound returns the products that may fail in the whole, for all that the setting of a slice can tell.
	bound func(*check.Setting) bdd.Set
	// needsOnlyOld says that the search keeps to the old traces, until it has a reason to leave them.
	needsOnlyOld bool
	// isAboutCycles says that the property speaks of cycle-free traces. Only then can a short search miss a witness.
	isAboutCycles bool
}

var procedures = [...]procedure{
	Old: {
		search:       (*check.Setting).Old,
		short:        (*check.Setting).ShortOld,
		sharing:      (*check.Setting).SharingOld,
		bound:        (*check.Setting).MayFailOld,
		needsOnlyOld: true,
	},
	Spinal: {
		search:        (*check.Setting).Spinal,
		short:         (*check.Setting).ShortSpinal,
		sharing:       (*check.Setting).SharingSpinal,
		bound:         (*check.Setting).MayFail,
		isAboutCycles: true,
	},
	Orthogonal: {
		search:        (*check.Setting).Orthogonal,
		short:         (*check.Setting).ShortOrthogonal,
		sharing:       (*check.Setting).SharingOrthogonal,
		bound:         (*check.Setting).MayRemember,
		isAboutCycles: true,
		needsOnlyOld:  true,
	},
	Full: {
		search:  (*check.Setting).Full,
		short:   (*check.Setting).ShortFull,
		sharing: (*check.Setting).SharingFull,
		bound:   (*check.Setting).MayFail,
	},
	Inputs: {
		search:  (*check.Setting).Blocked,
		short:   (*check.Setting).ShortBlocked,
		sharing: (*check.Setting).SharingBlocked,
		bound:   (*check.Setting).MayBlock,
	},
	Same: {
		search:  (*check.Setting).Different,
		short:   (*check.Setting).ShortDifferent,
		sharing: (*check.Setting).SharingDifferent,
		bound:   (*check.Setting).MayDiffer,
	},
}

// An inquiry is one property on its way to a verdict. The products that fail lie between two bounds, which searches
// move towards each other. It is settled when they meet.
type inquiry struct {
	procedure
	property        Property
	atLeast, atMost bdd.Set
	// open has the products between the bounds. It is Empty if none of those is valid.
	open bdd.Set
	// A bound that has been moved product by product may have no short formula. Then these wider ones are given: the
	// first products that were found to fail together, and atMost with the products that passed by themselves.
	firstFailing, roughlyAtMost bdd.Set

	witness *Witness
	// reasons accounts for every product outside atMost.
	reasons []reason
	// settled has the sets of the verdict once there is nothing left to find out, and is nil until then.
	settled *Verdict
}

// A reason is why some products pass.
type reason struct {
	proof      Proof
	components []string
	products   bdd.Set
	// isForOne says that a search in one product has found it.
	isForOne bool
}

func newInquiry(property Property) *inquiry {
	return &inquiry{
		procedure:     procedures[property],
		property:      property,
		atMost:        bdd.All,
		roughlyAtMost: bdd.All,
		open:          bdd.All,
	}
}

// fail raises the lower bound of an inquiry. The witness may be nil if it has one already.
func (c *checker) fail(q *inquiry, products bdd.Set, witness *Witness) {
	s := c.Space
	if q.witness == nil {
		q.witness = witness
	}
	if s.Possible(s.Without(products, q.atMost)) {
		failInternally("%s fails for a product that was shown to pass", q.property)
	}
	if !s.Possible(s.Without(q.firstFailing, products)) {
		q.firstFailing = products
	}
	q.atLeast = s.Or(q.atLeast, products)
	q.open = s.Pruned(s.Without(q.open, products))
	if full := c.byProperty[Full]; full != nil && (q.property == Old || q.property == Spinal) {
		c.fail(full, products, q.witness) // those look at only some of the failures
	}
}

// pass lowers the upper bound of an inquiry. A merged check passes for all products or for none.
func (c *checker) pass(q *inquiry, why reason) {
	s := c.Space
	if c.Merged && s.Possible(s.Not(why.products)) {
		return
	}
	if s.Possible(s.And(q.atLeast, why.products)) {
		failInternally("%s passes for a product that was shown to fail", q.property)
	}
	if q.property == Full {
		for _, narrower := range []Property{Old, Spinal} {
			if other := c.byProperty[narrower]; other != nil {
				c.pass(other, why)
			}
		}
	}
	if !why.isForOne {
		q.roughlyAtMost = s.Without(q.roughlyAtMost, why.products)
	}
	why.products = s.Pruned(s.And(why.products, q.open))
	if why.products != bdd.Empty {
		q.atMost = s.Without(q.atMost, why.products)
		q.open = s.Pruned(s.Without(q.open, why.products))
		c.addReason(q, why)
	}
}

// passAll is like pass for a reason that holds for every property.
func (c *checker) passAll(why reason) {
	for _, q := range c.all() {
		c.pass(q, why)
	}
}

func (c *checker) addReason(q *inquiry, why reason) {
	for i, known := range q.reasons {
		if known.proof == why.proof && slices.Equal(known.components, why.components) {
			q.reasons[i].products = c.Space.Or(known.products, why.products)
			return
		}
	}
	q.reasons = append(q.reasons, why)
}

// openIn returns the products that are open in one of the inquiries.
func (c *checker) openIn(inquiries ...*inquiry) bdd.Set {
	open := bdd.Empty
	for _, q := range inquiries {
		open = c.Space.Or(open, q.open)
	}
	return open
}

var proofOf = [...]Proof{check.Explored: Exploration, check.SameTraces: SameTraces, check.Sufficient: CutLoops}

func failInternally(format string, args ...any) {
	halt.Check(fmt.Errorf("%w: %w", halt.ErrInternal, fmt.Errorf(format, args...)))
}
