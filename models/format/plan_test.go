package format

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

const kettle = "features boost\ninitial s\nfor n in 1..2: s -> s : ?heat(n) !warm(n) [boost]\n"

// withStep returns a plan whose second step is on line 3.
func withStep(step string) string {
	return "{\"version\": 1, \"steps\": [\n{\"product\": [], \"tests\": []},\n" + step + "]}"
}

func TestAMistakeInAPlanHasItsLineAndColumn(t *testing.T) {
	b, err := readerOf(kettle).Behaviour("kettle.iofts")
	require.NoError(t, err)
	for _, c := range [][2]string{
		{
			`{"version": 2, "steps": 7}`,
			"1:1: the plan has format version 2, and this spinal reads up to 1; use a newer one",
		},
		{"", "1:1: expected a plan: unexpected end of JSON input"},
		{"[]", `1:1: expected a plan, with "version" and "steps", found a list`},
		{`{"steps": []}`, `1:1: expected a plan, with "version" and "steps"`},
		{`{"version": "1"}`, "1:13: expected a version such as 1, found a string"},
		{`{"version": 0}`, "1:13: expected a version such as 1, found 0"},
		{`{"lower_bound": 1.5}`, `1:17: expected a number of products, found "1.5"`},
		{"{\"version\": 1,\n\"steps\": 7}", "2:10: expected a list of steps, found a number"},
		{`{"tested": ["boost"]}`, "1:13: expected a product, which is a list of features, found a string"},
		{`{"tested": [["bost"]]}`, "1:14: unknown feature bost; did you mean boost?"},
		{
			withStep(`{"product": [],}`),
			"3:16: expected a plan: invalid character '}' looking for beginning of object key string",
		},
		{withStep(`null`), `3:1: expected a step, with "product" and "tests", found null`},
		{withStep(` {"product": []}`), `3:2: expected a step, with "product" and "tests"`},
		{withStep(`{"product": [], "test": []}`), `3:17: unknown key "test"; did you mean "tests"?`},
		{withStep(`{"tests": [], "tests": []}`), `3:15: the key "tests" is given twice`},
		{withStep(`{"product": null}`), "3:13: expected a product, which is a list of features, found null"},
		{withStep(`{"product": [true]}`), "3:14: expected the name of a feature in quotes, found a truth value"},
		{withStep(`{"ü": 0, "product": ["boost", "Boost"]}`), "3:31: unknown feature Boost; did you mean boost?"},
		{withStep(`{"tests": ["delta"]}`), "3:12: expected a test, which is a list of actions, found a string"},
		{withStep(`{"tests": [["delta", "warm"]]}`), `3:22: expected ?input, !output or delta, found "warm"`},
		{withStep(`{"tests": [[null]]}`), "3:13: expected ?input, !output or delta in quotes, found null"},
	} {
		_, _, err := readerOf(c[0]).PlanFor("p", b)
		require.EqualError(t, err, "p:"+c[1])
	}
}

func TestWhatIsOddInAPlanGetsAWarning(t *testing.T) {
	inDir(t, "kettle.iofts", kettle, "p", `{"version": 1, "tsted": [[]], "note": {"steps": 1}, "Steps": [
		{"product": ["boost"], "tests": [["?heat(2)", "!warm(2)", "delta"], null, ["?haet(1)", "tau"]]}]}`)
	var warnings []string
	r := warningReader(&warnings)
	b, err := r.Behaviour("kettle.iofts")
	require.NoError(t, err)
	plan, products, err := r.PlanFor("p", b)
	require.NoError(t, err)
	require.Equal(t, []string{
		`p:2:78: no test of the model has the action "?haet(1)"; did you mean ?heat?`,
		`p:1:16: the key "tsted" is ignored; did you mean "tested"?`,
	}, warnings)
	require.Len(t, plan.Steps[0].Tests, 3)
	at := models.Position{File: "p", Line: 2, Column: 15}
	require.Equal(t, []models.Configuration{{Selected: models.Product{"boost"}, Position: at}}, products)
}
