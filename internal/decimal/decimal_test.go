package decimal_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/internal/decimal"
)

func TestNumbersAreReadAndWrittenExactly(t *testing.T) {
	for text, want := range map[string]string{
		"12": "12", "-0.250": "-0.25", ".5": "0.5", "+7": "7", "010": "10", "1.0E10": "10000000000", "25e-3": "0.025",
		"0.30000000000000004": "0.30000000000000004",
	} {
		number, ok := decimal.Parse(text)
		require.True(t, ok, text)
		require.Equal(t, want, decimal.String(number))
	}
}

func TestOtherTextIsNoNumber(t *testing.T) {
	for _, text := range []string{
		"", ".", "-", "--1", "1/2", "0x10", "1_000", "5kg", "1e", "1.2.3", "NaN", "1e999999999",
		strings.Repeat("9", 401),
	} {
		_, ok := decimal.Parse(text)
		require.False(t, ok, text)
	}
}

func TestWholeKeepsSignsAndRatios(t *testing.T) {
	whole := decimal.Whole([]*big.Rat{big.NewRat(3, 4), big.NewRat(-5, 2), new(big.Rat)})
	require.Equal(t, "[3 -10 0]", fmt.Sprint(whole))
	require.Equal(t, "[1 2]", fmt.Sprint(decimal.Whole([]*big.Rat{big.NewRat(50, 1), big.NewRat(100, 1)})))
	require.Equal(t, "[0]", fmt.Sprint(decimal.Whole([]*big.Rat{new(big.Rat)})))
}
