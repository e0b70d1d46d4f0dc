package buckets

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRoundedNumbersStayWithinTheirError(t *testing.T) {
	const (
		operations = 200
		mantissa   = 53
	)
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		draw := func(mostBits int) *big.Int {
			n := new(big.Int).SetUint64(rng.Uint64() >> rng.IntN(65))
			return n.Lsh(n, uint(rng.IntN(mostBits+1)))
		}
		exact := draw(0)
		near := round(exact)
		for range operations {
			if rng.IntN(3) == 0 {
				factor := draw(3 * radixBits)
				exact.Mul(exact, factor)
				near = near.times(round(factor))
			} else {
				term := draw(exact.BitLen() + radixBits*rng.IntN(2))
				exact.Add(exact, term)
				near = round(term).plus(near)
			}
			off := new(big.Int).Sub(near.integer(), exact)
			off.Abs(off).Lsh(off, mantissa)
			require.LessOrEqual(t, off.Cmp(new(big.Int).Mul(exact, big.NewInt(2*operations))), 0, seed)
		}
	}
}
