package models_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func priced(t *testing.T, prices map[models.FeatureName]int64) *models.FeatureModel {
	t.Helper()
	var b models.FeatureModelBuilder
	b.Free("A", "B", "C")
	for name, price := range prices {
		b.Attribute(name, "price", big.NewRat(price, 1))
	}
	m, err := b.Build()
	require.NoError(t, err)
	return m
}

func TestAMisspeltAttributeGetsASuggestion(t *testing.T) {
	_, err := priced(t, map[models.FeatureName]int64{"A": 1}).ValuesOf("prize", models.Position{})
	require.ErrorContains(t, err, "no feature has a number as its attribute prize; did you mean price?")
}

func TestAUnionHasTheLaterValues(t *testing.T) {
	older := priced(t, map[models.FeatureName]int64{"A": 1, "B": 2})
	union := older.WithFeaturesOf(priced(t, map[models.FeatureName]int64{"B": 5}))
	values, err := union.ValuesOf("price", models.Position{})
	require.NoError(t, err)
	require.Equal(t, map[models.FeatureID]*big.Rat{0: big.NewRat(1, 1), 1: big.NewRat(5, 1)}, values)
	require.Equal(t, big.NewRat(2, 1), older.AttributesOf(1)[0].Value)
}

func TestTheBuilderRefusesWhatNoFileCanHold(t *testing.T) {
	var b models.FeatureModelBuilder
	b.Free("A")
	b.Attribute("A", "share", big.NewRat(1, 3))
	b.Attribute("Z", "price", big.NewRat(1, 1))
	_, err := b.Build()
	require.ErrorContains(t, err, "the attribute share of A must be a decimal number")
	require.ErrorContains(t, err, "unknown feature Z")
}
