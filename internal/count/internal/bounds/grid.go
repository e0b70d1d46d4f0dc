package bounds

import (
	"math"
	"math/big"
	"math/bits"
)

// Numbers of solutions are too long to keep exactly in tables, so those have their logarithms to base 2, on a
// grid as in fixed-point arithmetic. Multiplying is then exact. Adding rounds up, by less than two steps of the
// grid, and no later operation makes such an error larger. So a result is too high by a known amount at most.

// A logCount is the logarithm of a number. It is a multiple of the step of a [grid].
type logCount float64

const entryBytes = 8 // of a logCount

var logOfZero = logCount(math.Inf(-1))

// A grid is the precision for one formula.
type grid struct {
	step float64 // a power of two
	// limit bounds the sum of the magnitudes of all that is ever multiplied, so that no bit is lost.
	limit float64
}

// newGrid returns the finest grid for a formula with vars variables.
func newGrid(vars int) grid {
	const (
		mantissaBits = 53
		spareBits    = 6 // for the shifts of mini-buckets
		// The step stays far above the errors of [softplus], and of math.Exp2 on numbers up to 1.
		finest = -40
	)
	fillSoftplus()
	exponent := max(bits.Len(uint(vars))+spareBits-mantissaBits, finest)
	return grid{step: math.Ldexp(1, exponent), limit: math.Ldexp(1, exponent+mantissaBits)}
}

// powerSums puts (a^(1/weight) + b^(1/weight))^weight into sums for each pair of terms, where a is the first, and b
// the second times shift. The weight is from 0 to 1: that gives the greater number at 0, and the sum at 1.
func (g grid) powerSums(sums, terms []logCount, shift logCount, weight float64) {
	perWeight := 1 / weight
	steps := weight / g.step
	for i := range sums {
		a, b := terms[2*i], terms[2*i+1]+shift
		if a < b {
			a, b = b, a
		}
		switch distance := float64(a-b) * perWeight; {
		case b == logOfZero || weight == 0:
			sums[i] = a
		case distance < softplusEnd:
			sums[i] = a + logCount(math.Ceil(steps*softplus(distance)+0.5)*g.step)
		default:
			sums[i] = a + logCount(g.step)
		}
	}
}

// atMost returns a whole number that is no less than any with a logarithm up to x.
func (g grid) atMost(x logCount) *big.Int {
	n, _ := power(x + logCount(g.step)).Int(nil)
	return n
}

// atLeast returns a lower bound on a whole number whose logarithm came out as x, where additions counts the roundings.
func (g grid) atLeast(x logCount, additions int) *big.Int {
	n, accuracy := power(x - logCount(float64(2*additions+1)*g.step)).Int(nil)
	if accuracy == big.Below {
		n.Add(n, big.NewInt(1))
	}
	return n
}

// power returns 2^x, with the error of one math.Exp2.
func power(x logCount) *big.Float {
	if x == logOfZero {
		return new(big.Float)
	}
	whole, fraction := math.Modf(float64(x))
	return new(big.Float).SetMantExp(big.NewFloat(math.Exp2(fraction)), int(whole))
}

// nearest returns the point of the grid that is closest to x.
func (g grid) nearest(x float64) logCount { return logCount(math.Round(x/g.step) * g.step) }
