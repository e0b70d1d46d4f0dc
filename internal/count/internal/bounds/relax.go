package bounds

import (
	"context"
	"errors"
	"math"
	"slices"

	"spinal/sat"
)

// The upper bound is that of weighted mini-buckets (Liu and Ihler, ICML 2011). A variable with too many neighbours
// is split: its tables are dealt out to several mini-buckets, and each eliminates a copy of it by a power sum. By
// Hölder's inequality that can only raise the result, if the weights add up to that of the variable. Each copy may
// also favour one value by a shift, if the shifts cancel. Any such weights and shifts give a bound.

var errTooLarge = errors.New("the tables would not fit into the memory")

// A miniBucket eliminates one copy of a variable.
type miniBucket struct {
	factors []*factor
	product table // of the factors; the copy is its first variable. It has entries only while its bucket is eliminated.
	result  factor
	weight  float64
	shift   logCount // multiplies the entries of the product in which the copy is true

	tuning
}

// A bucket is all the copies of one variable.
type bucket struct {
	variable sat.Var
	copies   []*miniBucket
	rate     float64 // how much of a proposed change to the shifts is made
}

// A relaxation is a network in which some variables are split.
type relaxation struct {
	network
	buckets []bucket      // in the order of elimination
	roots   []*miniBucket // those whose results have no variable
	shifted float64       // the sum of the magnitudes of all shifts
	work    int64

	// logOdds is by variable. It guesses the natural logarithm of how many solutions have the variable true, for
	// each that has it false.
	logOdds []float64

	// These are kept to save allocations.
	products []logCount
	joint    []likelyEntry
}

// relax splits variables so that no copy has more than width neighbours, unless one table already has more. The
// error is the cause of ctx, or errTooLarge if that takes much more memory than bytes.
func relax(ctx context.Context, n network, width, bytes int) (*relaxation, error) {
	const miniBucketBytes = 300 // without the entries
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	e := newElimination(n)
	r := &relaxation{network: n, logOdds: make([]float64, len(n.hidden))}
	err := e.visitAll(ctx, func(v sat.Var) {
		b := bucket{variable: v, rate: firstRate}
		parts := partition(v, e.take(v), width)
		for _, factors := range parts {
			factors = withExactMerged(v, factors)
			scope := scopeOf(v, factors)
			bytes -= miniBucketBytes + entryBytes<<len(scope)
			if len(factors) > 0 && factors[0].source == nil {
				bytes -= entryBytes * len(factors[0].entries)
			}
			if bytes < 0 {
				stop(errTooLarge)
				return
			}
			m := newMiniBucket(scope, factors, n.weightOf(v)/float64(len(parts)))
			b.copies = append(b.copies, m)
			e.add(&m.result)
			if len(scope) == 1 {
				r.roots = append(r.roots, m)
			}
		}
		r.buckets = append(r.buckets, b)
	})
	r.work = e.work
	if err != nil {
		return nil, err
	}
	return r, context.Cause(ctx)
}

// withExactMerged multiplies the factors of v that never change, so that no sweep has to. Their product comes first.
func withExactMerged(v sat.Var, factors []*factor) []*factor {
	var exact, computed []*factor
	for _, f := range factors {
		if f.source == nil {
			exact = append(exact, f)
		} else {
			computed = append(computed, f)
		}
	}
	if len(exact) < 2 {
		return factors
	}
	merged := &factor{table: newTable(scopeOf(v, exact))}
	merged.multiply(exact)
	return append([]*factor{merged}, computed...)
}

func newMiniBucket(scope []sat.Var, factors []*factor, weight float64) *miniBucket {
	m := &miniBucket{factors: factors, product: table{vars: scope}}
	m.setWeight(weight)
	m.result = factor{table: newTable(scope[1:]), source: m}
	m.contexts = make([]surrounding, len(m.result.entries))
	for i := range m.contexts {
		m.contexts[i].chance = 1
	}
	return m
}

// setWeight errs upwards, so that rounding cannot make the weights of a variable add up to too little.
func (m *miniBucket) setWeight(weight float64) {
	const margin = 1 + 1e-9
	m.weight = weight * margin
}

// partition deals out the factors of v, which come smallest first. From the largest on, each joins the part to which
// it adds the fewest variables. There is at least one part, and each has its smallest factor first.
func partition(v sat.Var, factors []*factor, width int) [][]*factor {
	var parts [][]*factor
	var scopes [][]sat.Var
	for _, f := range slices.Backward(factors) {
		best := len(parts)
		fewest := math.MaxInt
		for i, scope := range scopes {
			added := countMissing(scope, f.vars)
			if added < fewest && (added == 0 || len(scope)+added <= width+1) {
				best = i
				fewest = added
			}
		}
		if best == len(parts) {
			parts = append(parts, nil)
			scopes = append(scopes, []sat.Var{v})
		}
		parts[best] = append(parts[best], f)
		scopes[best] = appendMissing(scopes[best], f.vars)
	}
	for _, part := range parts {
		slices.Reverse(part)
	}
	if len(parts) == 0 {
		return [][]*factor{nil}
	}
	return parts
}

func countMissing(scope, vars []sat.Var) (missing int) {
	for _, v := range vars {
		if !slices.Contains(scope, v) {
			missing++
		}
	}
	return missing
}

// sweep tunes the weights and shifts once, and returns the upper bound that they give. The error is the cause
// of ctx, after which r must not be used again.
func (r *relaxation) sweep(ctx context.Context) (logCount, error) {
	for i := range r.buckets {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		r.eliminate(&r.buckets[i])
	}
	total := r.constant
	for _, m := range r.roots {
		total += m.result.entries[0]
	}
	return total, r.spreadChances(ctx)
}

func (r *relaxation) eliminate(b *bucket) {
	r.products = r.products[:0]
	for _, m := range b.copies {
		start, size := len(r.products), 1<<len(m.product.vars)
		r.products = slices.Grow(r.products, size)[:start+size]
		m.product.entries = r.products[start:]
		r.work += int64(tableWork + m.product.multiply(m.factors))
	}
	if len(b.copies) > 1 {
		r.tuneShifts(b)
		tuneWeights(b)
	}
	for _, m := range b.copies {
		r.grid.powerSums(m.result.entries, m.product.entries, m.shift, m.weight)
		m.noteOdds()
		m.product.entries = nil
		r.work += int64(sumWork * len(m.result.entries))
	}
}

// mostEntangled returns the shown variable that is in the most tables of split variables, or false if none is
// shown. One whose value is in doubt counts several times as much as one whose value is certain.
func (r *relaxation) mostEntangled() (sat.Var, bool) {
	const (
		certain = 0.3
		unsplit = 1e-9 // what any shown variable scores
	)
	scores := make([]float64, len(r.hidden))
	for _, b := range r.buckets {
		scores[b.variable] += r.weightOf(b.variable) * unsplit
		if len(b.copies) == 1 {
			continue
		}
		for _, m := range b.copies {
			for _, v := range m.product.vars {
				scores[v] += r.weightOf(v) * (certain + math.Exp(-math.Abs(r.logOdds[v])/2))
			}
		}
	}
	best := slices.Max(scores)
	return sat.Var(slices.Index(scores, best)), best > 0
}
