package blame

// That a candidate fits the runs does not make it a cause. It is named only after three kinds of run, none of which has
// another cause. Take a & b.
//
// It may be too short: the cause is a & b & x, and every failure has happened to have x. So it is run with each other
// feature on, and off. Or there are the two causes a & b & x and a & b & y. So it is run with each pair too, here
// !x & !y, unless those causes would be too large. For three or more such causes there are the two extremes: as few
// other features as can be, and as many.
//
// It may be too long, or beside the point: the cause is a & p, where b needs p. So its smallest failing product is
// run again with the least changes, until all the other candidates for that product have passed, as in Zeller's delta
// debugging. The product has some cause, and those that are left are only in products with a known cause.
//
// And it may be luck. So it must have failed several times, if need be in the same product.

import (
	"cmp"
	"slices"

	"spinal/models"
	"spinal/sat"
)

// A cause must be the only one in fewestFailures runs. Above the other two numbers of such runs, no more are made for
// the sake of other features, or of their pairs. They matter where alternative groups are wide, and models large.
const (
	fewestFailures  = 3
	mostForFeatures = 32
	mostForPairs    = 10
)

// confirm returns the runs that would bear out an explanation.
func (c *chooser) confirm(causes explanation) (probes []probe) {
	switches := c.without(causes...)
	parts := c.newCover(switches, c.passed)
	for n, cause := range causes {
		alone := slices.Concat(cause, allBut(switches, n))
		failed := causes.group(n, c.failed)
		more := c.moreFailures(cause, alone, failed)
		probes = appendProbes(probes, more, models.Fail)
		example := smallest(slices.Concat(failed, more))
		probes = appendProbes(probes, parts.within([]literalSet{example}, c.size), models.Pass)
	}
	return probes
}

// moreFailures returns the products to run that have a cause, beside those that have failed. The literals say that a
// product has that cause alone.
func (c *chooser) moreFailures(cause Interaction, alone []sat.Lit, failed []literalSet) (more []literalSet) {
	couldBeLonger := len(cause) < c.size
	var extremes []literalSet
	if bare := c.find(alone, c.allAre(false)); bare != nil && bare.selected() < smallest(failed).selected() {
		extremes = append(extremes, bare)
	}
	full := c.find(alone, c.allAre(true))
	if couldBeLonger && full != nil && full.selected() > largest(failed).selected() {
		extremes = append(extremes, full)
	}
	withCause := c.newCover(alone, slices.Concat(failed, extremes))
	for len(withCause.seen) < mostForFeatures {
		size := 1
		if couldBeLonger && len(withCause.seen) < mostForPairs {
			size = pair
		}
		product := withCause.anywhere(size)
		if product == nil {
			break
		}
		more = append(more, product)
	}
	more = append(more, extremes...) // they go last, since a random product tells more if the candidate is wrong
	for len(failed)+len(more) < fewestFailures {
		more = append(more, smallest(withCause.seen))
	}
	return more
}

// smallest returns the first of the products with the fewest features, and largest with the most.
func smallest(products []literalSet) literalSet { return slices.MinFunc(products, bySize) }
func largest(products []literalSet) literalSet  { return slices.MaxFunc(products, bySize) }

func bySize(a, b literalSet) int { return cmp.Compare(a.selected(), b.selected()) }
