package engine_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random cases")
	caseCount = flag.Uint64("cases", 400, "how many random cases each property is tried on")
)

func formula(text string) *models.Formula {
	c, err := format.ParseFormula(text, "test")
	if err != nil {
		panic(err)
	}
	return c.Formula
}

func where(texts ...string) (constraints []models.Constraint) {
	for _, text := range texts {
		constraints = append(constraints, models.Constraint{Formula: formula(text)})
	}
	return constraints
}

// A randomCase is a small specification with an implementation that is nearly right.
type randomCase struct {
	*rand.Rand
	spec, impl *models.Behaviour
	scope      engine.Scope
	products   []product // in scope
	tested     product
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func (c *randomCase) guard() *models.Formula {
	if c.IntN(2) == 0 {
		return models.Constant(true)
	}
	return formula(pick(c.Rand, "f", "g", "h", "k", "f", "!f", "!g", "f & g", "h | k", "g & !h", "f xor k", "g => h"))
}

func behaviour(states int, features *models.FeatureModel, transitions []models.Transition) *models.Behaviour {
	b := &models.Behaviour{Features: features}
	for s := range states {
		b.States = append(b.States, models.StateName(fmt.Sprint("s", s)))
	}
	for _, t := range transitions {
		if !slices.ContainsFunc(b.Transitions, func(u models.Transition) bool { return stepOf(u) == stepOf(t) }) {
			b.Transitions = append(b.Transitions, t)
		}
	}
	return b
}

func newRandomCase(seed uint64) *randomCase {
	c, features := &randomCase{Rand: rand.New(rand.NewPCG(seed, 0))}, &models.FeatureModel{}
	for _, name := range []models.FeatureName{"f", "g", "h", "k"} {
		features.Add(models.Feature{Name: name})
	}
	n, labels := 2+c.IntN(4), slices.Concat(actions[:2], actions[:2], actions[:4], slices.Repeat([]models.Action{models.Tau()}, pick(c.Rand, 0, 0, 2, 5)))
	state := func(below int) models.StateID { return models.StateID(c.IntN(below)) }
	var transitions, copies []models.Transition
	for i := range n + 1 + c.IntN(5) {
		t := models.Transition{From: state(n), To: state(n), Action: pick(c.Rand, labels...), Guard: c.guard()}
		if i+1 < n {
			t.From, t.To = state(i+1), models.StateID(i+1)
		}
		transitions = append(transitions, t)
	}
	c.spec = behaviour(n, features, transitions)
	c.spec.Constraints = where(pick(c.Rand, "true", "true", "f => g", "f | g", "!(g & h)", "h <=> k"))

	// The implementation is copies of the specification with crossings between them, and up to three faults.
	layers := 2 + c.IntN(2)
	for layer := range layers {
		for _, t := range c.spec.Transitions {
			t.From, t.To = t.From+models.StateID(layer*n), t.To+state(layers)*models.StateID(n)
			copies = append(copies, t)
		}
	}
	for range c.IntN(4) {
		t := &copies[len(copies)/3+c.IntN(len(copies)-len(copies)/3)]
		switch c.IntN(4) {
		case 0:
			t.Action = pick(c.Rand, labels...)
		case 1:
			t.To = state(layers * n)
		case 2:
			t.Guard = c.guard()
		default:
			copies = append(copies, models.Transition{From: t.From, To: t.To, Action: pick(c.Rand, labels...), Guard: c.guard()})
		}
	}
	c.impl = behaviour(layers*n, &models.FeatureModel{}, copies)
	c.scope.Where = where(pick(c.Rand, "true", "true", "!h", "f | k"))
	c.products, c.tested = productsOf(c.spec.Products().With(c.scope.Where...)), pick(c.Rand, productsOf(c.spec.Products())...)
	return c
}

// forRandomCases tries a property on each case that brute force can manage, which must be nearly all.
func forRandomCases(t *testing.T, property func(t *testing.T, c *randomCase)) {
	t.Parallel()
	skipped := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		c := newRandomCase(seed)
		func() {
			defer func() {
				if r := recover(); r == (tooLarge{}) {
					skipped++
				} else if r != nil || t.Failed() {
					spec, _ := format.Writer{}.Behaviour(c.spec, format.IOFTS)
					impl, _ := format.Writer{}.Behaviour(c.impl, format.IOFTS)
					t.Errorf("-seed %d: %v; tested %v, where %s\n%s\n%s", seed, r, c.tested, c.scope.Where[0].Formula, spec, impl)
				}
			}()
			property(t, c)
		}()
	}
	require.LessOrEqual(t, skipped, 1+*caseCount/10)
}

// requireSet checks that a set has the right formula and count, among the given products.
func requireSet(t *testing.T, got engine.Products, among []product, wanted func(product) bool) {
	t.Helper()
	count := 0
	for _, p := range among {
		want := wanted(p)
		if require.Equal(t, want, p.satisfies(got.Formula()), "%v in %s", p, got.Formula()); want {
			count++
		}
	}
	n, err := got.Count(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, count, n.Int64())
}
