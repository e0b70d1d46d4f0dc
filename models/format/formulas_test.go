package format

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// oneEach returns a product for each name, which has just that and the given ones.
func oneEach(names []string, always ...models.FeatureName) (products [][]models.FeatureName) {
	for _, name := range names {
		products = append(products, append(slices.Clone(always), models.FeatureName(name)))
	}
	return products
}

// The second name is the first with a mark, so one cell means the first in one file and the second in the other.
func TestStoredSamplesOpenWithAndWithoutMarksInsideNames(t *testing.T) {
	names := []string{"R", "a;=1+1;b", "a;'=1+1;b", "c, -d", "e\t@f"}
	m := modelWith(names...)
	want := oneEach(names[1:], "R")
	for _, path := range []string{"testdata/stored/products-unmarked.csv", "testdata/stored/products-marked.csv"} {
		got, err := new(Reader).Products(path, m)
		require.NoError(t, err)
		require.Equal(t, want, selectedIn(got), path)
	}
}

func TestNoSeparatorLaysBareAFormula(t *testing.T) {
	piece := rapid.SampledFrom([]string{"a", ";", ",", "\t", "\n", " ", `"`, "'", "=", "-", "＠", ";=", ";'="})
	name := rapid.Map(rapid.SliceOfN(piece, 1, 4), func(pieces []string) string { return strings.Join(pieces, "") })
	seeded.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfNDistinct(name, 1, 6, rapid.ID).Draw(t, "names")
		m := modelWith(names...)
		var out strings.Builder
		require.NoError(t, Writer{}.Products(&out, m, slices.Values(oneEach(names))))
		require.NotRegexp(t, `(^|[,;\t\n])[\s"]*[-=＠]`, out.String())
		got, err := readerOf(out.String()).Products("s.csv", m)
		require.NoError(t, err)
		require.Equal(t, oneEach(names), selectedIn(got))
	})
}

func TestAFormulaAfterAnyLineBreakReadsBack(t *testing.T) {
	names := []string{"a\r=1", "b\r\n=1", "c\n=1"}
	m := modelWith(names...)
	var out strings.Builder
	require.NoError(t, Writer{}.Products(&out, m, slices.Values(oneEach(names))))
	require.Equal(t, 3, strings.Count(out.String(), "'="))
	got, err := readerOf(out.String()).Products("s.csv", m)
	require.NoError(t, err)
	require.Equal(t, oneEach(names), selectedIn(got))
}
