package format

import (
	"errors"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/models"
	"spinal/models/internal/text"
)

var extensions = map[Format]string{UVL: ".uvl", DIMACS: ".dimacs", XML: ".xml", IOFTS: ".iofts", DOT: ".dot", Aldebaran: ".aut"}

func parse(format Format, data []byte) (*models.FeatureModel, *models.Behaviour, error) {
	f, err := text.Decode("model"+extensions[format], slices.Clone(data))
	if err != nil {
		return nil, nil, err
	}
	return (&Reader{open: func(string) (*text.File, error) { return nil, errors.New("no other files") }}).parse(f, true)
}

// meaning stands for a formula by its values on some products.
func meaning(f *models.Formula) (values uint32) {
	for product := range 32 {
		if f.Holds(func(name models.FeatureName) bool {
			h := fnv.New32()
			fmt.Fprint(h, product, name, product)
			return h.Sum32()>>9&1 == 1
		}) {
			values |= 1 << product
		}
	}
	return values
}

// requireSameBehaviour allows states to be numbered differently, and constraints to be joined.
func requireSameBehaviour(t require.TestingT, want *models.Behaviour, format Format) {
	data, err := Writer{}.Behaviour(want, format)
	if err != nil {
		return // .iofts needs directions, and .aut cannot spell every name
	}
	_, got, err := parse(format, data)
	require.NoError(t, err, string(data))
	flat := func(b *models.Behaviour) (facts []string) {
		if format == Aldebaran {
			for _, tr := range b.Transitions {
				facts = append(facts, fmt.Sprint(tr.From == b.Initial, tr.Action.Kind, tr.Action, tr.From == tr.To))
			}
			return facts
		}
		for _, tr := range b.Transitions {
			facts = append(facts, fmt.Sprintf("%q %q %d %q %s", b.States[tr.From], b.States[tr.To], tr.Action.Kind, tr.Action, tr.Guard))
		}
		var constraints []*models.Formula
		for _, c := range b.Constraints {
			constraints = append(constraints, c.Formula)
		}
		declared := slices.SortedStableFunc(slices.Values(b.Declared), func(a, b models.Action) int { return int(a.Kind) - int(b.Kind) })
		return append(facts, fmt.Sprintf("%q %q %q %x", b.States[b.Initial], slices.Sorted(slices.Values(b.States)), declared, meaning(models.And(constraints...))))
	}
	require.Equal(t, flat(want), flat(got), string(data))
	if format != Aldebaran && len(want.Features.Features) > 0 {
		require.Equal(t, describe(want.Features), describe(got.Features))
	}
}

// requireStable checks that a feature model keeps its names, and that what is written reads back
// as something that is written the same again.
func requireStable(t require.TestingT, m *models.FeatureModel, format Format) {
	renamed := map[models.Position]bool{}
	first, err := Writer{Warn: func(w *models.Error) { renamed[w.Position] = true }}.FeatureModel(m, format)
	require.NoError(t, err)
	again, _, err := parse(format, first)
	require.NoError(t, err, string(first))
	for _, f := range m.Features {
		_, kept := again.Lookup(f.Name)
		require.True(t, kept || renamed[f.Position], "%q in %s", f.Name, first)
	}
	second, err := Writer{}.FeatureModel(again, format)
	require.NoError(t, err)
	require.Equal(t, strings.ReplaceAll(string(first), "$ ", " "), strings.ReplaceAll(string(second), "$ ", " "))
}

func fuzz(f *testing.F, format Format, marker string) {
	for _, sample := range samples {
		if sample.format == format && strings.Contains(sample.content, marker) {
			f.Add([]byte(sample.content))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		const maxFeatures = 10_000 // a short header can ask for millions, which is only slow
		switch m, b, err := parse(format, data); {
		case err != nil:
			_, placed := errors.AsType[*models.Error](err)
			require.True(t, placed, "%v", err)
		case b != nil:
			for _, format := range []Format{IOFTS, DOT, Aldebaran} {
				requireSameBehaviour(t, b, format)
			}
		case len(m.Features) <= maxFeatures:
			requireStable(t, m, UVL)
			requireStable(t, m, DIMACS)
		}
	})
}

func FuzzUVL(f *testing.F)        { fuzz(f, UVL, "") }
func FuzzDIMACS(f *testing.F)     { fuzz(f, DIMACS, "") }
func FuzzFeatureIDE(f *testing.F) { fuzz(f, XML, "<featureModel>") }
func FuzzSXFM(f *testing.F)       { fuzz(f, XML, "<feature_model>") }
func FuzzVIBeS(f *testing.F)      { fuzz(f, XML, "fts") }
func FuzzIOFTS(f *testing.F)      { fuzz(f, IOFTS, "") }
func FuzzDOT(f *testing.F)        { fuzz(f, DOT, "") }
func FuzzAldebaran(f *testing.F)  { fuzz(f, Aldebaran, "") }

func TestAnyNamesReadBack(t *testing.T) {
	names := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom([]rune("e\"\\ |&;amp?!nl#\n"))),
		rapid.SampledFrom([]string{"tau", "delta", "-", "i", "QUIESCENCE", "FeatureModel", "__start0", "true", "or", "features", "&amp;", `e"x"`}))
	rapid.Check(t, func(t *rapid.T) {
		b := &models.Behaviour{Features: &models.FeatureModel{}}
		for _, name := range rapid.SliceOfNDistinct(names, 2, 3, rapid.ID).Draw(t, "names") {
			id, _ := b.Features.Add(models.Feature{Name: models.FeatureName(name), Position: models.Position{Line: len(b.States) + 1}})
			action := models.Action{Kind: models.ActionKind(rapid.IntRange(0, 2).Draw(t, "kind")), Name: name}
			b.States, b.Declared = append(b.States, models.StateName(name)), append(b.Declared, models.Action{Name: name})
			b.Transitions = append(b.Transitions, models.Transition{To: models.StateID(id), Action: action, Guard: models.Not(models.Selected(models.FeatureName(name)))})
		}
		b.Constraints = []models.Constraint{{Formula: b.Transitions[0].Guard}}
		for _, format := range []Format{IOFTS, DOT, Aldebaran} {
			requireSameBehaviour(t, b, format)
		}
		requireStable(t, b.Products(), UVL)
		requireStable(t, b.Products(), DIMACS)
	})
}
