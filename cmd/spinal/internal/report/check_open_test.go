package report_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/webpage"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// productsOf returns a set over the features a and b, as the products in which a made-up implementation fails.
func productsOf(t *testing.T, formula string) engine.Products {
	var reader format.Reader
	read := func(transitions string) *models.Behaviour {
		path := filepath.Join(t.TempDir(), "m.iofts")
		require.NoError(t, os.WriteFile(path, []byte("features a, b\ninitial s\n"+transitions), 0o666))
		b, err := reader.Behaviour(path)
		require.NoError(t, err)
		return b
	}
	options := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
	result, err := engine.Check(t.Context(), read(""), read("s -> s : !x ["+formula+"]"), options)
	require.NoError(t, err)
	return *result.Verdicts[engine.Full].Failing
}

// cutShort returns a report in which spinal is undecided, and orthogonal fails for a set that is not finished.
func cutShort(t *testing.T) report.Check {
	r := latentFault(t)
	r.Stopped = &limit.Reached{Kind: limit.Timeout}
	r.Command = []string{"spinal", "check", "my spec.iofts", "it's.iofts", "--tested", "", "--where", "a | $b"}
	r.Result.Verdicts[engine.Spinal] = engine.Verdict{Unfinished: &engine.Unfinished{
		Certain:  productsOf(t, "false"),
		Possible: productsOf(t, "b"),
		Open:     productsOf(t, "b"),
		Next:     models.Product{"b", "Eco mode"},
	}}
	r.Result.Verdicts[engine.Orthogonal] = engine.Verdict{
		Outcome: engine.Fails,
		Witness: r.Result.Verdicts[engine.Orthogonal].Witness,
		Unfinished: &engine.Unfinished{
			Certain:  productsOf(t, "a & b"),
			Possible: productsOf(t, "a"),
			Open:     productsOf(t, "a & !b"),
			Next:     models.Product{"a"},
		},
	}
	return r
}

func html(t *testing.T, r report.Paged) string {
	data, err := webpage.Render(report.Printer{Counted: &report.Counted{}}.Page(context.Background(), r))
	require.NoError(t, err)
	return string(data)
}

// lastCommand returns the arguments that a shell reads from the last line of a text.
func lastCommand(t *testing.T, text string) []string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	arguments, err := shellquote.Split(lines[len(lines)-1])
	require.NoError(t, err)
	return arguments
}

func TestASetThatIsNotFinishedHasItsBounds(t *testing.T) {
	r := cutShort(t)
	require.Equal(t, report.Fails, r.Status())
	require.Contains(t, text(t, r), `
Failing products
  spinal      open: b
  orthogonal  at least: a & b
              at most: a
              open: a & !b
`)

	object := keys(t, r)
	require.JSONEq(t,
		`{"holds": null, "failing": {"count": null, "formula": null, "certain": "false", "possible": "b"}}`,
		string(object["spinal"]))
	require.Contains(t, string(object["orthogonal"]),
		`"failing":{"count":null,"formula":null,"certain":"a & b","possible":"a"}`)
	require.NotContains(t, string(object["full"]), "certain")

	page := html(t, r)
	require.Contains(t, page, "<div>at least: <code>a &amp; b</code></div><div>at most: <code>a</code></div>")
	require.Contains(t, page, "<div>open: <code>b</code></div>")
	require.Contains(t, page, "check one of the open products by itself")
}

func TestAFailureWithoutBoundsHasTheWidest(t *testing.T) {
	r := latentFault(t)
	r.Result.Verdicts[engine.Full] = engine.Verdict{Outcome: engine.Fails, Witness: r.Witness()}
	require.Contains(t, string(keys(t, r)["full"]), `"certain":"false","possible":"true"`)
	r.Options.Merged = true
	require.NotContains(t, string(keys(t, r)["full"]), "failing")
}

func TestTheCommandForAnOpenProductIsTheSameCheck(t *testing.T) {
	r := cutShort(t)
	require.Contains(t, text(t, r), "To find out the rest, raise --timeout, or check one of the open products")
	require.Equal(t, append(r.Command, "--product", `b,"Eco mode"`), lastCommand(t, text(t, r)))

	r.Options.Properties = []engine.Property{engine.Spinal}
	r.Result.Verdicts[engine.Spinal].Unfinished.Next = models.Product{}
	require.Contains(t, text(t, r), "Next: raise --timeout, or")
	require.Equal(t, append(r.Command, "--product", ""), lastCommand(t, text(t, r)))

	r.Options.Properties = []engine.Property{engine.Orthogonal}
	require.Equal(t, append(r.Command, "--product", "a"), lastCommand(t, text(t, r)))
}

func TestOneProductIsNotNarrowedFurther(t *testing.T) {
	r := cutShort(t)
	r.Options.Product = models.Product{}
	r.Stopped = engine.ErrMemory
	got := text(t, r)
	require.Contains(t, got, "raise --memory. For one product, what else helps is a smaller model")
	require.NotContains(t, got, "open products")
}

func TestAFinishedCheckHasNoAdviceOnLimits(t *testing.T) {
	got := text(t, latentFault(t))
	require.NotContains(t, got, "raise")
	require.NotContains(t, got, "Failing products")
}

func TestAnUndecidedPlanNamesTheCommandForItsFirstOpenStep(t *testing.T) {
	c := latentFault(t)
	first := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
	first.Product = models.Product{"cc"}
	second := engine.CheckOptions{Properties: properties, Tested: first.Product, Complete: true}
	second.Product = models.Product{"cc", "cac"}
	r := report.PlanCheck{
		Spec:    c.Spec,
		Impl:    c.Impl,
		Result:  &engine.PlanReport{Steps: []engine.StepReport{{Options: first}, {Options: second}}},
		Stopped: &limit.Reached{Kind: limit.Timeout},
	}
	require.Equal(t,
		[]string{"spinal", "conform", c.Spec.File, c.Impl.File, "--product", "cc"},
		lastCommand(t, text(t, r)))

	r.Result.Steps[0].Report = &engine.Report{Verdicts: verdicts{engine.Full: {Outcome: engine.Holds}}}
	require.Equal(t,
		[]string{"spinal", "check", c.Spec.File, c.Impl.File, "--tested", "cc", "--complete", "--product", "cc,cac"},
		lastCommand(t, text(t, r)))
	require.Contains(t, html(t, r), "check step 2 by itself")
}

func TestARangeInDoubtIsNamedInPlaceOfAProduct(t *testing.T) {
	r := cutShort(t)
	r.Result.RangeInDoubt = &models.Position{File: "lamps.iofts", Line: 5}
	got := text(t, r)
	require.Contains(t, got, "whether a value can leave its range, first at lamps.iofts:5.")
	require.NotContains(t, got, "open products")
}
