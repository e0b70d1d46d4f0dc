package sets

// Random models, and their products by brute force. Nothing here uses the solver or the encoder.

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// A selection has bit f set if it has feature f.
type selection uint32

func (p selection) has(f models.FeatureID) bool { return p>>f&1 == 1 }

func (p selection) with(f models.FeatureID) selection { return p | 1<<f }

func (p selection) satisfies(m *models.FeatureModel, f *models.Formula) bool {
	return f.Holds(func(name models.FeatureName) bool {
		id, _ := m.Lookup(name)
		return p.has(id)
	})
}

func (p selection) valuation(guarding []models.FeatureID) Valuation {
	values := make(Valuation, len(guarding))
	for v, f := range guarding {
		values[v] = p.has(f)
	}
	return values
}

func selectionOf(m *models.FeatureModel, product models.Product) (p selection) {
	for _, name := range product {
		id, _ := m.Lookup(name)
		p = p.with(id)
	}
	return p
}

func (p selection) keepsTo(g *models.Group) bool {
	members := 0
	for _, member := range g.Members {
		if p.has(member) {
			members++
		}
	}
	if !p.has(g.Parent) {
		return members == 0
	}
	least, most := g.Bounds()
	return least <= members && members <= most
}

func (p selection) isValid(m *models.FeatureModel) bool {
	if m.Tree && !p.has(0) {
		return false
	}
	for i := range m.Groups {
		if !p.keepsTo(&m.Groups[i]) {
			return false
		}
	}
	isTrue := func(l int32) bool { return p.has(models.FeatureID(max(l, -l)-1)) == (l > 0) }
	for clause := range m.Clauses.All() {
		if !slices.ContainsFunc(clause, isTrue) {
			return false
		}
	}
	return !slices.ContainsFunc(m.Constraints, func(c models.Constraint) bool { return !p.satisfies(m, c.Formula) })
}

func productsOf(m *models.FeatureModel) (products []selection) {
	for p := range selection(1) << len(m.Features) {
		if p.isValid(m) {
			products = append(products, p)
		}
	}
	return products
}

func those(products []selection, wanted func(selection) bool) []selection {
	return slices.DeleteFunc(slices.Clone(products), func(p selection) bool { return !wanted(p) })
}

// A generator draws models and formulas. Its choices are even, where rapid's favour small values.
type generator struct{ *rand.Rand }

// forRandomCases checks a property with generators of many seeds.
func forRandomCases(t *testing.T, property func(*rapid.T, generator)) {
	t.Helper()
	seeded.Check(t, func(t *rapid.T) {
		seeds := rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds")
		property(t, generator{rand.New(rand.NewPCG(seeds[0], seeds[1]))})
	})
}

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// someFeatures returns n different features of m, in any order.
func (g generator) someFeatures(m *models.FeatureModel, n int) []models.FeatureID {
	var features []models.FeatureID
	for _, f := range g.Perm(len(m.Features))[:n] {
		features = append(features, models.FeatureID(f))
	}
	return features
}

func (g generator) formula(m *models.FeatureModel, over []models.FeatureID, depth int) *models.Formula {
	if depth == 0 {
		f := models.Selected(m.Features[over[g.IntN(len(over))]].Name)
		if g.oneIn(2) {
			return models.Not(f)
		}
		return f
	}
	ops := []models.Op{models.OpAnd, models.OpOr, models.OpXor, models.OpImplies, models.OpIff}
	operands := []*models.Formula{g.formula(m, over, depth-1), g.formula(m, over, g.IntN(depth))}
	return &models.Formula{Op: ops[g.IntN(len(ops))], Operands: operands}
}

func flatModel(features int) *models.FeatureModel {
	m := &models.FeatureModel{}
	for f := range features {
		m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("F", f))})
	}
	return m
}

// tree returns a model with groups of every kind, some of which cannot be satisfied.
func (g generator) tree(features int) *models.FeatureModel {
	m := flatModel(features)
	m.Tree = true
	kinds := []models.GroupKind{
		models.Optional, models.Optional, models.Mandatory, models.OrGroup, models.Alternative, models.Cardinality,
	}
	for f := 1; f < features; f++ {
		if f == 1 || g.oneIn(3) {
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

// addRules gives m so many constraints and clauses, each on a line of its own.
func (g generator) addRules(m *models.FeatureModel, rules int) {
	for line := 1; line <= rules; line++ {
		over := g.someFeatures(m, 2+g.IntN(2))
		if g.oneIn(2) {
			c := models.Constraint{Formula: g.formula(m, over, 1+g.IntN(2)), Position: models.Position{Line: line}}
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

// model returns a model, with or without a tree, that may be void.
func (g generator) model(features int) *models.FeatureModel {
	m := flatModel(features)
	if !g.oneIn(3) {
		m = g.tree(features)
	}
	g.addRules(m, g.IntN(4))
	return m
}

// A sample is a model that is not void, with its products and some guarding features.
type sample struct {
	model    *models.FeatureModel
	products []selection
	guarding []models.FeatureID
}

func (g generator) sample() sample {
	const (
		features = 9
		guarding = 6
	)
	for {
		m := g.model(features)
		if products := productsOf(m); len(products) > 0 {
			return sample{m, products, g.someFeatures(m, guarding)}
		}
	}
}

// guard returns a formula over the guarding features, and the products that satisfy it.
func (s sample) guard(g generator) (*models.Formula, []selection) {
	f := g.formula(s.model, s.guarding, g.IntN(5))
	return f, s.satisfying(f)
}

func (s sample) satisfying(f *models.Formula) []selection {
	return those(s.products, func(p selection) bool { return p.satisfies(s.model, f) })
}

// A flicker is a context that has ended at one of the times that it is polled, and at no other.
type flicker struct {
	context.Context
	polls, endedAt int
}

func (f *flicker) Err() error {
	f.polls++
	// Whoever sees the end asks for its cause next, which is one more poll.
	if f.polls == f.endedAt || f.polls == f.endedAt+1 {
		return context.DeadlineExceeded
	}
	return nil
}
