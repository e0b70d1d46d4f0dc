package bounds

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

// The error of a polynomial is greatest halfway between two points, and those places are among the ones tried.
func TestSoftplusErrsByFarLessThanTheFinestStep(t *testing.T) {
	tolerance := newGrid(1).step / 32
	worst := math.Log1p(math.Exp2(-softplusEnd)) * math.Log2E
	for x := 0.0; x < softplusEnd; x += 1.0 / (16 * pointsPerBit) {
		for _, x := range []float64{x, math.Nextafter(x, 0)} {
			worst = max(worst, math.Abs(softplus(x)-math.Log1p(math.Exp2(-x))*math.Log2E))
		}
	}
	require.Less(t, worst, tolerance)
}
