package format

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzProducts asks that a table is refused, or read without a feature that is both on and off.
func FuzzProducts(f *testing.F) {
	f.Add("id,Frame,Gears,Brake,Bell\n1,Steel,21,,true\n2,~Bamboo,*,Rim+Disc,no\n")
	f.Add("Feature\\Product;0;1;\nSteel;X;-;\nBell;-;X;\n")
	f.Add("# note\n\"Rim\"\t'Disc\n\"a\"\t+\t0\n")
	m, err := readerOf(bike).FeatureModel("m.uvl")
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, content string) {
		products, err := readerOf(content).Products("s", m)
		require.True(t, err != nil || len(products) > 0)
		for _, c := range products {
			for _, name := range c.Selected {
				require.NotContains(t, c.Deselected, name)
			}
		}
	})
}
