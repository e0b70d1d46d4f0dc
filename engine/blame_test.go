package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
	"spinal/models/format"
)

type tryFunc = func(context.Context, models.Configuration) (models.Result, error)

func failingWith(causes ...engine.Interaction) tryFunc {
	return func(_ context.Context, c models.Configuration) (models.Result, error) {
		isOn := func(name models.FeatureName) bool { return slices.Contains(c.Selected, name) }
		if slices.ContainsFunc(causes, func(cause engine.Interaction) bool { return cause.Formula().Holds(isOn) }) {
			return models.Result{Outcome: models.Fail}, nil
		}
		return models.Result{Outcome: models.Pass}, nil
	}
}

func skippingWith(skipped engine.Interaction, others tryFunc) tryFunc {
	return func(ctx context.Context, c models.Configuration) (models.Result, error) {
		if result, _ := failingWith(skipped)(ctx, c); result.Outcome == models.Fail {
			return models.Result{Outcome: models.Skip}, nil
		}
		return others(ctx, c)
	}
}

func causesOf(b *engine.Blame) (interactions []engine.Interaction) {
	for _, cause := range b.Causes {
		interactions = append(interactions, cause.Interaction)
	}
	return interactions
}

func withoutRules(t *testing.T, n int) *engine.FeatureModel {
	prepared, err := engine.Prepare(featuretest.FlatModel(n))
	require.NoError(t, err)
	return prepared
}

func blamed(t *testing.T, m *engine.FeatureModel, options engine.BlameOptions) *engine.Blame {
	b, err := m.Blame(t.Context(), options)
	require.NoError(t, err)
	return b
}

func TestBlameTakesFewRunsAmongManyFeatures(t *testing.T) {
	const features = 150
	m := withoutRules(t, features)
	clean := blamed(t, m, engine.BlameOptions{Try: failingWith()})
	require.True(t, clean.Holds())
	var sample []models.Configuration
	for _, result := range clean.Results {
		sample = append(sample, result.Product)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, sizes := range [][]int{{1}, {2}, {3}, {1, 2}, {2, 2}} {
		product := sample[random.IntN(len(sample))].Selected // all causes are in this one
		unused := random.Perm(features)
		budget := len(sample)
		var planted []engine.Interaction
		for _, size := range sizes {
			cause := engine.Interaction{}
			for _, f := range unused[:size] {
				name := models.FeatureName(fmt.Sprint("F", f))
				cause[name] = slices.Contains(product, name)
			}
			unused = unused[size:]
			planted = append(planted, cause)
			budget += 10 + 20*size
		}
		b := blamed(t, m, engine.BlameOptions{Products: sample, Try: failingWith(planted...)})
		require.ElementsMatch(t, planted, causesOf(b))
		require.LessOrEqual(t, b.Runs, budget)
	}
}

func TestBlameNamesTheShortestAndPlainestOfEqualInteractions(t *testing.T) {
	const uvl = `features
	R
		optional
			Group {abstract}
				mandatory
					Parent
						optional
							Child
		alternative
			Slow
			Fast
`
	model, err := (&format.Reader{Stdin: strings.NewReader(uvl)}).FeatureModel(format.StdinPath)
	require.NoError(t, err)
	m, err := engine.Prepare(model)
	require.NoError(t, err)
	for want, planted := range map[string]engine.Interaction{
		"Child":         {"R": true, "Parent": true, "Child": true},
		"Fast & Parent": {"Group": true, "Slow": false},
		"true":          {"R": true},
	} {
		b := blamed(t, m, engine.BlameOptions{Try: failingWith(planted)})
		require.Len(t, b.Causes, 1)
		require.Equal(t, want, b.Causes[0].Interaction.Formula().String())
	}
}

func TestBlameTellsTwoCausesFromWhatTheyShare(t *testing.T) {
	planted := []engine.Interaction{{"F0": true, "F1": true}, {"F0": true, "F2": false}}
	for seed := range uint64(20) {
		b := blamed(t, withoutRules(t, 15), engine.BlameOptions{Try: failingWith(planted...), Seed: seed})
		require.ElementsMatch(t, planted, causesOf(b))
	}
}

func TestBlameFindsACauseUnderABudget(t *testing.T) {
	text := "features\n R\n  optional\n"
	for i := range 50 {
		text += fmt.Sprintf("   F%d {price %d}\n", i, 1+i*37%99)
	}
	m, _, err := new(format.Reader).ModelFrom("parts.uvl", strings.NewReader(text+"constraints\n sum(price) <= 900\n"))
	require.NoError(t, err)
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)
	planted := engine.Interaction{"F3": true, "F17": true}
	b := blamed(t, prepared, engine.BlameOptions{Try: failingWith(planted)})
	require.Equal(t, []engine.Interaction{planted}, causesOf(b))
}

func TestBlameSeesThatAFeatureNeedsSeveralOthers(t *testing.T) {
	planted := []engine.Interaction{{"F0": true, "F1": false}, {"F0": true, "F2": false}, {"F0": true, "F3": false}}
	b := blamed(t, withoutRules(t, 15), engine.BlameOptions{Try: failingWith(planted...)})
	require.ElementsMatch(t, planted, causesOf(b))
}

// Only one product in eight with the shared part passes, and its pairs with other features all fail.
func TestBlameTellsThreeCausesOfMixedSignsFromWhatTheyShare(t *testing.T) {
	for _, planted := range [][]engine.Interaction{
		{{"F0": false}, {"F1": true}, {"F2": true}},
		{{"F0": false}, {"F1": false}, {"F2": true}},
		{{"F0": true, "F1": true}, {"F0": true, "F2": true}, {"F0": true, "F3": false}},
	} {
		for seed := range uint64(30) {
			b := blamed(t, withoutRules(t, 8), engine.BlameOptions{Try: failingWith(planted...), Seed: seed})
			require.ElementsMatch(t, planted, causesOf(b))
		}
	}
}

func TestBlameNamesNoCauseThatIsTooLarge(t *testing.T) {
	triple := engine.Interaction{"F0": true, "F1": true, "F2": true}
	products := []models.Configuration{{Selected: models.Product{"F0", "F1", "F2"}}}
	b := blamed(t, withoutRules(t, 12), engine.BlameOptions{Products: products, Try: failingWith(triple), Wise: 2})
	require.NotNil(t, b.Unexplained)
	require.Empty(t, b.Causes)
}

func TestBlameSeesThroughOneFlukeInOneRun(t *testing.T) {
	runs := 0
	b := blamed(t, withoutRules(t, 30), engine.BlameOptions{
		Try: func(context.Context, models.Configuration) (models.Result, error) {
			if runs++; runs == 1 {
				return models.Result{Outcome: models.Fail}, nil
			}
			return models.Result{Outcome: models.Pass}, nil
		},
	})
	require.False(t, b.Holds())
	require.Equal(t, &b.Results[0], b.Unexplained)
	require.Equal(t, blamed(t, withoutRules(t, 30), engine.BlameOptions{Try: failingWith()}).Runs+1, b.Runs)
}

func TestBlameLearnsWhichProductsAreSkipped(t *testing.T) {
	cause := engine.Interaction{"F0": true, "F1": false}
	try := skippingWith(engine.Interaction{"F2": false}, failingWith(cause))
	products := []models.Configuration{{Selected: models.Product{"F0", "F2", "F3"}}}
	b := blamed(t, withoutRules(t, 20), engine.BlameOptions{Products: products, Try: try})
	require.True(t, b.Complete)
	require.Equal(t, []engine.Interaction{{"F2": false}}, b.Untestable)
	require.Equal(t, []engine.Interaction{cause}, causesOf(b))
}

func TestBlameGivesUpIfAllFurtherRunsAreSkipped(t *testing.T) {
	m := withoutRules(t, 20)
	cause := engine.Interaction{"F0": true, "F1": true}
	sample := blamed(t, m, engine.BlameOptions{Try: failingWith(cause), ProductsOnly: true})
	b := blamed(t, m, engine.BlameOptions{Results: sample.Results, Try: skippingWith(engine.Interaction{}, nil)})
	require.False(t, b.Complete)
	require.Empty(t, b.Causes)
	require.Contains(t, b.Candidates, cause)
	require.NotEmpty(t, b.Next)
}

func TestASkippedRunHidesNoCause(t *testing.T) {
	cause := engine.Interaction{"F0": true, "F1": true}
	results := []models.Result{
		{Outcome: models.Pass},
		{Outcome: models.Skip, Product: models.Configuration{Selected: models.Product{"F0", "F1"}}},
	}
	options := engine.BlameOptions{Results: results, Products: []models.Configuration{results[0].Product}}
	require.False(t, blamed(t, withoutRules(t, 6), options).Holds())
	options.Try = failingWith(cause)
	require.Equal(t, []engine.Interaction{cause}, causesOf(blamed(t, withoutRules(t, 6), options)))
}

func TestNothingHoldsIfEveryRunIsSkipped(t *testing.T) {
	b := blamed(t, withoutRules(t, 5), engine.BlameOptions{Try: skippingWith(engine.Interaction{}, nil)})
	require.True(t, b.Complete)
	require.False(t, b.Holds())
	require.Equal(t, b.Runs, b.Skipped)
}

func TestBlameCanBeStoppedAfterAnyRunAndGoOn(t *testing.T) {
	m := withoutRules(t, 10)
	cause := engine.Interaction{"F3": true, "F7": false}
	whole := blamed(t, m, engine.BlameOptions{Try: failingWith(cause)})
	for stopAt := 1; stopAt < whole.Runs; stopAt++ {
		ctx, cancel := context.WithCancel(t.Context())
		var saved []models.Result
		b, err := m.Blame(ctx, engine.BlameOptions{Try: failingWith(cause), Save: func(all []models.Result) error {
			if saved = all; len(all) == stopAt {
				cancel()
			}
			return nil
		}})
		cancel()
		require.ErrorIs(t, err, context.Canceled)
		require.False(t, b.Complete || b.Holds())
		require.Equal(t, whole.Results[:stopAt], saved)
		require.Subset(t, []engine.Interaction{cause}, causesOf(b))

		b = blamed(t, m, engine.BlameOptions{Try: failingWith(cause), Results: saved})
		require.Equal(t, []engine.Interaction{cause}, causesOf(b))
	}
	require.Zero(t, blamed(t, m, engine.BlameOptions{Try: failingWith(cause), Results: whole.Results}).Runs)
}

func TestBlameEndsWhenResultsCannotBeSaved(t *testing.T) {
	full := errors.New("the disk is full")
	options := engine.BlameOptions{Try: failingWith(), Save: func([]models.Result) error { return full }}
	b, err := withoutRules(t, 5).Blame(t.Context(), options)
	require.ErrorIs(t, err, full)
	require.Equal(t, 1, b.Runs)
	require.False(t, b.Holds())
}

func TestBlameLeavesOffTheFeaturesThatAreNotShown(t *testing.T) {
	model, err := featuretest.FlatModel(8).Only("F0", "F1", "F2", "F3")
	require.NoError(t, err)
	m, err := engine.Prepare(model)
	require.NoError(t, err)
	cause := engine.Interaction{"F0": true, "F1": false}
	b := blamed(t, m, engine.BlameOptions{Try: failingWith(cause, engine.Interaction{"F6": true})})
	require.Equal(t, []engine.Interaction{cause}, causesOf(b))
}

func TestBlameKeepsTheDefaultsOfTheFeaturesThatAreNotShown(t *testing.T) {
	const cache = "A:BOOL=OFF\nB:BOOL=ON\nC:BOOL=ON\nD:BOOL=OFF\n"
	model, _, err := new(format.Reader).ModelFrom("CMakeCache.txt", strings.NewReader(cache))
	require.NoError(t, err)
	model, err = model.Only("A", "B")
	require.NoError(t, err)
	m, err := engine.Prepare(model)
	require.NoError(t, err)
	cause := engine.Interaction{"A": true, "B": false}
	for _, products := range [][]models.Configuration{nil, {{Selected: models.Product{"A"}}}} {
		b := blamed(t, m, engine.BlameOptions{Try: failingWith(cause), Products: products})
		require.Equal(t, []engine.Interaction{cause}, causesOf(b))
		for _, result := range b.Results {
			require.Contains(t, result.Product.Selected, models.FeatureName("C"))
			require.NotContains(t, result.Product.Selected, models.FeatureName("D"))
		}
	}
}

func TestBlameRefusesBadOptions(t *testing.T) {
	at := models.Position{File: "runs.csv", Line: 3}
	onlyF0 := models.Constraint{Formula: models.Selected("F0")}
	for want, options := range map[string]engine.BlameOptions{
		"a cause has 1 to 3 features, not 4": {Wise: 4},
		"runs.csv:3: expected pass, fail or skip": {
			Results: []models.Result{{Product: models.Configuration{Position: at}}},
		},
		"runs.csv:3: unknown feature": {
			Products: []models.Configuration{{Selected: models.Product{"G"}, Position: at}},
		},
		"runs.csv: none of these products is in scope": {
			Products: []models.Configuration{{Deselected: models.Product{"F0"}, Position: at}},
		},
	} {
		_, err := withoutRules(t, 3).Blame(t.Context(), options, onlyF0)
		require.ErrorContains(t, err, want)
	}
}
