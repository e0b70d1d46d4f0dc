// Package bounds proves bounds on the number of solutions of a formula that is too hard to count.
//
// It eliminates variables from tables of counts. Where the tables would grow too large, splitting variables gives an
// upper bound, and fixing some a lower one. Both get closer with larger tables, and by dividing the solutions into
// cubes, of which the one with the largest gap is always worked on next (Lou, Dechter and Ihler, AAAI 2017).
package bounds

import (
	"context"
	"math"
	"math/big"
	"math/bits"

	"spinal/sat"
)

// A Formula is clauses, and groups of literals of which at most one is true. None has a variable twice.
type Formula struct {
	// Clauses also says how many variables there are.
	Clauses, Groups *sat.CNF
	// Hidden is by variable, and may be shorter. Solutions that differ only in hidden variables count as one.
	Hidden []bool
}

// An Interval holds a count. Its numbers are never changed.
type Interval struct{ AtLeast, AtMost *big.Int }

// Exact returns the count if it is known, and else nil. It does so for the zero Interval too.
func (i Interval) Exact() *big.Int {
	if i.AtLeast == nil || i.AtLeast.Cmp(i.AtMost) != 0 {
		return nil
	}
	return i.AtLeast
}

// Clone returns a copy whose numbers may be changed.
func (i Interval) Clone() Interval {
	return Interval{new(big.Int).Set(i.AtLeast), new(big.Int).Set(i.AtMost)}
}

// Intersect returns what two intervals for one count say together. The zero Interval as i says nothing.
func (i Interval) Intersect(other Interval) Interval {
	if i.AtLeast == nil {
		return other
	}
	if other.AtLeast.Cmp(i.AtLeast) > 0 {
		i.AtLeast = other.AtLeast
	}
	if other.AtMost.Cmp(i.AtMost) < 0 {
		i.AtMost = other.AtMost
	}
	return i
}

func (i Interval) gap() *big.Int { return new(big.Int).Sub(i.AtMost, i.AtLeast) }

// log returns about the logarithm to base 2 of a positive number.
func log(n *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	return math.Log2(fraction) + float64(exponent)
}

// settings are the memory, and the sizes of tables, as the number of neighbours that a variable may have.
type settings struct {
	bytes      int // beside what is in proportion to the formula
	keptWidth  int // of the tables that a cube keeps
	firstWidth int // of the first relaxation of a cube
	widthStep  int // from one relaxation of a cube to the next
	lowerExtra int // how much wider the lower bound is, which is computed twice, where the upper takes many sweeps
	hubDegree  int // the fewest neighbours that a hub has
	maxWidth   int // of any table

	firstBatch int     // how many variables decimation fixes first
	looseBits  float64 // how far apart loose bounds are
}

func settingsFor(bytes int) settings {
	const (
		largeTables = 64 // about how many of the widest tables are in use at a time
		widest      = 20 // such a table takes some tens of milliseconds, which cannot be interrupted
	)
	return settings{
		bytes:      bytes,
		keptWidth:  5,
		firstWidth: 6,
		widthStep:  2,
		lowerExtra: 5,
		hubDegree:  250,
		firstBatch: 32,
		looseBits:  32,
		maxWidth:   min(max(bits.Len(uint(bytes/largeTables/entryBytes))-1, maxTabled), widest),
	}
}

// Tighten calls report with ever closer bounds on the count of f, after each small piece of work. It returns when ctx
// ends, when they agree to six digits, or when it can do no more with bytes as its rough memory limit.
// A second goroutine joins in once spareCore is closed, but report is called by one at a time.
func Tighten(ctx context.Context, f Formula, bytes int, spareCore <-chan struct{}, report func(Interval)) {
	tighten(ctx, f, settingsFor(bytes), spareCore, report)
}
