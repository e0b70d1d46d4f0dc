// Package featuretest has random feature models for tests, and their products by brute force. Nothing here uses
// the solver or the encoder.
package featuretest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// A Selection has bit f set if it has feature f.
type Selection uint32

// Has reports whether f is selected.
func (p Selection) Has(f models.FeatureID) bool { return p>>f&1 == 1 }

// With returns the selection with f added.
func (p Selection) With(f models.FeatureID) Selection { return p | 1<<f }

// Satisfies reports whether a formula over the features of m holds.
func (p Selection) Satisfies(m *models.FeatureModel, f *models.Formula) bool {
	return f.Holds(func(name models.FeatureName) bool {
		id, _ := m.Lookup(name)
		return p.Has(id)
	})
}

// SelectionOf returns the selection of just the features of a product.
func SelectionOf(m *models.FeatureModel, product models.Product) (p Selection) {
	for _, name := range product {
		id, _ := m.Lookup(name)
		p = p.With(id)
	}
	return p
}

func (p Selection) keepsTo(g *models.Group) bool {
	members := 0
	for _, member := range g.Members {
		if p.Has(member) {
			members++
		}
	}
	if !p.Has(g.Parent) {
		return members == 0
	}
	least, most := g.Bounds()
	return least <= members && members <= most
}

// IsValid reports whether the selection keeps to every rule of m.
func (p Selection) IsValid(m *models.FeatureModel) bool {
	if m.Tree && !p.Has(0) {
		return false
	}
	for i := range m.Groups {
		if !p.keepsTo(&m.Groups[i]) {
			return false
		}
	}
	isTrue := func(l int32) bool { return p.Has(models.FeatureID(max(l, -l)-1)) == (l > 0) }
	for clause := range m.Clauses.All() {
		if !slices.ContainsFunc(clause, isTrue) {
			return false
		}
	}
	return !slices.ContainsFunc(m.Constraints, func(c models.Constraint) bool { return !p.Satisfies(m, c.Formula) })
}

// ProductsOf returns the valid selections of m, in ascending order.
func ProductsOf(m *models.FeatureModel) (products []Selection) {
	for p := range Selection(1) << len(m.Features) {
		if p.IsValid(m) {
			products = append(products, p)
		}
	}
	return products
}

// Those returns the products that are wanted.
func Those(products []Selection, wanted func(Selection) bool) []Selection {
	return slices.DeleteFunc(slices.Clone(products), func(p Selection) bool { return !wanted(p) })
}

// A Generator draws models and formulas. Its choices are even, where rapid's favour small values.
type Generator struct{ *rand.Rand }

// ForRandomCases checks a property with generators of many seeds.
func ForRandomCases(t *testing.T, property func(*rapid.T, Generator)) {
	t.Helper()
	seeded.Check(t, func(t *rapid.T) {
		seeds := rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds")
		property(t, Generator{rand.New(rand.NewPCG(seeds[0], seeds[1]))})
	})
}

// OneIn reports true with a chance of one in n.
func (g Generator) OneIn(n int) bool { return g.IntN(n) == 0 }

// SomeFeatures returns n different features of m, in any order.
func (g Generator) SomeFeatures(m *models.FeatureModel, n int) []models.FeatureID {
	var features []models.FeatureID
	for _, f := range g.Perm(len(m.Features))[:n] {
		features = append(features, models.FeatureID(f))
	}
	return features
}

// Formula returns a formula of the given depth over some features of m.
func (g Generator) Formula(m *models.FeatureModel, over []models.FeatureID, depth int) *models.Formula {
	if depth == 0 {
		f := models.Selected(m.Features[over[g.IntN(len(over))]].Name)
		if g.OneIn(2) {
			return models.Not(f)
		}
		return f
	}
	ops := []models.Op{models.OpAnd, models.OpOr, models.OpXor, models.OpImplies, models.OpIff}
	operands := []*models.Formula{g.Formula(m, over, depth-1), g.Formula(m, over, g.IntN(depth))}
	return &models.Formula{Op: ops[g.IntN(len(ops))], Operands: operands}
}

// FlatModel returns a model without rules, whose features are F0, F1 and so on.
func FlatModel(features int) *models.FeatureModel {
	m := &models.FeatureModel{}
	for f := range features {
		m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("F", f))})
	}
	return m
}

// Tree returns a model with groups of every kind, some of which cannot be satisfied.
func (g Generator) Tree(features int) *models.FeatureModel {
	m := FlatModel(features)
	m.Tree = true
	kinds := []models.GroupKind{
		models.Optional, models.Optional, models.Mandatory, models.OrGroup, models.Alternative, models.Cardinality,
	}
	for f := 1; f < features; f++ {
		if f == 1 || g.OneIn(3) {
			least := g.IntN(3)
			m.Groups = append(m.Groups, models.Group{
				Kind:   kinds[g.IntN(len(kinds))],
				Parent: models.FeatureID(g.IntN(f)),
				Min:    least,
				Max:    least + g.IntN(3),
			})
		}
		latest := &m.Groups[len(m.Groups)-1]
		latest.Members = append(latest.Members, models.FeatureID(f))
	}
	g.Shuffle(len(m.Groups), func(i, j int) { m.Groups[i], m.Groups[j] = m.Groups[j], m.Groups[i] })
	return m
}

// AddRules gives m the given number of rules, each a constraint or a clause on a line of its own.
func (g Generator) AddRules(m *models.FeatureModel, rules int) {
	for line := 1; line <= rules; line++ {
		over := g.SomeFeatures(m, 2+g.IntN(2))
		if g.OneIn(2) {
			c := models.Constraint{Formula: g.Formula(m, over, 1+g.IntN(2)), Position: models.Position{Line: line}}
			m.Constraints = append(m.Constraints, c)
			continue
		}
		for _, f := range over {
			sign := int32(1 - 2*g.IntN(2))
			m.Clauses.Literals = append(m.Clauses.Literals, sign*(int32(f)+1))
		}
		m.Clauses.Literals = append(m.Clauses.Literals, 0)
		m.Clauses.Lines = append(m.Clauses.Lines, int32(line))
	}
}

// Model returns a model, with or without a tree, that may be void.
func (g Generator) Model(features int) *models.FeatureModel {
	m := FlatModel(features)
	if !g.OneIn(3) {
		m = g.Tree(features)
	}
	g.AddRules(m, g.IntN(4))
	return m
}

// Satisfiable returns a model that is not void, and its products.
func (g Generator) Satisfiable() (*models.FeatureModel, []Selection) {
	const features = 9
	for {
		m := g.Model(features)
		if products := ProductsOf(m); len(products) > 0 {
			return m, products
		}
	}
}
