package count

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"spinal/internal/count/internal/add"
)

// Bucket elimination (Dechter, 1999) sums out one variable at a time, along a tree decomposition: it
// multiplies the factors that depend on the variable, and adds the two halves of the product. The factors are
// algebraic decision diagrams (Dudek, Phan and Vardi, CP 2020), so assignments that leave the same count are
// worked on once, even where they leave different clauses. The search cannot tell that.

// A factor is a function of some variables that have not been summed out.
type factor = *add.Diagram

// A sumProduct stands for the sum, over all values of some levels, of the product of some factors.
type sumProduct struct {
	levels  []add.Level // in ascending order; the factors depend on no others
	factors []factor
}

// A bucket has all the factors that depend on a level, once the later levels are summed out.
type bucket struct {
	level   add.Level
	factors []factor
}

// A summer sums out variables. It is not safe for concurrent use.
type summer struct {
	*add.Builder
	*ordering
	limits factorLimits
	one    factor
	// compared is about how many pairs of factors or levels have been tried. Large groups make that most of the work.
	compared int
}

// factorLimits say, in bytes, from which size a bucket is left for conditioning.
type factorLimits struct {
	// sparse keeps a factor within the memory.
	sparse int
	// dense may be less. The halves of a dense factor share little, so splitting it costs little, and its
	// tables are several times faster in the processor's cache.
	dense int
}

// factorLimitsFor returns the limits for an elimination with bytes as its rough memory limit.
func factorLimitsFor(bytes int) factorLimits {
	const (
		factorsAtOnce = 8
		cacheBytes    = 1 << 20
	)
	return factorLimits{sparse: bytes / factorsAtOnce, dense: min(bytes/factorsAtOnce, cacheBytes)}
}

// coresOfLimits is how many cores the limits are meant for.
const coresOfLimits = 2

// sharedBy returns on how many of some cores the limits let an elimination work, and the limits for each of those.
func (l factorLimits) sharedBy(cores int) (int, factorLimits) {
	const leastSparse = 8 << 20 // smaller factors cost more splitting than another core makes up for
	total := coresOfLimits * l.sparse
	cores = min(cores, max(total/leastSparse, coresOfLimits))
	l.sparse = min(l.sparse, total/cores)
	return cores, l
}

func newSummer(ctx context.Context, o *ordering, limits factorLimits) *summer {
	builder := add.NewBuilder(ctx, o.levels(), limits.sparse)
	return &summer{Builder: builder, ordering: o, limits: limits, one: builder.AtMostOne(nil)}
}

// cost returns the work that s has done, in units that take about as long as a step of the search.
func (s *summer) cost() int {
	const diagramStep = 4
	return diagramStep*s.Steps() + s.compared
}

// reduce sums out every level that it can within the limits, from the last, and returns an equal sum. If that
// has no levels, it has one factor. It calls summed with each bucket that it has summed out, and ends at its error.
func (s *summer) reduce(p sumProduct, summed func(bucket) error) (sumProduct, error) {
	// The bucket of a factor is its last level plus one, so that the constants are in the first.
	buckets := make([][]factor, s.levels()+1)
	put := func(f factor) {
		place := add.Level(0)
		if support := f.Support(); len(support) > 0 {
			place = support[len(support)-1] + 1
		}
		buckets[place] = append(buckets[place], f)
	}
	for _, f := range p.factors {
		put(f)
	}

	var rest sumProduct
	needed := make([]bool, s.levels()) // by a factor of the rest
	for _, level := range slices.Backward(p.levels) {
		factors := buckets[level+1]
		buckets[level+1] = nil
		if !needed[level] {
			sum, err := s.sumOut(factors, level)
			if err == nil {
				put(sum)
				err = summed(bucket{level, factors})
			}
			if err == nil {
				continue
			}
			if !errors.Is(err, add.ErrTooLarge) {
				return sumProduct{}, err
			}
		}
		rest.levels = append(rest.levels, level)
		rest.factors = append(rest.factors, s.fewer(factors)...)
		for _, other := range supportOf(factors) {
			needed[other] = true
		}
	}
	slices.Reverse(rest.levels)
	constant, err := s.product(buckets[0])
	rest.factors = append(rest.factors, constant)
	return rest, err
}

// sumOut returns the product of some factors, summed over the last level that they depend on.
func (s *summer) sumOut(factors []factor, level add.Level) (factor, error) {
	support := supportOf(factors)
	if s.limits.likelyExceeded(factors, support) {
		return nil, add.ErrTooLarge
	}
	f, g, err := s.twoFactors(slices.Concat(factors, s.implications(factors, support)))
	if err != nil {
		return nil, err
	}
	return s.SumOut(f, g, level)
}

// likelyExceeded guesses the size of a product, so that one which is too large is seldom begun.
func (l factorLimits) likelyExceeded(factors []factor, support []add.Level) bool {
	const (
		mostDoublings = 4 // of the largest factor, by the levels that the others add
		sparseness    = 6 // a dense factor has a node for every 2^sparseness assignments
	)
	if len(factors) == 0 {
		return false
	}
	largest := slices.MaxFunc(factors, func(f, g factor) int { return f.Bytes() - g.Bytes() })
	levels := len(largest.Support())
	bytes := largest.Bytes() << min(len(support)-levels, mostDoublings)
	if bits.Len(uint(largest.Nodes()))+sparseness > levels {
		return bytes > l.dense
	}
	return bytes > l.sparse
}

// product multiplies factors, and overwrites their slice.
func (s *summer) product(factors []factor) (factor, error) {
	f, g, err := s.twoFactors(factors)
	if err != nil {
		return nil, err
	}
	return s.Product(f, g)
}

// twoFactors returns two factors with the same product as the given ones, and overwrites their slice. Each
// time, the smallest one goes into the one with which it depends on the fewest levels.
func (s *summer) twoFactors(factors []factor) (f, g factor, err error) {
	for len(factors) < 2 {
		factors = append(factors, s.one)
	}
	slices.SortStableFunc(factors, smallerFirst)
	for len(factors) > 2 {
		smallest := factors[0]
		factors = factors[1:]
		partner := closest(factors, smallest)
		s.compared += len(factors)
		product, err := s.Product(smallest, factors[partner])
		if err != nil {
			return nil, nil, err
		}
		factors = slices.Delete(factors, partner, partner+1)
		place, _ := slices.BinarySearchFunc(factors, product, smallerFirst)
		factors = slices.Insert(factors, place, product)
	}
	return factors[0], factors[1], nil
}

// fewer returns factors with the same product, in which the smallest have been multiplied together. That is
// then done once, and not for each case of the conditioning.
func (s *summer) fewer(factors []factor) []factor {
	const fewLevels = 6
	slices.SortStableFunc(factors, smallerFirst)
	var merged []factor
	for _, f := range slices.Backward(factors) {
		within := slices.IndexFunc(merged, func(g factor) bool { return levelsOfBoth(f, g) <= fewLevels })
		if within < 0 {
			merged = append(merged, f)
			continue
		}
		product, err := s.Product(f, merged[within])
		if err != nil {
			return factors
		}
		merged[within] = product
	}
	return merged
}

func smallerFirst(f, g factor) int {
	return cmp.Or(len(f.Support())-len(g.Support()), f.Bytes()-g.Bytes())
}

// closest returns the index of the first factor that, together with f, depends on the fewest levels. The
// factors must be in the order of smallerFirst.
func closest(factors []factor, f factor) int {
	best := 0
	fewest := math.MaxInt
	for i, g := range factors {
		if len(g.Support()) >= fewest {
			break
		}
		levels := levelsOfBoth(f, g)
		if levels < fewest {
			best = i
			fewest = levels
		}
	}
	return best
}

// levelsOfBoth returns how many levels f or g depends on.
func levelsOfBoth(f, g factor) int {
	levels := len(g.Support())
	for _, level := range f.Support() {
		if !g.DependsOn(level) {
			levels++
		}
	}
	return levels
}

// supportOf returns the levels that any of the factors depends on, in ascending order.
func supportOf(factors []factor) []add.Level {
	var support []add.Level
	for _, f := range factors {
		support = append(support, f.Support()...)
	}
	slices.Sort(support)
	return slices.Compact(support)
}
