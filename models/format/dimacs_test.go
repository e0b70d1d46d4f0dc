package format

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestWeightsAreRefused(t *testing.T) {
	for _, line := range []string{
		"c p weight 1 0.3 0", "c p weight -1 1/3 0", "c  p\tweight 2 1e-3", "c p weight 1 0 0",
		"c p weight 1 2.0 - 0.5i 0", "c p weight 1 0.3 0 for A", "w 1 0.3", "c w 1 0.3", "c weights 0.5 0.5 1 1",
		"c t wmc", "c t pwmc", "c MUST MULTIPLY BY 2**3",
		"c p weight 1 0.3 # x", "c p weight 1 inf 0", "c p weight -1", "c p weight 1,0.3",
	} {
		_, _, err := readModel(t, "m", "p cnf 2 1\n1 2 0\n"+line+"\n")
		require.ErrorContains(t, err, "m:3:1: weights are not supported", line)
	}
	_, _, err := readModel(t, "m", "c\np wcnf 2 1 9\n3 1 2 0\n")
	require.ErrorContains(t, err, "m:2:1: weights are not supported")
}

func TestProjectionsAddUpAndAreWrittenBack(t *testing.T) {
	for lines, want := range map[string][]models.FeatureID{
		"c p show 2 1 0":          {0, 1},
		"c p show 0":              {},
		"c ind 1 2 0\nc ind 2 0":  {0, 1},
		"c ind 3\nc p show 1 0":   {0, 2},
		"vp 3 0":                  {2},
		"c t pmc\nc p show 1 0":   {0},
		"c p show 1 0 is enough.": {0},
	} {
		m, _, err := readModel(t, "m", "p cnf 3 1\n"+lines+"\n1 2 0\n")
		require.NoError(t, err, lines)
		require.Equal(t, want, m.With().Shown(), lines)

		written, err := Writer{}.FeatureModel(m, DIMACS)
		require.NoError(t, err)
		again, _, err := readModel(t, "m", string(written))
		require.NoError(t, err)
		require.Equal(t, want, again.Shown(), lines)

		for _, format := range []Format{UVL, XML} {
			_, err = Writer{}.FeatureModel(m, format)
			require.ErrorContains(t, err, "cannot hold a projection")
		}
	}
}

func TestMarkedVariablesAreAbstractAndStayMarked(t *testing.T) {
	const file = "c 1 A\nc 2$ t\np cnf 2 1\n1 2 0\n"
	m, _, err := readModel(t, "m", file)
	require.NoError(t, err)
	require.Equal(t, []models.FeatureName{"A"}, m.Concrete())
	written, err := Writer{}.FeatureModel(m, DIMACS)
	require.NoError(t, err)
	require.Equal(t, file, string(written))
}

func TestBadProjectionsAreRefused(t *testing.T) {
	for lines, want := range map[string]string{
		"c t pmc":                "m:2:1: this line announces a projection, but no line",
		"c ind 1 0\nc ind 2 4 0": "m:3:1: expected a variable up to the 3 that the header announces, found 4",
		"c p show 1,2 0":         `m:2:1: expected a variable or 0 in this projection, found "1,2"`,
		"c p show 1 2 3 # x":     `m:2:1: expected a variable or 0 in this projection, found "#"`,
		"c p show 99999999999 0": "m:2:1: expected a variable or 0",
		"c ind 1 99999999999 0":  "m:2:1: expected a variable or 0",
		"vp one":                 `m:2:1: expected a literal or 0, found "vp"`,
	} {
		_, _, err := readModel(t, "m", "p cnf 3 1\n"+lines+"\n1 2 0\n")
		require.ErrorContains(t, err, want, lines)
	}
}

func TestLinesThatChangeNoCountAreRead(t *testing.T) {
	for _, start := range []string{
		"c p show 1 2 3 0\np cnf 3 1", "c t pmc\nc ind 3 0\np cnf 3 1\nc ind 2 1 1 0", "p pcnf 3 1 3\nvp 1 2 3 0",
		"c t mc\nc MUST MULTIPLY BY 1\np cnf 3 1",
		"c independent 1 2 0\nc ind 2 is an index\nc p show must go on\nc p weight of a car\np cnf 3 1",
		"c w 1 is low\nc weights are not used\nc t wmc is not meant\nc w 1\nc ind\np cnf 3 1",
	} {
		m, warnings, err := readModel(t, "m", start+"\n1 2 0\n")
		require.NoError(t, err, start)
		require.Empty(t, warnings)
		require.False(t, m.Projected())
		require.Equal(t, "1; 2; 3; 1 | 2", describe(m))
	}
}

func TestTheLastClauseMayLackItsZero(t *testing.T) {
	m, warnings, err := readModel(t, "m", "p cnf 2 2\n1 0\n-1 2")
	require.NoError(t, err)
	require.Equal(t, "1; 2; 1; !1 | 2", describe(m))
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], "m:3:1: the last clause does not end in 0")
}

const kconfigTypes = `c 1 CONFIG_A bool
c 2 CONFIG_B nonbool "a b"
c 3 CONFIG_C choice_bool
c 4 D tristate
c 5 D
c 6 CONFIG_E bool
c 7 CONFIG_E hidden_bool
c 8 Eco mode
p cnf 8 1
-1 2 0
`

func TestAKconfigTypeMayBeLeftOut(t *testing.T) {
	m, _, err := readModel(t, "m", kconfigTypes)
	require.NoError(t, err)
	for name, want := range map[models.FeatureName]models.FeatureName{
		"CONFIG_A": "CONFIG_A bool", "CONFIG_A bool": "CONFIG_A bool", "CONFIG_B": `CONFIG_B nonbool "a b"`,
		"CONFIG_C": "CONFIG_C choice_bool", "D": "D", "D tristate": "D tristate",
	} {
		id, err := m.With().Resolve(name, models.Position{})
		require.NoError(t, err)
		require.Equal(t, want, m.Features[id].Name)
	}
	for name, want := range map[models.FeatureName]string{
		"CONFIG_E": `the name CONFIG_E could mean "CONFIG_E bool" or "CONFIG_E hidden_bool"; write it in full`,
		"CONFIG_a": "unknown feature CONFIG_a; did you mean CONFIG_A?",
		"Eco":      "unknown feature Eco",
	} {
		_, err := m.Resolve(name, models.Position{})
		require.EqualError(t, err, want)
	}
}

func TestAConfigurationMayLeaveOutKconfigTypes(t *testing.T) {
	m, _, err := readModel(t, "m", kconfigTypes)
	require.NoError(t, err)
	inDir(t,
		"good", "CONFIG_A=y\n# C is not set\n",
		"both", "CONFIG_A,True\nCONFIG_A bool,False\n",
		"ambiguous", "CONFIG_A=y\nCONFIG_E=n\n")
	got, err := new(Reader).Configuration("@good", "", m)
	require.NoError(t, err)
	require.Equal(t, models.Product{"CONFIG_A bool"}, got.Selected)
	require.Equal(t, models.Product{"CONFIG_C choice_bool"}, got.Deselected)

	_, err = new(Reader).Configuration("@both", "", m)
	require.ErrorContains(t, err, `both:2:1: the feature "CONFIG_A bool" is turned off here`)
	_, err = new(Reader).Configuration("@ambiguous", "", m)
	require.ErrorContains(t, err, "ambiguous:2:1: the name CONFIG_E could mean")

	content := string(Writer{}.Configuration(m, models.Product{"CONFIG_A"}))
	require.Contains(t, content, `"selected" name="CONFIG_A bool"`)
}

func TestAVariableMayBeMarkedWithoutAName(t *testing.T) {
	m, err := readerOf("c 1 A\nc 2$\nc 3 C\nc 3$\nc $\nc\np cnf 4 0\n").FeatureModel("m.cnf")
	require.NoError(t, err)
	require.Equal(t, []models.FeatureName{"A", "4"}, m.Concrete())
	require.Equal(t, models.FeatureName("C"), m.Features[2].Name)
}

func TestANoBreakSpaceSeparatesLiterals(t *testing.T) {
	m, _, err := readModel(t, "m", "p cnf 2 1\n\u00a01\u00a0-2\u00a00\n")
	require.NoError(t, err)
	require.Equal(t, []int32{1, -2, 0}, m.Clauses.Literals)
}
