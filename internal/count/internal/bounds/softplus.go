package bounds

import (
	"math"
	"sync"
)

// To add two numbers by their logarithms takes log2(1 + 2^-x), where x is the distance between those. The library
// needs two slow calls for that, so it is looked up instead, as a Taylor polynomial around the nearest of some points.
//
// No point is further away than 2^-7, and the fifth derivative is below 0.03. So the error of a polynomial of degree 4
// is below 0.03 * 2^-35 / 5!, which is less than 2^-46.

const (
	pointsPerBit = 64
	// From softplusEnd on, the function is below 2^-47.
	softplusEnd = 48
)

// softplusPoints has the coefficients at each point, once fillSoftplus has been called.
var softplusPoints [softplusEnd*pointsPerBit + 1][5]float64

var fillSoftplus = sync.OnceFunc(func() {
	const ln2 = math.Ln2
	for i := range softplusPoints {
		odds := math.Exp2(-float64(i) / pointsPerBit)
		chance := odds / (1 + odds)
		variance := chance * (1 - chance)
		softplusPoints[i] = [...]float64{
			math.Log1p(odds) / ln2,
			-chance,
			ln2 * variance / 2,
			-ln2 * ln2 * variance * (1 - 2*chance) / 6,
			ln2 * ln2 * ln2 * variance * (1 - 6*variance) / 24,
		}
	}
})

// softplus returns log2(1 + 2^-x), for an x from 0 to softplusEnd.
func softplus(x float64) float64 {
	i := int(x*pointsPerBit + 0.5)
	c := &softplusPoints[i]
	d := x - float64(i)/pointsPerBit
	return c[0] + d*(c[1]+d*(c[2]+d*(c[3]+d*c[4])))
}

// roughExp2 returns 2^x to five digits, for an x from -1000 to 1000. It is only for guesses.
func roughExp2(x float64) float64 {
	const (
		bias         = 1023
		mantissaBits = 52
	)
	exponent := int(x + bias + 0.5)
	d := (x - float64(exponent-bias)) * math.Ln2
	return math.Float64frombits(uint64(exponent)<<mantissaBits) * (1 + d*(1+d*(1.0/2+d*(1.0/6+d*(1.0/24+d*(1.0/120))))))
}
