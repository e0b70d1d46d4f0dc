package runner_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

func readRecord(t testing.TB, text []byte) (*runner.Record, error) {
	path := filepath.Join(t.TempDir(), "r")
	require.NoError(t, os.WriteFile(path, text, 0o666))
	return runner.ReadRecord(new(format.Reader), path)
}

// recordText runs a series, and returns it with the text of its record.
func recordText(
	ctx context.Context, b *models.Behaviour, target runner.Target, products []runner.Options,
) (*runner.Series, []byte) {
	var text bytes.Buffer
	series, _ := runner.Recorder{To: &text, Label: "v1"}.RunAll(ctx, b, target, products) // it has the error too
	return series, text.Bytes()
}

func recorded(t *testing.T, b *models.Behaviour, target runner.Target, products ...runner.Options) *runner.Record {
	_, text := recordText(t.Context(), b, target, products)
	record, err := readRecord(t, text)
	require.NoError(t, err)
	return record
}

func summed(t *testing.T, b *models.Behaviour, records ...*runner.Record) *runner.Series {
	sum, err := runner.AddUp(records...)
	require.NoError(t, err)
	var text bytes.Buffer
	require.NoError(t, sum.Write(&text))
	sum, err = readRecord(t, text.Bytes())
	require.NoError(t, err)
	series, err := sum.Series(t.Context(), b)
	require.NoError(t, err)
	return series
}

// keptFor returns a test as if it had passed with the target.
func keptFor(t *testing.T, b *models.Behaviour, target runner.Target, p models.Product, test string) []models.KeptTest {
	tests := traces(t, test)
	setup := earlierOf(t, recorded(t, b, target, runner.Options{Product: p, Tests: tests}), b, nil)[0].Tests[0].Setup
	return []models.KeptTest{{Test: tests[0], Trace: tests[0], Setup: setup}}
}

func earlierOf(t *testing.T, r *runner.Record, b *models.Behaviour, target *runner.Target) []engine.EarlierProduct {
	products, err := r.Earlier(b, target)
	require.NoError(t, err)
	return products
}

// withoutTimes spells out all of a series but the durations.
func withoutTimes(s *runner.Series) (lines []string) {
	for _, run := range s.Runs {
		report := *run.Report
		lines = append(lines, fmt.Sprint(run.Product, run.Skipped, run.Err, run.Outcome(), report.Guarantee))
		for _, result := range report.Results {
			result.Duration = 0
			lines = append(lines, fmt.Sprintf("%+v", result))
		}
		report.Results = nil
		report.Guarantee = nil
		lines = append(lines, fmt.Sprintf("%+v", report))
	}
	return append(lines, fmt.Sprint(s.Unplanned))
}

func inShard(products []runner.Options, shard, shards int) []runner.Options {
	products = slices.Clone(products)
	for i := range products {
		products[i].Shard = shard
		products[i].Shards = shards
	}
	return products
}

// A lottery is a program for modes that answers wrongly to one input in some products.
func lottery(seed uint64) runner.Target {
	type machine struct {
		quiet bool
		wrong string
	}
	return runner.Func(func(product models.Product) machine {
		wrong := []string{"", "", "on", "enter", "poke"}[rand.New(rand.NewPCG(seed, uint64(len(product)))).IntN(5)]
		return machine{slices.Contains(product, "quiet"), wrong}
	}, func(m machine, input string) []string {
		switch {
		case input == m.wrong:
			return []string{"wrong"}
		case input == "enter":
			return []string{"done"}
		case input == "poke" && !m.quiet:
			return []string{"beep"}
		}
		return nil
	})
}

func TestRecordsOfShardsAddUpToOneRun(t *testing.T) {
	b := model(t, modes)
	all := []models.Product{{}, {"extra"}, {"quiet"}, {"extra", "quiet"}}
	seen := map[engine.Outcome]int{}
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var products []runner.Options
		for range 1 + rng.IntN(4) {
			options := runner.Options{Product: all[rng.IntN(len(all))], Walks: rng.IntN(3), Seed: seed, Jobs: 2}
			switch rng.IntN(4) {
			case 0:
				options.Tested = all[:1]
			case 1:
				options.Tests = traces(t, "?on delta", "?on ?enter !done", "?on delta") // outdated unless it has extra
				options.Kept = keptFor(t, b, lottery(seed), options.Product, "?on ?off delta")
				options.StalePlan = true
			}
			products = append(products, options)
		}
		want, _ := recordText(t.Context(), b, lottery(seed), products)
		seen[want.Outcome()]++

		shards := 1 + rng.IntN(5)
		var records []*runner.Record
		for _, shard := range rng.Perm(shards) {
			records = append(records, recorded(t, b, lottery(seed), inShard(products, shard, shards)...))
		}
		require.Equal(t, withoutTimes(want), withoutTimes(summed(t, b, records...)), seed)
		require.Equal(t, withoutTimes(want), withoutTimes(summed(t, b, append(records, records[0])...)), seed)
		if shards > 1 {
			rest, err := runner.AddUp(records[1:]...)
			require.NoError(t, err)
			require.NotEqual(t, engine.Holds, summed(t, b, rest).Outcome())
			require.Equal(t, withoutTimes(want), withoutTimes(summed(t, b, rest, records[0])), seed)
		}
	}
	require.Len(t, seen, 3)
}

var buzzes = ringing(func(string) []string { return []string{"buzz"} })

func TestTheLaterOfTwoRecordsCounts(t *testing.T) {
	b := model(t, bells)
	products := threeBells(t, runner.Options{}, 1, 1, 1)
	good, bad := recorded(t, b, rings, products...), recorded(t, b, buzzes, products[1])
	require.Equal(t, []engine.Outcome{engine.Holds, engine.Fails, engine.Holds}, outcomes(summed(t, b, good, bad)))
	require.Equal(t, engine.Holds, summed(t, b, bad, good).Outcome())

	id := summed(t, b, bad).Runs[0].Report.Results[0].ID
	for _, c := range []struct {
		now, before         *runner.Record
		newlyFailing, fixed []runner.TestID
	}{
		{now: bad, before: good, newlyFailing: []runner.TestID{id}},
		{now: bad, before: recorded(t, b, rings, products[0]), newlyFailing: []runner.TestID{id}},
		{now: good, before: bad, fixed: []runner.TestID{id}},
		{now: bad, before: bad},
	} {
		newlyFailing, fixed := c.now.Against(c.before)
		require.Equal(t, c.newlyFailing, newlyFailing)
		require.Equal(t, c.fixed, fixed)
	}
}

func TestOnlyTheSamePlanMakesUpForABrokenProduct(t *testing.T) {
	b := model(t, bell)
	both := runner.Options{Tests: traces(t, "?press !ring", "delta")}
	broken := recorded(t, b, runner.Target{Source: &flawedBell{start: errors.New("flaw")}}, both)
	one := recorded(t, b, rings, runner.Options{Tests: both.Tests[:1]})
	require.Equal(t, engine.Fails, summed(t, b, broken, one).Outcome())
	require.Equal(t, engine.Holds, summed(t, b, broken, recorded(t, b, rings, both)).Outcome())
}

func TestARecordThatIsCutAnywhereNeverHolds(t *testing.T) {
	b := model(t, bells)
	products := threeBells(t, runner.Options{}, 1, 2, 1)
	_, text := recordText(t.Context(), b, rings, products)
	finished := recorded(t, b, rings, products...)
	for size := bytes.IndexByte(text, '\n'); size < len(text)-1; size += 7 {
		record, err := readRecord(t, text[:size])
		require.NoError(t, err)
		series := summed(t, b, record)
		require.Equal(t, engine.Undecided, series.Outcome())
		require.Contains(t, series.Reason(), "is unfinished: its record breaks off")
		require.NoError(t, series.Err())
		require.Equal(t, engine.Undecided, summed(t, b, finished, record).Outcome())
		require.Equal(t, engine.Holds, summed(t, b, record, finished).Outcome())

		tests := 0
		for _, run := range series.Runs {
			tests += run.Report.Count(runner.Pass)
		}
		written := text[:size+1]
		require.Equal(t, bytes.Count(written, []byte("\"}}\n"))-bytes.Count(written, []byte(`"reason"`)), tests)
	}
}

func TestAnInterruptedRunHasItsFinishedTestsOnRecord(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	presses := 0
	target := ringing(func(string) []string {
		if presses++; presses == 3 {
			cancel(errInterrupted)
		}
		return []string{"ring"}
	})
	_, text := recordText(ctx, model(t, bells), target, threeBells(t, runner.Options{}, 1, 2, 1))
	record, err := readRecord(t, text)
	require.NoError(t, err)
	require.Equal(t, "interrupted", record.Unfinished)
	earlier := earlierOf(t, record, model(t, bells), &target)
	require.Len(t, earlier, 3)
	require.True(t, earlier[1].Tests[0].Passed)
	require.Equal(t, []engine.EarlierTest{{Test: traces(t, "?press !ring")[0]}}, earlier[2].Tests, "it is still due")
}

func TestTheTestsOfALostShardStayDue(t *testing.T) {
	b := model(t, bells)
	products := threeBells(t, runner.Options{}, 1, 1, 1)
	products[2].Kept = keptFor(t, b, rings, products[2].Product, "delta")
	sum, err := runner.AddUp(
		recorded(t, b, rings, inShard(products, 0, 3)...), recorded(t, b, rings, inShard(products, 1, 3)...))
	require.NoError(t, err)
	require.Equal(t, "[true true true false]", passedIn(earlierOf(t, sum, b, &rings)))
}

func passedIn(products []engine.EarlierProduct) string {
	var passed []bool
	for _, product := range products {
		for _, test := range product.Tests {
			passed = append(passed, test.Passed)
		}
	}
	return fmt.Sprint(passed)
}

func TestRecordsThatDoNotBelongTogether(t *testing.T) {
	b := model(t, bells)
	products := threeBells(t, runner.Options{}, 1, 1, 1)
	first := recorded(t, b, rings, inShard(products, 0, 3)...)
	require.Equal(t, "not all tests are recorded: the shards 2/3, 3/3 are missing", summed(t, b, first).Reason())

	other := model(t, bells+"\nidle -> idle : ?other")
	for want, second := range map[string]*runner.Record{
		"of another model": recorded(t, other, rings, inShard(products, 1, 3)...),
		"of another plan":  recorded(t, b, rings, inShard(threeBells(t, runner.Options{}, 1, 1, 2), 1, 3)...),
		"a shard of 2":     recorded(t, b, rings, inShard(products, 1, 2)...),
	} {
		_, err := runner.AddUp(first, second)
		require.ErrorContains(t, err, want)
	}
	_, err := first.Series(t.Context(), other)
	require.ErrorContains(t, err, "the record is of another model")
}

func TestADamagedRecordHasItsLine(t *testing.T) {
	_, text := recordText(t.Context(), model(t, bell), rings, []runner.Options{{Tests: traces(t, "?press !ring")}})
	for _, c := range []struct{ old, new, want string }{
		{`"spinal_record":1`, `"spinal_record":2`, "r:1: the record has version 2"},
		{`"spinal_record"`, `"plan_version"`, "r:1: expected a record"},
		{`"label"`, `"shards":{"numbers":[3],"of":2},"label"`, "r:1: the record is damaged: it has no such shard"},
		{`"whole":1`, `"whole":7`, "r:4: the record is damaged: there is no product 7"},
		{`"pass"`, `"passed"`, `r:5: the record is damaged: expected one of [pass fail inconclusive], found "passed"`},
		{`"test":["?press"`, `"test":["press"`, "r:5: the record is damaged: expected ?input"},
		{`{"test":{`, `{"test":{{`, "r:5: the record is damaged: invalid character"},
		{`{"end":{}}`, "{\"end\":{}}\n{", "r:7: the record is damaged"},
	} {
		_, err := readRecord(t, []byte(strings.Replace(string(text), c.old, c.new, 1)))
		require.ErrorContains(t, err, c.want)
	}
}

func TestATestIsKeptOnlyWhileItsSetupStays(t *testing.T) {
	const (
		spec = bells + "\nidle -> idle : ?wait"
		keys = hurry + "arguments.a = ['wait: complain a']\narguments.b = []\n" +
			"inputs.wait = 'wait'\noutputs.ring = 'ring'\n"
	)
	b := model(t, spec)
	target, _ := harnessed(t, spec, keys, "press: ring")
	tests := traces(t, "?press !ring", "?wait delta")
	record := recorded(t, b, target,
		runner.Options{Product: models.Product{"a"}, Tests: tests, Walks: 1},
		runner.Options{Product: models.Product{"b"}, Tests: tests})
	for _, c := range []struct{ old, new, passed string }{
		{"inputs", "# a remark\ninputs.other = 'x'\narguments.c = ['-c']\ninputs", "[true true true true]"},
		{"inputs", "build_timeout = '1s'\ninputs", "[true true true true]"},
		{"inputs", "ignore = ['ring']\ninputs", "[false false false false]"},
		{"inputs", "prompt = '% '\ninputs", "[false false false false]"},
		{"inputs", "newline = ';'\ninputs", "[false false false false]"},
		{"inputs", "stderr = true\ninputs", "[false false false false]"},
		{"inputs", "exit = true\ninputs", "[false false false false]"},
		{"hurry = true", "", "[false false false false]"},
		{"complain a", "complain b", "[false false true true]"},
		{"wait = 'wait'", "wait = 'WAIT'", "[true false true false]"},
		{"ring = 'ring'", "ring = 'RING'", "[false true false true]"},
		{"inputs", "environment.A = '1'\ninputs", "[false false false false]"},
	} {
		today, _ := harnessed(t, spec, strings.Replace(keys, c.old, c.new, 1), "press: ring")
		require.Equal(t, c.passed, passedIn(earlierOf(t, record, b, &today)), c.new)
	}
}

// BenchmarkAddUp reads and adds up four shards with 100,000 tests of 20 steps in all.
func BenchmarkAddUp(b *testing.B) {
	const shards, tests = 4, 100_000
	_, spec, err := new(format.Reader).ModelFrom("bell.iofts", strings.NewReader(bell))
	require.NoError(b, err)
	test, err := format.ParseTrace(strings.Repeat("?press !ring ", 10), "test")
	require.NoError(b, err)
	products := []runner.Options{{Tests: slices.Repeat([]models.Trace{test}, tests)}}
	var texts [][]byte
	for shard := range shards {
		_, text := recordText(b.Context(), spec, rings, inShard(products, shard, shards))
		texts = append(texts, text)
	}
	for b.Loop() {
		var records []*runner.Record
		for _, text := range texts {
			record, err := readRecord(b, text)
			require.NoError(b, err)
			records = append(records, record)
		}
		sum, err := runner.AddUp(records...)
		require.NoError(b, err)
		series, err := sum.Series(b.Context(), spec)
		require.NoError(b, err)
		require.Equal(b, tests, series.Runs[0].Report.Count(runner.Pass))
	}
}

func TestKeptTestsCountWithoutTheProgram(t *testing.T) {
	b := model(t, bell)
	options := runner.Options{Tests: []models.Trace{}, Kept: keptFor(t, b, rings, nil, "?press !ring")}
	report, err := runner.Run(t.Context(), b, buzzes, options)
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Outcome())
	require.Equal(t, 1, report.Kept())
	require.Len(t, report.Covered, 2)

	options.Kept[0].Trace = traces(t, "?press !buzz")[0]
	report, err = runner.Run(t.Context(), b, buzzes, options)
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome(), "the model forbids what happened, so it is run")

	options.Kept[0].Test = options.Kept[0].Trace
	_, err = runner.Run(t.Context(), b, buzzes, options)
	require.ErrorIs(t, err, runner.ErrOutdated)
}

func TestARecordListsAsManyWalksAsItsRun(t *testing.T) {
	b := model(t, bell)
	options := runner.Options{Tests: []models.Trace{}, Walks: 9, WalkRoom: 1}
	report := summed(t, b, recorded(t, b, rings, options)).Runs[0].Report
	require.Len(t, report.Results, 1)
	require.Equal(t, 8, report.Unlisted[runner.Pass])
}

// runSince runs a plan that follows a record.
func runSince(t *testing.T, b *models.Behaviour, target runner.Target, earlier *runner.Record) *runner.Record {
	plan, err := engine.Plan(t.Context(), b, engine.PlanOptions{Since: earlierOf(t, earlier, b, &target)})
	require.NoError(t, err)
	steps, err := runner.StepsOf(b, &plan.Plan, plan.Guarantees, runner.Options{})
	require.NoError(t, err)
	return recorded(t, b, target, steps...)
}

func TestAFailedWalkIsRecognisedInTheTestThatRepeatsIt(t *testing.T) {
	b := model(t, bell)
	tires := runner.Func(func(models.Product) *int { return new(0) }, func(presses *int, _ string) []string {
		if *presses++; *presses == 3 {
			return []string{"buzz"}
		}
		return []string{"ring"}
	})
	walked := recorded(t, b, tires, runner.Options{Walks: 1})
	again := runSince(t, b, tires, walked)
	require.Equal(t, engine.Fails, summed(t, b, again).Outcome())
	newlyFailing, fixed := again.Against(walked)
	require.Empty(t, newlyFailing)
	require.Empty(t, fixed)

	newlyFailing, fixed = runSince(t, b, rings, walked).Against(walked)
	require.Empty(t, newlyFailing)
	require.Len(t, fixed, 1)
}

func TestShardsOfDifferentVersionsAreUndecided(t *testing.T) {
	b := model(t, bells)
	shard := func(number int, label string) *runner.Record {
		record := recorded(t, b, rings, inShard(threeBells(t, runner.Options{}, 1, 1, 1), number, 2)...)
		record.Label = label
		return record
	}
	require.Contains(t, summed(t, b, shard(0, "v2"), shard(1, "v1")).Reason(), `the labels ["v2" "v1"]`)
	require.Equal(t, engine.Undecided, summed(t, b, shard(0, "v2"), shard(1, "")).Outcome())
	require.Equal(t, engine.Holds, summed(t, b, shard(0, "v2"), shard(1, "v1"), shard(1, "v2")).Outcome())
}

func TestAKeptTestIsNotMadeAgain(t *testing.T) {
	b := model(t, bell)
	options := runner.Options{Kept: keptFor(t, b, rings, nil, "delta ?press !ring delta")}
	report, err := runner.Run(t.Context(), b, rings, options)
	require.NoError(t, err)
	require.Equal(t, report.Total(), report.Kept())
}

func TestAShardThatIsNoneGetsNoRecord(t *testing.T) {
	var text bytes.Buffer
	_, err := runner.Recorder{To: &text}.Run(t.Context(), model(t, bell), rings, runner.Options{Shard: 2, Shards: 2})
	require.ErrorContains(t, err, "there is no shard 2 of 2")
	require.Empty(t, text.String())
}

func TestNoTestOfABrokenProductIsKept(t *testing.T) {
	b := model(t, bell)
	_, text := recordText(t.Context(), b, rings, []runner.Options{{Tests: traces(t, "?press !ring")}})
	const crash = `{"trouble":{"broken":"after its last test, the server crashed"}}` + "\n"
	record, err := readRecord(t, bytes.Replace(text, []byte(`{"end"`), []byte(crash+`{"end"`), 1))
	require.NoError(t, err)
	require.Equal(t, "[false]", passedIn(earlierOf(t, record, b, &rings)))
}

func TestAPatientPassIsKeptInAHurry(t *testing.T) {
	b := model(t, bell)
	patient, _ := harnessed(t, bell, "", "press: ring")
	hurried, _ := harnessed(t, bell, hurry, "press: ring")
	record := recorded(t, b, patient, runner.Options{Tests: traces(t, "?press !ring")})
	require.Equal(t, "[true]", passedIn(earlierOf(t, record, b, &hurried)))
}
