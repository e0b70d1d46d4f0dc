package engine_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// A faultyLine is a random model whose products fail if they have one of some planted causes.
type faultyLine struct {
	featuretest.Generator
	t        *rapid.T
	model    *models.FeatureModel
	where    []models.Constraint
	products []featuretest.Selection // those in scope
	planted  []engine.Interaction
}

// newFaultyLine plants causes of the given sizes. Each is in some product.
func newFaultyLine(t *rapid.T, g featuretest.Generator, sizes ...int) faultyLine {
	l := faultyLine{Generator: g, t: t}
	const fewestProducts = 12
	for len(l.products) < fewestProducts {
		l.model, l.products = g.Satisfiable()
	}
	scope := g.Formula(l.model, l.model.Shown(), 2)
	if narrowed := l.satisfying(scope); len(narrowed) > 0 && g.OneIn(3) {
		l.where = []models.Constraint{{Formula: scope}}
		l.products = narrowed
	}
	for _, size := range sizes {
		product := l.products[g.IntN(len(l.products))]
		cause := engine.Interaction{}
		for _, f := range g.SomeFeatures(l.model, size) {
			cause[l.model.Features[f].Name] = product.Has(f)
		}
		l.planted = append(l.planted, cause)
	}
	return l
}

func (l faultyLine) satisfying(f *models.Formula) []featuretest.Selection {
	return featuretest.Those(l.products, func(p featuretest.Selection) bool { return p.Satisfies(l.model, f) })
}

// having returns the products with any of the interactions.
func (l faultyLine) having(interactions ...engine.Interaction) []featuretest.Selection {
	var formulas []*models.Formula
	for _, i := range interactions {
		formulas = append(formulas, i.Formula())
	}
	return l.satisfying(models.Or(formulas...))
}

func (l faultyLine) selection(c models.Configuration) featuretest.Selection {
	return featuretest.SelectionOf(l.model, c.Selected)
}

func (l faultyLine) try(_ context.Context, c models.Configuration) (models.Result, error) {
	if !slices.Contains(l.products, l.selection(c)) {
		return models.Result{}, errors.New("no product in scope: " + c.Selected.String())
	}
	return failingWith(l.planted...)(context.Background(), c)
}

// blame checks what holds of every answer: no cause or candidate has passed, and each cause is borne out.
func (l faultyLine) blame(options engine.BlameOptions) *engine.Blame {
	prepared, err := engine.Prepare(l.model)
	require.NoError(l.t, err)
	b, err := prepared.Blame(l.t.Context(), options, l.where...)
	require.NoError(l.t, err)
	require.Len(l.t, b.Results, len(options.Results)+b.Runs)
	for _, result := range b.Results {
		isSuspect := slices.Contains(l.having(slices.Concat(causesOf(b), b.Candidates)...), l.selection(result.Product))
		require.False(l.t, isSuspect && result.Outcome == models.Pass)
		if result.Outcome == models.Fail {
			require.False(l.t, b.Holds())
			require.True(l.t, isSuspect || b.Unexplained != nil || b.HasMoreCandidates)
		}
	}
	for _, cause := range b.Causes {
		require.GreaterOrEqual(l.t, cause.Failures, 3)
		require.Contains(l.t, b.Results, cause.Example)
		require.Equal(l.t, models.Fail, cause.Example.Outcome)
		require.Contains(l.t, l.having(cause.Interaction), l.selection(cause.Example.Product))
	}
	return b
}

func TestBlameFindsOneCauseExactly(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		l := newFaultyLine(t, g, g.IntN(4))
		b := l.blame(engine.BlameOptions{Try: l.try, Seed: g.Uint64(), Jobs: 1 + g.IntN(3)})
		require.True(t, b.Complete)
		if b.Failed == 0 {
			require.Len(t, l.planted[0], 3, "a pairwise sample has every shorter cause")
			require.True(t, b.Holds())
			return
		}
		require.Len(t, b.Causes, 1)
		require.Equal(t, l.having(l.planted...), l.having(causesOf(b)...))
		require.LessOrEqual(t, len(b.Causes[0].Interaction), len(l.planted[0]))
	})
}

func TestBlameFindsCausesThatHideOneAnother(t *testing.T) {
	cases, exact := 0, 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		l := newFaultyLine(t, g, []int{1 + g.IntN(2), 2, 2}[:2+g.IntN(2)]...)
		b := l.blame(engine.BlameOptions{Try: l.try, Seed: g.Uint64()})
		require.True(t, b.Complete)
		failing, blamed := l.having(l.planted...), l.having(causesOf(b)...)
		require.Subset(t, blamed, failing)
		cases++
		if len(blamed) == len(failing) {
			exact++
		}
	})
	// Causes that share a feature can be taken for that alone, if no product that is run shows otherwise.
	require.GreaterOrEqual(t, exact, cases*95/100)
}

func TestBlameIsRightAboutTheProductsThatAreNotSkipped(t *testing.T) {
	cases, finished := 0, 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		l := newFaultyLine(t, g, 1+g.IntN(2))
		skipped := featuretest.Those(l.products, func(featuretest.Selection) bool { return g.OneIn(4) })
		b := l.blame(engine.BlameOptions{Try: func(ctx context.Context, c models.Configuration) (models.Result, error) {
			if slices.Contains(skipped, l.selection(c)) {
				return models.Result{Outcome: models.Skip}, nil
			}
			return l.try(ctx, c)
		}})
		cases++
		if b.Complete {
			finished++
			skipped = append(skipped, l.having(b.Untestable...)...)
			l.products = featuretest.Those(l.products, func(p featuretest.Selection) bool {
				return !slices.Contains(skipped, p)
			})
			require.Equal(t, l.having(l.planted...), l.having(causesOf(b)...))
		}
	})
	require.Greater(t, finished, cases*3/4)
}

func TestBlameNamesOnlyWhatFlakyRunsBearOut(t *testing.T) {
	cases, unexplained := 0, 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		l := newFaultyLine(t, g, 2)
		b := l.blame(engine.BlameOptions{Try: func(ctx context.Context, c models.Configuration) (models.Result, error) {
			if g.OneIn(4) {
				return models.Result{Outcome: []models.Outcome{models.Pass, models.Fail}[g.IntN(2)]}, nil
			}
			return l.try(ctx, c)
		}})
		cases++
		require.True(t, b.Complete)
		if b.Unexplained != nil {
			unexplained++
			require.Equal(t, models.Fail, b.Unexplained.Outcome)
			require.Empty(t, b.Causes)
		}
	})
	require.Greater(t, unexplained, cases/2)
}

func TestBlameFindsTheCauseFromRunsThatAreMadeElsewhere(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		l := newFaultyLine(t, g, 2)
		var results []models.Result
		b := l.blame(engine.BlameOptions{})
		for !b.Complete {
			require.False(t, b.Holds())
			require.NotEmpty(t, b.Next)
			for _, product := range b.Next {
				result, err := l.try(t.Context(), product)
				require.NoError(t, err)
				results = append(results, models.Result{Product: product, Outcome: result.Outcome})
			}
			g.Shuffle(len(results), func(i, j int) { results[i], results[j] = results[j], results[i] })
			b = l.blame(engine.BlameOptions{Results: results})
		}
		require.Equal(t, l.having(l.planted...), l.having(causesOf(b)...))
	})
}
