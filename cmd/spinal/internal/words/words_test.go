package words_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/words"
)

func TestBoundsAreRoundedOutwards(t *testing.T) {
	long := func(digits int64) *big.Int {
		n := new(big.Int).Exp(big.NewInt(10), big.NewInt(30), nil)
		return n.Mul(n, big.NewInt(digits))
	}
	between := func(low, high *big.Int) string { return words.Between(low, high, words.TellingDigits(low, high)) }
	require.Equal(t, "between 0 and 1,234", between(big.NewInt(0), big.NewInt(1234)))
	require.Equal(t, "between 1.23e33 and 5.68e35", between(long(1239), long(567001)))
	require.Equal(t, "between 1.00e30 and 1.00e34", between(long(1), long(9991)))
	require.Equal(t, "between 2.39412e36 and 2.39431e36", between(long(2394129), long(2394301)))
}
