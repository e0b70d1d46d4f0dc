package analysis

import (
	"context"
	"math"
	"math/big"
	"runtime/debug"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/internal/count"
	"spinal/models"
	"spinal/sat"
)

// A Counter counts the products of a feature model that satisfy further clauses.
type Counter struct {
	// Clauses has one solution for each product. Variable i is feature i.
	Clauses *sat.CNF

	sums     []cnf.Sum
	features int
}

// NewCounter encodes m. The work is abandoned if a constraint names an unknown feature.
func NewCounter(m *models.FeatureModel) *Counter {
	clauses, sums := clausesAndSums(m)
	return &Counter{Clauses: clauses, sums: sums, features: len(m.Features)}
}

// Count returns the number of solutions of a formula that starts with the counter's clauses.
func (c *Counter) Count(ctx context.Context, f *sat.CNF) (*big.Int, error) {
	return count.Solutions(ctx, f, startCount(ctx, nil, c.sums))
}

// Estimate is as [count.Estimate], for a formula that starts with the counter's clauses. The features must define
// all its other variables.
func (c *Counter) Estimate(ctx context.Context, f *sat.CNF) count.Bounds {
	return withFeatures(count.Estimate(ctx, f, startCount(ctx, nil, c.sums)), c.features)
}

// memoryShares is how many parts the memory limit is cut into, of which one count gets one.
const memoryShares = 4

// MemoryShare returns the bytes that one count may use: a quarter of the Go runtime's memory limit, which leaves room
// for another count and for the collector. Without a limit it returns 0.
func MemoryShare() int64 {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		return limit / memoryShares
	}
	return 0
}

// Cardinalities points out the sums among the clauses.
func (e *Encoding) Cardinalities() []count.Cardinality { return cardinalitiesOf(e.sums) }

// startCount reports that a count begins, and returns its options.
func startCount(ctx context.Context, hidden []sat.Var, sums []cnf.Sum) count.Options {
	options := count.Options{Hidden: hidden, Progress: func(done float64) { halt.Progress(ctx, "counting", done) }}
	options.Memory = MemoryShare()
	options.Cardinalities = cardinalitiesOf(sums)
	options.Progress(0)
	return options
}

func cardinalitiesOf(sums []cnf.Sum) (cardinalities []count.Cardinality) {
	for _, sum := range sums {
		cardinalities = append(cardinalities, cardinalityOf(sum))
	}
	return cardinalities
}

func cardinalityOf(sum cnf.Sum) count.Cardinality {
	c := count.Cardinality{
		Literals: sat.FromDIMACS(nil, sum.Members),
		Weights:  slices.Clip(sum.Weights),
		Least:    sum.Least,
		Most:     sum.Most,
		First:    sum.First,
		End:      sum.End,
	}
	if sum.Defined != 0 {
		c.Literals = sat.FromDIMACS(c.Literals, []int32{sum.Defined})
		c.Weights = append(c.Weights, sum.DefinedWeight)
	}
	return c
}
