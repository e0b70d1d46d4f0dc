package blame

// That a candidate fits the runs does not make it a cause. It is named only after three kinds of run, none of which has
// another cause. Take a & b.
//
// It may be too short: the cause is a & b & x, and every failure has happened to have x. So it is run with each other
// feature on, and off. Or there are several causes that share it: a & b & x, a & b & y and a & b & !z. Then only
// products with !x & !y & z pass, one in eight, and no other run gives a hint of where those are. So unless such causes
// would be too large, it is run with the pairs of other features, and then with their triples and quadruples, as far as
// a budget of runs goes. Where one feature needs many others, just the extremes may pass, so those are run too: as few
// other features as can be, and as many. No number of runs short of all proves that a product with a cause fails.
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

// These count the failures that have a cause and no other, those of the sample included.
const (
	// fewestFailures is how many there must be.
	fewestFailures = 3
	// Above mostForFeatures, no more runs are made for the sake of single other features. That matters where
	// alternative groups are wide.
	mostForFeatures = 32
	// Above mostForInteractions, none are made for the sake of their interactions. That keeps a cause of one feature
	// within 30 runs after the sample of BusyBox.
	mostForInteractions = 20
	// mostIfNonePassed takes its place for the empty cause, which says that every product fails.
	mostIfNonePassed = 34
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
	switch {
	case len(cause) == 0:
		more = withCause.anywhere(maxCovered, mostIfNonePassed)
	case couldBeLonger:
		more = withCause.anywhere(maxCovered, mostForInteractions)
	}
	more = append(more, withCause.anywhere(1, mostForFeatures)...)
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
