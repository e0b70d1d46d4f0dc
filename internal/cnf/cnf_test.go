package cnf

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func flat(n int) *models.FeatureModel {
	m := &models.FeatureModel{}
	for i := range n {
		m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("f", i))})
	}
	return m
}

func feature(i int) *models.Formula { return models.Selected(models.FeatureName(fmt.Sprint("f", i))) }

type encoding struct {
	vars               int
	definitions, rules [][]int32
}

func encode(t *testing.T, m *models.FeatureModel) (e encoding) {
	var err error
	e.vars, err = Encode(m, func(rule Rule, clause []int32) {
		if rule.Kind == Definition {
			e.definitions = append(e.definitions, slices.Clone(clause))
		} else {
			e.rules = append(e.rules, slices.Clone(clause))
		}
	})
	require.NoError(t, err)
	return e
}

// accepts reports whether the rules hold for a selection. It requires that the definitions, in
// their order, force each auxiliary variable to one value.
func (e encoding) accepts(t *testing.T, selected []bool) bool {
	value := map[int32]bool{}
	for i, on := range selected {
		value[int32(i+1)], value[-int32(i+1)] = on, !on
	}
	holds := func(clause []int32) bool { return slices.ContainsFunc(clause, func(l int32) bool { return value[l] }) }
	for _, clause := range e.definitions {
		if open := slices.DeleteFunc(slices.Clone(clause), func(l int32) bool { return value[-l] }); !holds(clause) && len(open) == 1 {
			value[open[0]] = true
		}
	}
	for v := range int32(e.vars) {
		require.NotEqual(t, value[v+1], value[-v-1])
	}
	fails := func(clause []int32) bool { return !holds(clause) }
	require.False(t, slices.ContainsFunc(e.definitions, fails))
	return !slices.ContainsFunc(e.rules, fails)
}

func randomFormula(rng *rand.Rand, features, depth int) *models.Formula {
	switch op := []models.Op{models.OpAnd, models.OpOr, models.OpAnd, models.OpOr, models.Op(rng.IntN(9))}[rng.IntN(5)]; {
	case depth == 0 || op == models.OpFeature || rng.IntN(8) == 0:
		if f := feature(rng.IntN(features)); rng.IntN(2) == 0 {
			return f
		}
		return models.Not(feature(rng.IntN(features)))
	case op < models.OpFeature:
		return &models.Formula{Op: op}
	case op == models.OpNot:
		return &models.Formula{Op: op, Operands: []*models.Formula{randomFormula(rng, features, depth-1)}}
	default:
		f := &models.Formula{Op: op}
		for range 2 + rng.IntN(1+2*depth) {
			f.Operands = append(f.Operands, randomFormula(rng, features, depth-1))
		}
		return f
	}
}

func TestConstraintsAgainstTheirMeaning(t *testing.T) {
	const n = 5
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f := randomFormula(rng, n, 2+rng.IntN(2))
		e := encode(t, flat(n).With(models.Constraint{Formula: f}))
		for bits := range 1 << n {
			selected := make([]bool, n)
			for i := range selected {
				selected[i] = bits>>i&1 == 1
			}
			want := f.Holds(func(name models.FeatureName) bool { return selected[name[1]-'0'] })
			if e.accepts(t, selected) != want {
				t.Fatalf("seed %d: %s on %v", seed, f, selected)
			}
		}
	}
}

func group(kind models.GroupKind, size, least, most int) *models.FeatureModel {
	m := flat(size + 1)
	m.Tree, m.Groups = true, []models.Group{{Kind: kind, Min: least, Max: most}}
	for i := range size {
		m.Groups[0].Members = append(m.Groups[0].Members, models.FeatureID(i+1))
	}
	return m
}

func TestGroupsAgainstTheirBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ size, least, most int }{{300, 1, 1}, {70, 0, 1}, {12, 3, 5}, {37, 2, 3}, {33, 16, 16}, {12, 10, 11}, {12, 2, 99}, {5, 5, 5}, {5, 6, 7}, {5, 0, 0}} {
		e := encode(t, group(models.Cardinality, c.size, c.least, c.most))
		for round := range 100 {
			selected, k := make([]bool, c.size+1), round%(min(c.size, c.most+2)+1)
			for _, i := range rng.Perm(c.size)[:k] {
				selected[i+1] = true
			}
			selected[0] = true
			require.Equal(t, c.least <= k && k <= c.most, e.accepts(t, selected), "%d of %v", k, c)
		}
	}
}

func TestNothingExplodes(t *testing.T) {
	const n = 2000
	var pairs, choice, earlier, all []*models.Formula
	for i := 1; i < n; i++ {
		pairs, all = append(pairs, models.And(feature(i-1), feature(i))), append(all, feature(i))
		if chosen := models.And(feature(0), feature(i)); i < 200 {
			choice, earlier = append(choice, models.And(append(slices.Clip(earlier), chosen)...)), append(earlier, models.Not(chosen))
		}
	}
	constrained := func(f *models.Formula) *models.FeatureModel { return flat(n).With(models.Constraint{Formula: f}) }
	for name, m := range map[string]*models.FeatureModel{
		"a wide cardinality":   group(models.Cardinality, n/2, n/4, n/3),
		"an alternative group": group(models.Alternative, n, 0, 0), "a sum of pairs": constrained(models.Or(pairs...)),
		"a sum of pairs and true": constrained(&models.Formula{Op: models.OpOr, Operands: append(pairs[:40:40], models.Constant(true))}),
		"parity":                  constrained(&models.Formula{Op: models.OpXor, Operands: all}),
		"a chain of =>":           constrained(&models.Formula{Op: models.OpImplies, Operands: all}),
		"a Kconfig choice":        constrained(&models.Formula{Op: models.OpIff, Operands: []*models.Formula{feature(n - 1), models.Or(choice...)}}),
	} {
		e, most := encode(t, m), 20*n
		if name == "a Kconfig choice" {
			most = 10 * len(choice)
		}
		require.Less(t, len(e.definitions)+len(e.rules), most, name)
	}
}

func TestAnUnknownFeatureIsAnError(t *testing.T) {
	_, err := Encode(flat(1).With(models.Constraint{Formula: feature(1)}), func(Rule, []int32) {})
	require.EqualError(t, err, "unknown feature f1; did you mean f0?")
}
