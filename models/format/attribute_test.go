package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/internal/decimal"
	"spinal/models"
)

// describeAttributes writes them all on one line, as in "A.price=5".
func describeAttributes(m *models.FeatureModel) string {
	var parts []string
	for id, f := range m.Features {
		for _, a := range m.AttributesOf(models.FeatureID(id)) {
			parts = append(parts, fmt.Sprintf("%s.%s=%s", f.Name, a.Name, decimal.String(a.Value)))
		}
	}
	return strings.Join(parts, " ")
}

// rewritten returns what becomes of a model when it is written and read again, and the writer's warnings.
func rewritten(t *testing.T, m *models.FeatureModel, format Format) (*models.FeatureModel, []string) {
	t.Helper()
	var warnings []string
	data, err := Writer{Warn: func(w *models.Error) { warnings = append(warnings, w.Message) }}.FeatureModel(m, format)
	require.NoError(t, err)
	again, _, err := readModel(t, "again", string(data))
	require.NoError(t, err, "%s", data)
	return again, warnings
}

func TestUVLKeepsTheAttributesThatAreNumbers(t *testing.T) {
	m, warnings, err := readModel(t, "m.uvl", twoOptions+
		"\t\t\tC {price 1, abstract, price -2.50, name 'c', deep {size 3}, list [1], \"net kg\" .5, mass 5kg}\n")
	require.NoError(t, err)
	require.Equal(t, "C.price=-2.5 C.net kg=0.5", describeAttributes(m))
	require.Equal(t, []string{
		`m.uvl:6:92: "5kg" is no decimal number, so the attribute is ignored`,
		`m.uvl:6:26: C has the attribute "price" twice, and the last value counts`,
	}, warnings)

	for _, format := range []Format{UVL, XML} {
		again, warnings := rewritten(t, m, format)
		require.Empty(t, warnings)
		require.Equal(t, describe(m), describe(again))
		require.Equal(t, describeAttributes(m), describeAttributes(again))
	}
	_, warnings = rewritten(t, m, DIMACS)
	require.Contains(t, warnings[0], "DIMACS has no attributes")
}

func TestFeatureIDEKeepsTheAttributesThatAreNumbers(t *testing.T) {
	m, warnings, err := readModel(t, "m.xml", `<extendedFeatureModel><struct><and name="R">
		<feature name="A"><attribute name="price" value="1.5E2"/><attribute name="code" value="7"/></feature>
		<attribute name="price" recursive="true" type="double" unit="EUR"/>
		<attribute name="code" recursive="true" type="string" value="12"/>
		<feature name="B"><attribute name="abstract" type="long" value="3"/>
			<attribute name="size" type="long" value="many"/></feature>
		</and></struct></extendedFeatureModel>`)
	require.NoError(t, err)
	require.Equal(t, "A.price=150 B.abstract=3", describeAttributes(m))
	require.Equal(t, []string{`m.xml:6:4: "many" is no decimal number, so the attribute is ignored`}, warnings)

	again, warnings := rewritten(t, m, UVL)
	require.Equal(t, "A.price=150 B.abstract_=3", describeAttributes(again))
	require.Equal(t, []string{"the format cannot have the attribute abstract, so it is written as abstract_"}, warnings)
}

func TestAValueThatSumsWouldLackGetsAWarning(t *testing.T) {
	const leftOut = `the attribute "price" is a number elsewhere, but not here, so sums leave this one out`
	_, warnings, err := readModel(t, "m.uvl", twoOptions+
		"\t\t\tC {price '7', name 'c'}\n\t\t\tD {price 1, price 1.0}\n\t\t\tE {price}\n")
	require.NoError(t, err)
	require.Equal(t, []string{"m.uvl:6:7: " + leftOut + ", and 1 more"}, warnings)

	_, warnings, err = readModel(t, "m.xml", `<extendedFeatureModel><struct><and name="R">
<attribute name="price" type="string" value="7"/>
<feature name="A"><attribute name="price" type="long" value="1"/>
<attribute name="price" type="long" value="20"/></feature>
</and></struct></extendedFeatureModel>`)
	require.NoError(t, err)
	require.Equal(t, []string{
		`m.xml:4:1: A has the attribute "price" twice, and the last value counts`,
		"m.xml:2:1: " + leftOut,
	}, warnings)
}

func TestTheAttributesOfImportsGetTheirWarnings(t *testing.T) {
	inDir(t, "m.uvl", "imports\n\tpart\nfeatures\n\tR {price 1}\n\t\toptional\n\t\t\tpart.P\n",
		"part.uvl", "features\n\tP {price '7', size 1, size 2}\n")
	var warnings []string
	_, err := warningReader(&warnings).FeatureModel("m.uvl")
	require.NoError(t, err)
	require.Len(t, warnings, 2)
	require.Contains(t, warnings[0], `part.uvl:2:24: P has the attribute "size" twice`)
	require.Contains(t, warnings[1], `part.uvl:2:5: the attribute "price" is a number elsewhere`)
}

func TestABareAttributeInAFormulaGetsAdvice(t *testing.T) {
	m, _, err := readModel(t, "m.uvl", twoOptions+"\t\t\tC {price 1}\n")
	require.NoError(t, err)
	for _, formula := range []string{"price < 1000", "A & 5 >= price", "sum(price) + price < 3"} {
		_, err := ParseFormulaOn(m, formula, "--where")
		require.ErrorContains(t, err, "price is an attribute; write sum(price), avg(price) or FEATURE.price", formula)
	}
	for _, formula := range []string{"C.price <", "sum(price) < 3 &", `A < "`} {
		_, err := ParseFormulaOn(m, formula, "--where")
		require.Error(t, err)
		require.NotContains(t, err.Error(), "is an attribute", formula)
	}
}
