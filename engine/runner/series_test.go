package runner_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

const bells = "features a, b, c\n" + bell

// threeBells returns the options for three products with the given numbers of tests.
func threeBells(t *testing.T, shared runner.Options, tests ...int) (products []runner.Options) {
	for i, name := range []models.FeatureName{"a", "b", "c"} {
		options := shared
		options.Product = models.Product{name}
		options.Tests = slices.Repeat(traces(t, "?press !ring"), tests[i])
		products = append(products, options)
	}
	return products
}

func outcomes(s *runner.Series) (all []engine.Outcome) {
	for _, r := range s.Runs {
		all = append(all, r.Outcome())
	}
	return all
}

func TestAFailureInOneProductDoesNotStopTheOthers(t *testing.T) {
	keys := hurry + commandKey(t, "build", "{arguments}") +
		"[arguments]\na = ['start: exit 1']\nb = ['press: buzz']\nc = ['press: ring']"
	target, _ := harnessed(t, bells, keys)
	series, err := runner.RunAll(t.Context(), model(t, bells), target, threeBells(t, runner.Options{}, 1, 1, 1))
	require.NoError(t, err)
	require.Equal(t, []engine.Outcome{engine.Fails, engine.Fails, engine.Holds}, outcomes(series))
	require.Equal(t, engine.Fails, series.Outcome())
	covered, missed := series.Coverage()
	require.Len(t, covered, 2)
	require.Empty(t, missed)
}

func TestAnErrorInOneProductLeavesTheSeriesUndecided(t *testing.T) {
	keys := hurry + "[arguments]\nb = ['press: ring', 'press: ring, both']\n'!b' = ['press: ring']\n" +
		"[outputs]\none = 'both'\nother = 'both'"
	target, _ := harnessed(t, bells, keys)
	products := threeBells(t, runner.Options{}, 1, 1, 1)
	products[1].Tests = traces(t, "?press !ring", "?press !ring ?press !ring delta")
	series, err := runner.RunAll(t.Context(), model(t, bells), target, products)
	require.NoError(t, err)
	require.Equal(t, []engine.Outcome{engine.Holds, engine.Undecided, engine.Holds}, outcomes(series))
	require.Equal(t, 1, series.Runs[1].Report.Count(runner.Pass))
	require.Equal(t, engine.Undecided, series.Outcome())
	require.Contains(t, series.Reason(), "product 2: ")
}

func TestShardsDivideTheWholeSeries(t *testing.T) {
	const shards = 5
	for shard, want := range [shards]string{"a", "b", "b", "c", ""} {
		target, folder := harnessed(t, bells, hurry+commandKey(t, "build", "start: log built {product}"), "press: ring")
		products := threeBells(t, runner.Options{Shard: shard, Shards: shards}, 1, 2, 1)
		series, err := runner.RunAll(t.Context(), model(t, bells), target, products)
		require.NoError(t, err)
		if want == "" {
			require.Equal(t, "there was nothing to test", series.Reason())
			continue
		}
		require.Equal(t, engine.Holds, series.Outcome())
		require.Equal(t, []string{want}, logged(t, folder, "built"))
		ran := slices.IndexFunc(series.Runs, func(r runner.ProductRun) bool { return !r.Skipped })
		require.Len(t, series.Runs[ran].Report.Results, 1)
		require.Equal(t, shard+1, series.Runs[ran].Report.Results[0].Number)
	}
}

func TestShardsGetWholeProductsIfThereAreEnough(t *testing.T) {
	for shard, want := range [][]string{{"a"}, {"c"}} {
		target, folder := harnessed(t, bells, hurry+commandKey(t, "build", "start: log built {product}"), "press: ring")
		products := threeBells(t, runner.Options{Shard: shard, Shards: 2}, 3, 0, 3)
		series, err := runner.RunAll(t.Context(), model(t, bells), target, products)
		require.NoError(t, err)
		require.Equal(t, want, logged(t, folder, "built"))
		results := series.Runs[2*shard].Report.Results
		require.Len(t, results, 3)
		require.Equal(t, 3*shard+1, results[0].Number)
	}
}

func TestBuildsRunSideBySideOnlyIfTheHarnessSaysSo(t *testing.T) {
	// The build of a ends only once that of b has begun.
	keys := hurry + commandKey(t, "build", "{arguments}") +
		"arguments = { a = ['start: await began'], b = ['start: log began b'] }\n"
	for more, want := range map[string]string{
		"parallel_builds = true":  "",
		"build_timeout = '500ms'": "the build took more than 500ms",
	} {
		target, _ := harnessed(t, bells, keys+more, "press: ring")
		products := threeBells(t, runner.Options{Jobs: 2}, 1, 1, 1)
		series, err := runner.RunAll(t.Context(), model(t, bells), target, products)
		require.NoError(t, err)
		require.Equal(t, want, series.Runs[0].Report.Broken)
		require.Equal(t, want == "", series.Outcome() == engine.Holds)
	}
}

func TestAnInterruptedSeriesKeepsItsResultsAndNeverHolds(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	ctx = engine.WithProgress(ctx, func(stage string, _ float64) {
		if strings.HasPrefix(stage, "product 2 of 3: running") {
			cancel(errInterrupted)
		}
	})
	target, _ := harnessed(t, bells, hurry, "press: ring")
	series, err := runner.RunAll(ctx, model(t, bells), target, threeBells(t, runner.Options{}, 1, 1, 1))
	require.ErrorIs(t, err, errInterrupted)
	require.Equal(t, []engine.Outcome{engine.Holds, engine.Undecided, engine.Undecided}, outcomes(series))
	require.Equal(t, "the run was cut short: interrupted", series.Reason())
}

func TestASeriesRanksItsErrorsAgainstItsFailures(t *testing.T) {
	passes := runner.ProductRun{Report: &runner.Report{Results: []runner.Result{{Verdict: runner.Pass}}}}
	fails := runner.ProductRun{Report: &runner.Report{Results: []runner.Result{{Verdict: runner.Fail}}}}
	first := runner.ProductRun{Report: &runner.Report{}, Err: errors.New("first")}
	second := runner.ProductRun{Report: &runner.Report{}, Err: errors.New("second")}
	internal := runner.ProductRun{Report: &runner.Report{}, Err: fmt.Errorf("%w: third", engine.ErrInternal)}
	for name, c := range map[string]struct {
		runs          []runner.ProductRun
		stopped, want error
	}{
		"no error":   {runs: []runner.ProductRun{passes}},
		"two errors": {runs: []runner.ProductRun{passes, first, second}, want: first.Err},
		"a failure":  {runs: []runner.ProductRun{first, fails}},
		"a limit":    {runs: []runner.ProductRun{first, fails}, stopped: errInterrupted, want: errInterrupted},
		"internal":   {runs: []runner.ProductRun{fails, internal}, stopped: errInterrupted, want: internal.Err},
	} {
		series := runner.Series{Runs: c.runs, Stopped: c.stopped}
		require.Equal(t, c.want, series.Err(), name)
	}
}
