package translate_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/internal/kconfig/kconfigtest"
	"spinal/internal/kconfig/translate"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

func read(t require.TestingT, text string, isClassic bool) *models.FeatureModel {
	reader := format.Reader{Kconfig: format.KconfigOptions{
		Dialect:   format.DialectCurrent,
		LookupEnv: func(string) (string, bool) { return "", false },
	}}
	if isClassic {
		reader.Kconfig.Dialect = format.DialectClassic
	}
	m, _, err := reader.ModelFrom("Kconfig", strings.NewReader(text))
	require.NoError(t, err, text)
	return m
}

// inputs returns the symbols whose lines in a .config can matter, and the probes.
func inputs(tree *kconfig.Tree) []*kconfig.Symbol {
	return slices.DeleteFunc(slices.Clone(tree.Symbols), func(s *kconfig.Symbol) bool {
		return s.Kind == kconfig.Mode || !s.HasPrompt() && !s.IsMember() && s.Kind != kconfig.Probe
	})
}

func valuesOf(s *kconfig.Symbol) []string {
	return kconfigtest.Symbol{Type: s.Type.String()}.Values()
}

func combinations(tree *kconfig.Tree) int {
	n := 1
	for _, s := range inputs(tree) {
		n *= len(valuesOf(s))
	}
	return n
}

// unchanged lists the configurations that the evaluator leaves as they are, by trying every value for every input.
func unchanged(tree *kconfig.Tree) map[string]*evaluate.Configuration {
	found := map[string]*evaluate.Configuration{}
	var try func(settings []evaluate.Setting, left []*kconfig.Symbol)
	try = func(settings []evaluate.Setting, left []*kconfig.Symbol) {
		if len(left) > 0 {
			for _, value := range valuesOf(left[0]) {
				try(append(settings, evaluate.Setting{Symbol: left[0], Value: value}), left[1:])
			}
		} else if c, stays := evaluate.Settle(tree, slices.Clone(settings)).Stable(); stays && !lacksNumber(c) {
			var key strings.Builder
			for _, setting := range c.Settings() {
				key.WriteString(setting.Symbol.Name + "=" + setting.Value + " ")
			}
			found[key.String()] = c
		}
	}
	try(nil, inputs(tree))
	return found
}

// lacksNumber reports whether a visible number has no value though its range has one.
func lacksNumber(c *evaluate.Configuration) bool {
	return slices.ContainsFunc(c.Tree.Symbols, func(s *kconfig.Symbol) bool {
		bounds, isBounded := c.Range(s)
		hasRoom := !isBounded || bounds.Has(bounds.Least)
		return s.Type.IsNumber() && c.IsVisible(s) && hasRoom && !s.Type.Accepts(c.Written(s))
	})
}

// switches names the features of a product that stand for bools and tristates, probes included.
func switches(m *models.FeatureModel, product models.Product) string {
	k := translate.Of(m)
	var names []models.FeatureName
	for _, s := range k.Tree.Symbols {
		for _, name := range k.Features(s) {
			if s.IsSwitch() && slices.Contains(product, name) {
				names = append(names, name)
			}
		}
	}
	return fmt.Sprint(names)
}

func unmetIn(c *evaluate.Configuration) (symbols []models.FeatureName) {
	for _, s := range c.Tree.Symbols {
		if c.IsUnmet(s) {
			symbols = append(symbols, translate.On(s))
		}
	}
	return symbols
}

func symbolsOf(unmet []engine.UnmetDependency) (symbols []models.FeatureName) {
	for _, u := range unmet {
		symbols = append(symbols, u.Symbol)
	}
	return slices.Compact(symbols)
}

func sortedKeys[Key ~string](set map[Key]bool) []Key { return slices.Sorted(maps.Keys(set)) }

// maxCombinations keeps the brute force quick. Few trees have more.
const maxCombinations = 8_000

// A test is a plain one, or one case of a property.
type test interface {
	require.TestingT
	Context() context.Context
}

// holdsToEvaluator compares the products of a model with the configurations that stay unchanged, in both directions.
func holdsToEvaluator(t test, m *models.FeatureModel, text string) {
	k := translate.Of(m)
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)

	solutions, got := map[string]bool{}, map[string]bool{}
	for product, err := range prepared.AllProducts(t.Context()) {
		require.NoError(t, err)
		solutions[fmt.Sprint(product)] = true
		got[switches(m, product)] = true
		c, err := k.Configuration(m, models.Configuration{Selected: product})
		require.NoError(t, err, "%v of\n%s", product, text)
		require.False(t, lacksNumber(c), "%v of\n%s", product, text)
		require.Equal(t, unmetIn(c), symbolsOf(prepared.UnmetIn(product)), "%v of\n%s", product, text)
	}

	want, wantUnmet := map[string]bool{}, map[models.FeatureName]bool{}
	for settings, c := range unchanged(k.Tree) {
		product := k.Product(c, models.Position{})
		want[switches(m, product.Selected)] = true
		require.True(t, solutions[fmt.Sprint([]models.FeatureName(product.Selected))], "%s of\n%s", settings, text)
		for _, symbol := range unmetIn(c) {
			wantUnmet[symbol] = true
		}
	}
	require.Equal(t, sortedKeys(want), sortedKeys(got), text)

	unmet, err := prepared.UnmetDependencies(t.Context(), engine.UnmetOptions{})
	require.NoError(t, err)
	require.ElementsMatch(t, sortedKeys(wantUnmet), symbolsOf(unmet), text)
}

func TestSolutionsAreTheConfigurationsThatStayUnchanged(t *testing.T) {
	const treesPerCase = 5
	for _, isClassic := range []bool{false, true} {
		t.Run(fmt.Sprint("classic=", isClassic), func(t *testing.T) {
			t.Parallel()
			tried, skipped := 0, 0
			seeded.Check(t, func(t *rapid.T) {
				seed := kconfigtest.Seed(t)
				for n := range uint64(treesPerCase) {
					text, _ := kconfigtest.Tree(seed+n, kconfigtest.Shape{IsClassic: isClassic})
					m := read(t, text, isClassic)
					if combinations(translate.Of(m).Tree) > maxCombinations {
						skipped++
						continue
					}
					tried++
					holdsToEvaluator(t, m, text)
				}
			})
			require.Less(t, skipped, tried/10)
		})
	}
}

// Asking for a value adds features and may split classes, but changes no setting of the bools and tristates.
func TestAskedValuesKeepTheProducts(t *testing.T) {
	asked := 0
	seeded.Check(t, func(t *rapid.T) {
		isClassic := rapid.Bool().Draw(t, "classic")
		text, symbols := kconfigtest.Tree(kconfigtest.Seed(t), kconfigtest.Shape{IsClassic: isClassic})
		m := read(t, text, isClassic)
		i := slices.IndexFunc(symbols, func(s kconfigtest.Symbol) bool { return s.Name[0] == 'V' })
		if i < 0 || combinations(translate.Of(m).Tree) > maxCombinations {
			return
		}
		s := symbols[i]
		relation := rapid.SampledFrom([]string{"=", "<", ">="}).Draw(t, "relation")
		if s.Type == "string" {
			relation = "="
		}
		name := models.FeatureName(s.Name + relation + rapid.SampledFrom(s.Values()[2:4]).Draw(t, "value"))
		extended, err := translate.Ask(m, []models.FeatureName{name})
		require.NoError(t, err)
		for _, f := range append(m.Features, models.Feature{Name: name}) {
			_, isFeature := extended.Lookup(f.Name)
			require.True(t, isFeature || f.Name[0] == '$', "%s of\n%s", f.Name, text)
		}
		holdsToEvaluator(t, extended, text)
		asked++
	})
	require.Greater(t, asked, 20)
}

// These are rarer among the random trees than a quick run meets.
func TestRareChoicesAndRanges(t *testing.T) {
	const (
		modules = "config MODS\n\tbool \"modules\"\n\tmodules\nconfig A\n\ttristate \"a\"\n"
		choice  = modules + "choice\n\tprompt \"c\"\n"
	)
	for _, text := range []string{
		// Hidden members that are all y by default.
		choice + "\toptional\n\tdepends on A\nconfig C0\n\tbool \"c\"\nconfig C1\n\tbool \"c\"\nendchoice\n" +
			"config C0\n\tdefault y\nconfig C1\n\tdefault y\n",
		// A hidden member that takes the user's pick, and one that is y before another is m.
		choice + "config C0\n\ttristate \"c\" if !A\n\tdefault y\nconfig C1\n\ttristate \"c\"\nconfig C2\n\ttristate \"c\"\n" +
			"config C3\n\ttristate \"c\" if A\nendchoice\nconfig C3\n\tdefault y\nconfig C0\n\tdefault y\n",
		// A select by a member with two definitions, whose conditions are met before the mode is.
		"config T\n\tbool\n\tdepends on !C0\n" + choice + "\toptional\nconfig C0\n\tbool \"c\"\n\tdepends on !A\n\tselect T\n" +
			"endchoice\nconfig C0\n\tdefault n\n",
		// A range that is empty for want of a bound, and one that is empty between two numbers.
		modules + "config LAST\n\tint \"last\"\n\tdepends on A\nconfig N\n\tint \"n\"\n\trange 2 LAST\n\tdefault 3\n" +
			"config B\n\tdef_bool N < 2\n",
		// A number that takes its default from a transitional one.
		"config OLD\n\tint\n\ttransitional\nconfig N\n\tint \"n\" if B\n\tdefault OLD\nconfig B\n\tbool \"b\"\n" +
			"config C\n\tdef_bool N > 1\n",
		// Numbers that bound each other.
		"config LOW\n\tint \"low\"\n\trange 0 HIGH\n\tdefault 1\nconfig HIGH\n\tint \"high\"\n\trange LOW 3\n\tdefault 2\n" +
			"config B\n\tdef_bool LOW = 3\nconfig C\n\tdef_bool HIGH < 3\n",
	} {
		holdsToEvaluator(t, read(t, text, true), text)
		if !strings.Contains(text, "choice") {
			holdsToEvaluator(t, read(t, text, false), text)
		}
	}
}
