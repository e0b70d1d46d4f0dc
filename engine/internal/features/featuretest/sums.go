package featuretest

import (
	"fmt"
	"math/big"

	"spinal/models"
	"spinal/models/format"
)

// Price gives most features of m the attributes price and size. Prices may be negative, have decimal places, or be too
// long for a machine word.
func (g Generator) Price(m *models.FeatureModel) {
	places := []int64{1, 1, 1, 1, 10, 100, 100, 1e18}[g.IntN(8)]
	for f := range models.FeatureID(len(m.Features)) {
		if f == 0 || !g.OneIn(5) {
			price := big.NewRat(int64(g.IntN(24)-4), 1)
			price.Add(price, big.NewRat(g.Int64N(places), places))
			m.SetAttribute(f, models.Attribute{Name: "price", Value: price})
			m.SetAttribute(f, models.Attribute{Name: "size", Value: big.NewRat(int64(g.IntN(4)), 1)})
		}
	}
}

// Comparison returns a constraint on the attributes that Price has given m.
func (g Generator) Comparison(m *models.FeatureModel) models.Constraint {
	sign := []string{"<=", "<=", "<", ">=", ">", "==", "!="}[g.IntN(7)]
	text := []string{
		fmt.Sprintf("sum(price) %s %d", sign, 10+g.IntN(40)),
		fmt.Sprintf("sum(size) %s %d", sign, 2+g.IntN(8)),
		fmt.Sprintf("avg(price) %s %d", sign, 4+g.IntN(8)),
		fmt.Sprintf("sum(price) %s sum(size) + sum(size) + 20", sign),
		fmt.Sprintf("avg(size) + avg(size) + 3 %s sum(size)", sign),
	}[g.IntN(5)]
	if g.OneIn(3) {
		text = fmt.Sprintf("%s => %s", m.Features[g.IntN(len(m.Features))].Name, text)
	}
	c, err := format.ParseFormulaOn(m, text, "comparison")
	if err != nil {
		panic(err)
	}
	return c
}

// PricedModel is like Model, with attributes and up to two comparisons of them.
func (g Generator) PricedModel(features int) *models.FeatureModel {
	m := g.Model(features)
	g.Price(m)
	for range g.IntN(3) {
		m.Constraints = append(m.Constraints, g.Comparison(m))
	}
	return m
}
