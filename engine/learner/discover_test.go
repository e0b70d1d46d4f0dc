package learner

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/programs/sessiontest"
	"spinal/engine/runner"
	"spinal/models"
)

var press = []models.Action{{Kind: models.Input, Name: "press"}}

func TestALineIsDiscovered(t *testing.T) {
	bells := sessiontest.ReadBells(t)
	source := sessiontest.Bells(sessiontest.Answering("clang"))
	result, err := newDiscoverer(t.Context(), offering(bells.Features, press), source, Options{}, nil).learnAll()
	require.NoError(t, err)
	require.Len(t, result.Products, 2)
	for _, pair := range [][2]*models.Behaviour{{bells, result.Model}, {result.Model, bells}} {
		report, err := engine.Check(t.Context(), pair[0], pair[1], onlyFull)
		require.NoError(t, err)
		require.Equal(t, engine.Holds, report.Outcome())
	}
	require.Zero(t, source.Unclosed.Load())
}

func TestEachConditionGetsAProductThatDiffersInIt(t *testing.T) {
	var b models.FeatureModelBuilder
	b.Free("a", "b", "c", "unused")
	features, err := b.Build()
	require.NoError(t, err)
	a := models.Selected("a")
	conditions := []*models.Formula{a, models.Not(a), models.And(models.Selected("b"), models.Selected("c"))}
	l := newDiscoverer(t.Context(), offering(features, press), &sessiontest.Source{}, Options{}, conditions)
	var products []string
	for _, p := range l.products {
		products = append(products, p.product.String())
	}
	require.Equal(t, []string{"", "a", "b,c"}, products)
}

func TestDiscoveringNeedsInputs(t *testing.T) {
	_, err := Discover(t.Context(), nil, runner.Target{Command: []string{"never"}}, Options{})
	require.ErrorIs(t, err, ErrNoInputs)
}

func TestALongBodyIsOneAnswer(t *testing.T) {
	body := slices.Repeat([]string{"<p>", "text", "</p>"}, 5000)
	source := &sessiontest.Source{Start: func(models.Product) sessiontest.Instance {
		return sessiontest.Answering(body...)
	}}
	result, err := newDiscoverer(t.Context(), offering(nil, press), source, Options{Walks: 1}, nil).learnAll()
	require.NoError(t, err)
	require.Len(t, result.Model.Transitions, 1+len(body))
}

func TestLongBodiesAreShownWhereTheyDiffer(t *testing.T) {
	lines := slices.Repeat([]string{"same"}, 1000)
	starts := 0
	source := &sessiontest.Source{Start: func(models.Product) sessiontest.Instance {
		starts++
		return sessiontest.Answering(slices.Concat(lines, []string{fmt.Sprint("id", starts)}, lines)...)
	}}
	_, err := newDiscoverer(t.Context(), offering(nil, press), source, Options{}, nil).learnAll()
	require.ErrorIs(t, err, ErrUnlearnable)
	const run = `\n  \?press … !same !id\d !same !same !same …`
	require.Regexp(t, "gave"+run+`\nand`+run+"$", err)
}
