package report

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models/format"
)

// wholeAndPart returns all the products of a line, and those that can get stuck.
func wholeAndPart(t *testing.T) (whole, part engine.Products) {
	t.Helper()
	const text = "features a, b\ninitial s\ns -> t : ?go\nt -> s : !back [a]\n"
	var reader format.Reader
	_, model, err := reader.ModelFrom("stuck.iofts", strings.NewReader(text))
	require.NoError(t, err)
	findings, err := engine.Lint(t.Context(), model, engine.LintOptions{})
	require.NoError(t, err)
	return findings.Products, findings.HiddenDeadlocks[0].Products
}

func longBounds(low, high int64) engine.Bounds {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(30), nil)
	return engine.Bounds{
		AtLeast: new(big.Int).Mul(big.NewInt(low), scale),
		AtMost:  new(big.Int).Mul(big.NewInt(high), scale),
	}
}

func TestASubsetIsNeverWrittenLargerThanItsWhole(t *testing.T) {
	whole, part := wholeAndPart(t)
	for _, c := range []struct {
		whole, part         engine.Bounds
		wantWhole, wantPart string
	}{
		{
			longBounds(314_150, 314_159), longBounds(100_000, 999_999),
			"between 3.141500e35 and 3.141590e35", "between 1.000000e35 and 3.141590e35",
		},
		{longBounds(314_159, 314_159), longBounds(100_000, 999_999), "about 3.14e35", "at least 1.00e35"},
		{longBounds(1, 999_999), longBounds(271_828, 271_828), "between 2.71e35 and 1.00e36", "about 2.71e35"},
	} {
		found := counts{whole: c.whole, part: c.part}
		reconcile(t.Context(), found)
		require.Equal(t, c.wantWhole, found.amounts()(whole))
		require.Equal(t, c.wantPart, found.amounts()(part))
	}
}
