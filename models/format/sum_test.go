package format

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

const computer = `features
	Pc {price 100}
		optional
			Cpu {price 20.5, watts 65}
				optional
					Fan {price 0.1, watts -3}
			Gpu {price 0.2, watts 240}
			"2nd disk" {price 7}
			Integer Slots
`

var computerValues = map[string]map[models.FeatureName]string{
	"price": {"Pc": "100", "Cpu": "20.5", "Fan": "0.1", "Gpu": "0.2", "2nd disk": "7"},
	"watts": {"Cpu": "65", "Fan": "-3", "Gpu": "240"},
}

// A randomTerm is a text, and what it comes to for a product by plain arithmetic.
type randomTerm struct {
	text  string
	value func(has func(models.FeatureName) bool) *big.Rat
}

func ratio(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

func constantTerm(random *rand.Rand) randomTerm {
	text := []string{"0.3", "2", "3", "20.6", "31", "100", "120.5", "240", "305"}[random.IntN(9)]
	return randomTerm{text, func(func(models.FeatureName) bool) *big.Rat { return ratio(text) }}
}

func attributeTerm(random *rand.Rand) randomTerm {
	attribute := []string{"price", "watts"}[random.IntN(2)]
	forms := []struct {
		text string
		over []models.FeatureName
	}{
		{"sum(%s)", []models.FeatureName{"Pc", "Cpu", "Fan", "Gpu", "2nd disk"}},
		{"avg(%s)", []models.FeatureName{"Pc", "Cpu", "Fan", "Gpu", "2nd disk"}},
		{"sum(Cpu, %s)", []models.FeatureName{"Cpu", "Fan"}},
		{"avg(Cpu, %s)", []models.FeatureName{"Cpu", "Fan"}},
		{"Gpu.%s", []models.FeatureName{"Gpu"}},
		{`(("Fan".%s))`, []models.FeatureName{"Fan"}},
	}
	form := forms[random.IntN(len(forms))]
	return randomTerm{fmt.Sprintf(form.text, attribute), func(has func(models.FeatureName) bool) *big.Rat {
		total, n := new(big.Rat), int64(0)
		for _, f := range form.over {
			if value, isSet := computerValues[attribute][f]; isSet && has(f) {
				total.Add(total, ratio(value))
				n++
			}
		}
		if n > 0 && strings.HasPrefix(form.text, "avg") {
			total.Quo(total, big.NewRat(n, 1))
		}
		return total
	}}
}

func anyTerm(random *rand.Rand, depth int) randomTerm {
	switch {
	case depth == 0 && random.IntN(3) == 0:
		return constantTerm(random)
	case depth == 0:
		return attributeTerm(random)
	}
	left, right := anyTerm(random, depth-1), anyTerm(random, random.IntN(depth))
	form, operation := "(%s + %s)", (*big.Rat).Add
	switch random.IntN(3) {
	case 0:
		form, operation = "(%s - %s)", (*big.Rat).Sub
	case 1:
		form, operation = "(-%s + %s)", func(z, x, y *big.Rat) *big.Rat { return z.Sub(y, x) }
	}
	return randomTerm{fmt.Sprintf(form, left.text, right.text), func(has func(models.FeatureName) bool) *big.Rat {
		return operation(new(big.Rat), left.value(has), right.value(has))
	}}
}

func TestComparisonsMeanWhatPlainArithmeticSays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	outcomes := map[string][]int{"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
	signs := []string{"<", "<=", "==", "!=", ">=", ">"}
	ties := 0
	for range 400 {
		left, right, sign := anyTerm(random, random.IntN(3)), anyTerm(random, random.IntN(2)), signs[random.IntN(6)]
		text := fmt.Sprintf("!(%s %s %s) | Slots", left.text, sign, right.text)
		m, _, err := new(Reader).ModelFrom("m.uvl", strings.NewReader(computer+"constraints\n\t"+text))
		require.NoError(t, err, text)
		where, err := ParseFormulaOn(m, text, "--where")
		require.NoError(t, err, text)
		printed, err := ParseFormulaOn(m, where.Formula.String(), "--where")
		require.NoError(t, err, text)
		data, err := Writer{}.FeatureModel(m, UVL)
		require.NoError(t, err)
		again, _, err := new(Reader).ModelFrom("m.uvl", strings.NewReader(string(data)))
		require.NoError(t, err, "%s", data)

		for product := range 1 << len(m.Features) {
			has := func(name models.FeatureName) bool {
				id, _ := m.Lookup(name)
				return product>>id&1 == 1
			}
			order := left.value(has).Cmp(right.value(has))
			if order == 0 {
				ties++
			}
			want := !slices.Contains(outcomes[sign], order) || has("Slots")
			for _, c := range []models.Constraint{m.Constraints[0], where, printed, again.Constraints[0]} {
				if c.Formula.Holds(has) != want {
					t.Fatalf("%s, read as %s, is wrong for %b", text, c.Formula, product)
				}
			}
		}
	}
	require.Greater(t, ties, 1000)
}

func TestMistakesInComparisons(t *testing.T) {
	for text, want := range map[string]string{
		"Slots > 5":                "11:8: constraints on the values of Integer, Real and String features",
		"sum(price) < Slots":       `11:15: "Slots": constraints on the values of Integer, Real and String features`,
		"Cpu.name == 'fast'":       `11:14: string constraints ("'fast'") are not supported`,
		"len(Slots) == 2":          `11:2: string constraints ("len") are not supported`,
		"floor(avg(price)) < 2":    "11:2: the function floor is not supported; sum and avg are",
		"Gpu => sum(prize) < 2":    "11:9: no feature has a number as its attribute prize; did you mean price?",
		"Cpy.watts < 2":            "11:2: unknown feature Cpy; did you mean Cpu?",
		"Pc.watts < 2":             "11:2: the feature Pc has no number as its attribute watts",
		"Cpu.watts*Gpu.watts < 2":  `11:11: "*" is not supported: attributes and numbers can only be added and subtracted`,
		"2 > (sum(price) + 1) / 2": `11:23: "/" is not supported`,
		"sum(price)":               `11:12: expected a comparison such as "<=", found the end of the line`,
		"(Gpu | Cpu.watts + 1)":    `11:22: expected a comparison such as "<=", found ")"`,
		"1 < sum(price) < 2":       `11:17: comparisons cannot be chained; join them with "&"`,
		"sum(price) < 5kg":         `11:15: expected a decimal number of at most 400 digits, found "5kg"`,
		"sum(price) < ":            "expected a number, an attribute such as Cpu.watts, sum(...) or avg(...)",
	} {
		_, _, err := readModel(t, "m.uvl", computer+"constraints\n\t"+text)
		require.ErrorContains(t, err, want, text)
	}
}

func TestTwoLargeAveragesAreRefused(t *testing.T) {
	text := "features\n\tR\n\t\toptional\n"
	for i := range 100 {
		text += fmt.Sprintf("\t\t\tF%d {a %d, b 1}\n", i, i)
	}
	_, _, err := readModel(t, "m.uvl", text+"constraints\n\tavg(a) < 20\n\tavg(a) < avg(b)")
	require.ErrorContains(t, err, "m.uvl:106:2: an average of so many features can be compared only with a number")
}

func TestASumInAnImportStaysWithinIt(t *testing.T) {
	inDir(t,
		"part.uvl", "features\n\tBox {price 1}\n\t\toptional\n\t\t\tLid {price 2}\n"+
			"constraints\n\tsum(price) < Lid.price",
		"m.uvl", "imports\n\tpart\nfeatures\n\tR {price 9}\n\t\toptional\n\t\t\tpart.Box\n"+
			"constraints\n\tpart.Lid.price < sum(price)")
	m, err := new(Reader).FeatureModel("m.uvl")
	require.NoError(t, err)
	const want = `sum("part.Box", price) < "part.Lid".price; "part.Lid".price < sum(price)`
	require.Contains(t, describe(m), want)
	require.Equal(t, "R.price=9 part.Box.price=1 part.Lid.price=2", describeAttributes(m))
	again, _ := rewritten(t, m, UVL)
	require.Contains(t, describe(again), want)
}

func TestABehaviourModelKeepsAComparison(t *testing.T) {
	inDir(t, "pc.uvl", computer,
		"pc.iofts", "featuremodel \"pc.uvl\"\nconstraint Gpu => 133.5 + sum(watts) <= 400\ninitial a\na -> a : ?x\n")
	b, err := new(Reader).Behaviour("pc.iofts")
	require.NoError(t, err)
	for _, format := range []Format{IOFTS, DOT} {
		data, err := Writer{Dir: "."}.Behaviour(b, format)
		require.NoError(t, err)
		_, again, err := new(Reader).ModelFrom("again", strings.NewReader(string(data)))
		require.NoError(t, err, "%s", data)
		f := again.Constraints[0].Formula
		require.Equal(t, "Gpu => (133.5 + sum(watts) <= 400)", f.String())
		require.False(t, f.Holds(func(models.FeatureName) bool { return true }))
		require.True(t, f.Holds(func(name models.FeatureName) bool { return name != "Cpu" }))
	}
}
