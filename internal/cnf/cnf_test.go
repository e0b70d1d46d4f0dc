package cnf

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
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

func encode(t require.TestingT, m *models.FeatureModel) (e encoding) {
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

// An assignment holds the literals that are true.
type assignment map[int32]bool

func (a assignment) breaks(clause []int32) bool {
	return !slices.ContainsFunc(clause, func(l int32) bool { return a[l] })
}

// propagate makes true the one literal that is left to satisfy a clause, if it is so.
func (a assignment) propagate(clause []int32) {
	open := slices.DeleteFunc(slices.Clone(clause), func(l int32) bool { return a[-l] })
	if len(open) == 1 {
		a[open[0]] = true
	}
}

// accepts reports whether the rules hold for a selection. It requires that the definitions, in
// their order, force each auxiliary variable to one value.
func (e encoding) accepts(t require.TestingT, selected []bool) bool {
	value := assignment{}
	for i, on := range selected {
		v := variable(models.FeatureID(i))
		value[v] = on
		value[-v] = !on
	}
	for _, clause := range e.definitions {
		value.propagate(clause)
	}
	for v := int32(1); int(v) <= e.vars; v++ {
		require.True(t, value[v] != value[-v], "a variable has no value")
	}
	require.False(t, slices.ContainsFunc(e.definitions, value.breaks))
	return !slices.ContainsFunc(e.rules, value.breaks)
}

// randomOp favours conjunctions and disjunctions, which most simplifications are about.
func randomOp(rng *rand.Rand) models.Op {
	anyOp := models.Op(rng.IntN(int(models.OpIff) + 1))
	choices := []models.Op{models.OpAnd, models.OpOr, models.OpAnd, models.OpOr, anyOp}
	return choices[rng.IntN(len(choices))]
}

func randomFormula(rng *rand.Rand, features, depth int) *models.Formula {
	const earlyLeaves = 8 // one operand in so many is a literal before the depth is reached
	op := randomOp(rng)
	if depth == 0 || op == models.OpFeature || rng.IntN(earlyLeaves) == 0 {
		f := feature(rng.IntN(features))
		if rng.IntN(2) == 0 {
			return f
		}
		return models.Not(feature(rng.IntN(features)))
	}
	operands := 0
	switch op {
	case models.OpTrue, models.OpFalse:
	case models.OpNot:
		operands = 1
	default:
		operands = 2 + rng.IntN(1+2*depth)
	}
	f := &models.Formula{Op: op, IsHelper: (op == models.OpAnd || op == models.OpOr) && rng.IntN(earlyLeaves) == 0}
	for range operands {
		f.Operands = append(f.Operands, randomFormula(rng, features, depth-1))
	}
	return f
}

// random returns a source of uniform choices, which give bushier formulas than rapid's own.
func random(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
}

// requireMeaning compares the clauses of a constraint with the constraint, on every selection of n features.
func requireMeaning(t *rapid.T, n int, f *models.Formula) {
	e := encode(t, flat(n).With(models.Constraint{Formula: f}))
	for bits := range 1 << n {
		selected := make([]bool, n)
		for i := range selected {
			selected[i] = bits>>i&1 == 1
		}
		want := f.Holds(func(name models.FeatureName) bool { return selected[name[1]-'0'] })
		if e.accepts(t, selected) != want {
			t.Fatalf("%s on %v", f, selected)
		}
	}
}

func TestConstraintsAgainstTheirMeaning(t *testing.T) {
	const n, formulasPerCase = 5, 15
	seeded.Check(t, func(t *rapid.T) {
		rng := random(t)
		for range formulasPerCase {
			requireMeaning(t, n, randomFormula(rng, n, 2+rng.IntN(2)))
		}
	})
}

func group(kind models.GroupKind, size, least, most int) *models.FeatureModel {
	m := flat(size + 1)
	m.Tree = true
	m.Groups = []models.Group{{Kind: kind, Min: least, Max: most}}
	for i := range size {
		m.Groups[0].Members = append(m.Groups[0].Members, models.FeatureID(i+1))
	}
	return m
}

// requireBounds tries a cardinality group on each number of members, up to two more than it allows.
func requireBounds(t require.TestingT, rng *rand.Rand, size, least, most int) {
	e := encode(t, group(models.Cardinality, size, least, most))
	for k := range min(size, most+2) + 1 {
		selected := make([]bool, size+1)
		selected[0] = true
		for _, i := range rng.Perm(size)[:k] {
			selected[i+1] = true
		}
		want := least <= k && k <= most
		require.Equal(t, want, e.accepts(t, selected), "%d of %d in [%d..%d]", k, size, least, most)
	}
}

func TestGroupsAgainstTheirBounds(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 40).Draw(t, "size")
		least := rapid.IntRange(0, size+1).Draw(t, "least")
		most := rapid.IntRange(0, size+1).Draw(t, "most")
		requireBounds(t, random(t), size, min(least, most), max(least, most))
	})
}

func TestLargeGroupsAllowOneMember(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		size := maxPairwise + rapid.IntRange(0, 250).Draw(t, "more members")
		requireBounds(t, random(t), size, rapid.IntRange(0, 1).Draw(t, "least"), 1)
	})
}

func joined(op models.Op, operands ...*models.Formula) *models.Formula {
	return &models.Formula{Op: op, Operands: operands}
}

func (e encoding) clauses() int { return len(e.definitions) + len(e.rules) }

func TestNothingExplodes(t *testing.T) {
	const n = 2000
	var pairs, all []*models.Formula
	for i := 1; i < n; i++ {
		pairs = append(pairs, models.And(feature(i-1), feature(i)))
		all = append(all, feature(i))
	}
	constrained := func(f *models.Formula) *models.FeatureModel { return flat(n).With(models.Constraint{Formula: f}) }
	for name, m := range map[string]*models.FeatureModel{
		"a wide cardinality":      group(models.Cardinality, n/2, n/4, n/3),
		"an alternative group":    group(models.Alternative, n, 0, 0),
		"a sum of pairs":          constrained(models.Or(pairs...)),
		"a sum of pairs and true": constrained(joined(models.OpOr, append(pairs[:40:40], models.Constant(true))...)),
		"parity":                  constrained(joined(models.OpXor, all...)),
		"a chain of =>":           constrained(joined(models.OpImplies, all...)),
	} {
		require.Less(t, encode(t, m).clauses(), 20*n, name)
	}
}

func TestAHelperIsEncodedOnce(t *testing.T) {
	const levels = 100
	f := feature(0)
	for range levels {
		f = models.Or(models.And(f, feature(1)), models.And(models.Not(f), feature(2)))
		f.IsHelper = true
	}
	e := encode(t, flat(3).With(models.Constraint{Formula: models.Or(f, feature(1))}))
	require.Less(t, e.clauses(), 10*levels)
	require.True(t, e.accepts(t, []bool{true, false, true}))
	require.False(t, e.accepts(t, []bool{false, false, true}))
}

func TestAKconfigChoiceStaysLinear(t *testing.T) {
	const n = 200
	var choice, noneEarlier []*models.Formula
	for i := 1; i < n; i++ {
		chosen := models.And(feature(0), feature(i))
		choice = append(choice, models.And(append(slices.Clip(noneEarlier), chosen)...))
		noneEarlier = append(noneEarlier, models.Not(chosen))
	}
	f := joined(models.OpIff, feature(n), models.Or(choice...))
	require.Less(t, encode(t, flat(n+1).With(models.Constraint{Formula: f})).clauses(), 10*len(choice))
}

func TestAnUnknownFeatureIsAnError(t *testing.T) {
	_, err := Encode(flat(1).With(models.Constraint{Formula: feature(1)}), func(Rule, []int32) {})
	require.EqualError(t, err, "unknown feature f1; did you mean f0?")
}
