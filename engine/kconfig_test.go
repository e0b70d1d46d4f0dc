package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func kconfigTree(t *testing.T, text string) (*models.FeatureModel, *engine.FeatureModel) {
	t.Helper()
	m, _, err := new(format.Reader).ModelFrom("Kconfig", strings.NewReader(text))
	require.NoError(t, err)
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)
	return m, prepared
}

func placesOf(symbols []models.Feature) string {
	var places []string
	for _, s := range symbols {
		places = append(places, fmt.Sprint(s.Name, ":", s.Position.Line))
	}
	return strings.Join(places, " ")
}

const deadEnds = `config ALWAYS
	def_bool y
config A
	bool "a"
	select B
config B
	bool "b"
config TORN
	bool "torn"
	depends on A && !B
config FOREIGN
	bool "foreign"
	depends on ARM || UNSET
if FOREIGN
config BELOW
	tristate "below"
endif
config FAR_BELOW
	def_bool A && BELOW = y
config UNSET
	bool
config RIVAL
	bool "rival" if !ALWAYS
config SIZE
	int
	default 4
config LARGE
	bool "large"
	depends on SIZE > 4
config ONLY_SELECTED
	bool
config DENIED
	bool "denied"
	depends on !ALWAYS && ALWAYS
	select ONLY_SELECTED
config COMPARED
	bool "compared"
	depends on B && UNSET >= B
`

func TestDeadSymbolsAreGroupedByTheirCause(t *testing.T) {
	_, prepared := kconfigTree(t, deadEnds)
	causes := func(m *engine.FeatureModel, where ...models.Constraint) (rows []string) {
		analysis, err := m.Analyze(t.Context(), where...)
		require.NoError(t, err)
		for _, c := range analysis.DeadCauses {
			rows = append(rows, fmt.Sprintf("%s %s: %s", c.Kind, c.Culprit, placesOf(c.Symbols)))
		}
		return rows
	}
	assert.Equal(t, []string{
		"contradictory : TORN:8 DENIED:32",
		"undefined ARM: FOREIGN:13",
		"needs dead FOREIGN: BELOW:14 FAR_BELOW:19",
		"needs dead DENIED: ONLY_SELECTED:35",
		"needs dead UNSET: COMPARED:38",
		"needs off ALWAYS: RIVAL:23",
		"never true : LARGE:29",
		"never set : UNSET:20",
	}, causes(prepared))

	few, err := prepared.Only("A", "B", "FAR_BELOW")
	require.NoError(t, err)
	assert.Equal(t, []string{"needs dead FOREIGN: FAR_BELOW:19"}, causes(few))
	assert.Contains(t, causes(few, models.Constraint{Formula: models.Not(models.Selected("B"))}), "in scope : A:3 B:6")
}

func TestAnExplanationQuotesTheLines(t *testing.T) {
	_, prepared := kconfigTree(t, deadEnds)
	for name, want := range map[models.FeatureName][]string{
		"TORN":   {"5 A: select B", "10 TORN: depends on A && !B"},
		"ALWAYS": {"2 ALWAYS: def_bool y"},
		"RIVAL":  {"2 ALWAYS: def_bool y", `23 RIVAL is on only through: bool "rival" if !ALWAYS`},
		"LARGE":  {"24 SIZE has one value, and can only be: SIZE<=4", "29 LARGE: depends on SIZE > 4"},
		"BELOW": {
			"13 FOREIGN: depends on ARM || UNSET",
			"14 BELOW: if FOREIGN",
			"20 UNSET has no prompt and no default, and nothing selects it",
		},
	} {
		explanation, err := prepared.ExplainFeature(t.Context(), name)
		require.NoError(t, err)
		var got []string
		for _, reason := range explanation.Reasons {
			got = append(got, fmt.Sprint(reason.Position.Line, " ", reason.Text))
		}
		assert.Equal(t, want, got)
	}
}

func TestUnmetDependenciesComeWithAnExample(t *testing.T) {
	_, prepared := kconfigTree(t, `config MODULES
	def_bool y
	modules
config BUS
	tristate "bus"
config CHIP
	tristate
	depends on BUS
config CAREFUL
	tristate "careful"
	depends on BUS
	select CHIP
config BUILT_IN
	bool "built in"
	depends on BUS
	select CHIP if BUS != n
config TOO_FAR
	tristate "too far"
	depends on BUS != n
	select CHIP
config CARELESS
	bool "careless"
	select CHIP
`)
	unmet, err := prepared.UnmetDependencies(t.Context(), engine.UnmetOptions{Examples: true})
	require.NoError(t, err)
	careless := engine.UnmetDependency{Symbol: "CHIP", SelectedBy: "CARELESS", Position: models.Position{File: "Kconfig", Line: 23}}
	require.Len(t, unmet, 2)
	assert.Equal(t, careless, unmet[1])
	assert.Equal(t, models.Product{"MODULES", "BUS", "BUS=m", "CHIP", "TOO_FAR"}, unmet[0].Example)
	assert.Equal(t, []engine.UnmetDependency{careless}, prepared.UnmetIn(models.Product{"MODULES", "CHIP", "CARELESS"}))

	withoutBus := models.Constraint{Formula: models.Not(models.Selected("BUS"))}
	unmet, err = prepared.UnmetDependencies(t.Context(), engine.UnmetOptions{}, withoutBus)
	require.NoError(t, err)
	assert.Equal(t, []engine.UnmetDependency{careless}, unmet)

	one, err := prepared.Only("CARELESS")
	require.NoError(t, err)
	unmet, err = one.UnmetDependencies(t.Context(), engine.UnmetOptions{})
	require.NoError(t, err)
	assert.Equal(t, []engine.UnmetDependency{careless}, unmet)
}

func TestDiffNamesTheSymbolsWhoseRulesChanged(t *testing.T) {
	const older = "config N\n\tint \"n\"\nconfig A\n\tbool \"a\"\n\tdepends on N > 4 && B\n\tdefault y\nconfig B\n\tbool \"b\"\n"
	_, before := kconfigTree(t, older)
	for _, c := range []struct {
		from, to, changed string
		relation          engine.EditKind
	}{
		{"\"a\"\n\tdepends on N > 4 && B", "\"other\"\n\tdepends on B\n\tdepends on N > 4", "", engine.EditSame},
		{"\tdefault y\n", "", "A:6", engine.EditSame},
		{"N > 4", "N >= 5", "A:5", engine.EditSame},
		{"N > 4", "N > 8", "A:5", engine.EditSpecialisation},
		{"\"b\"\n", "\"b\"\n\tdepends on N != 0\n", "B:9", engine.EditSpecialisation},
		{" && B", "", "A:5", engine.EditGeneralisation},
	} {
		_, after := kconfigTree(t, strings.Replace(older, c.from, c.to, 1))
		edit, err := before.Diff(t.Context(), after)
		require.NoError(t, err)
		assert.Equal(t, c.changed, placesOf(edit.ChangedSymbols), c.to)
		assert.Equal(t, c.relation, edit.Relation, c.to)
		assert.Empty(t, append(edit.AddedFeatures, edit.RemovedFeatures...), c.to)
	}
}

func TestLargeChoicesAndConversionsKeepTheCount(t *testing.T) {
	const members = 200
	var text strings.Builder
	text.WriteString("config A\n\tbool \"a\"\nchoice\n\tprompt \"c\"\n\tdepends on A\n")
	for i := range members {
		fmt.Fprintf(&text, "config C%d\n\tbool \"c\"\n", i)
	}
	m, _ := kconfigTree(t, text.String()+"endchoice\n")
	for name, kind := range map[string]format.Format{"m.uvl": format.UVL, "m.xml": format.XML, "m.cnf": format.DIMACS} {
		data, err := format.Writer{}.FeatureModel(m, kind)
		require.NoError(t, err)
		converted, _, err := new(format.Reader).ModelFrom(name, strings.NewReader(string(data)))
		require.NoError(t, err)
		n, err := engine.Count(t.Context(), converted)
		require.NoError(t, err)
		assert.EqualValues(t, members+1, n.Int64(), name)
	}
}

func TestTheRestOfASampledProductIsNearTheDefaultsAndHasNoUnmetDependency(t *testing.T) {
	_, prepared := kconfigTree(t, `config USUAL
	bool "usual"
	default y
config RARE
	bool "rare"
config BUS
	bool "bus"
config CHIP
	bool
	depends on BUS
config DRIVER
	bool "driver"
	select CHIP
`)
	driver, err := prepared.Only("DRIVER")
	require.NoError(t, err)
	kept := models.Configuration{Selected: models.Product{"RARE"}, Deselected: models.Product{"DRIVER"}}
	sample, err := driver.Sample(t.Context(), engine.SampleOptions{Keep: []models.Configuration{kept}})
	require.NoError(t, err)
	assert.Equal(t, [][]models.FeatureName{{"RARE"}, {"USUAL", "BUS", "CHIP", "DRIVER"}}, slices.Collect(sample.Products()))
}
