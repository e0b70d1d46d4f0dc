package runner_test

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

const (
	bell = "initial idle\nidle -> busy : ?press\nbusy -> idle : !ring"
	coin = "initial idle\nidle -> up : ?toss\nup -> idle : !heads\nup -> idle : !tails"
	// A clock ticks until it is stopped.
	clock = `initial on
		on -> on : !tick
		on -> slowing : ?brake
		slowing -> stopping : ?stop
		stopping -> off : !stopped`
	modes = `features extra, quiet
		initial idle
		idle -> on : ?on
		on -> idle : ?off
		on -> mode : ?enter [extra]
		mode -> on : !done
		on -> beeping : ?poke
		beeping -> on : !beep [!quiet]`
)

func model(t *testing.T, text string) *models.Behaviour {
	path := filepath.Join(t.TempDir(), "model.iofts")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	b, err := new(format.Reader).Behaviour(path)
	require.NoError(t, err)
	return b
}

func traces(t *testing.T, texts ...string) (all []models.Trace) {
	for _, text := range texts {
		trace, err := format.ParseTrace(text, "test")
		require.NoError(t, err)
		all = append(all, trace)
	}
	return all
}

// lines returns a program whose answers are waited for as long as any machine needs.
func lines(script ...string) runner.Target {
	return runner.Target{Command: append([]string{os.Args[0], programFlag}, script...), Quiescence: time.Minute}
}

// withShortWaits is for the tests in which silence is the right answer, however slow the machine.
func withShortWaits(target runner.Target) runner.Target {
	target.Quiescence = 20 * time.Millisecond
	target.Startup = time.Nanosecond
	return target
}

func torx(script ...string) runner.Target {
	target := lines(append(script, "C_IOKIND: A_IOKIND ", "C_QUIT: A_QUIT")...)
	target.Protocol = runner.TorX
	return target
}

func run(t *testing.T, spec string, target runner.Target, options runner.Options) *runner.Report {
	t.Helper()
	report, err := runner.Run(t.Context(), model(t, spec), target, options)
	require.NoError(t, err)
	return report
}

func runOne(t *testing.T, spec, test string, target runner.Target) runner.Result {
	report := run(t, spec, target, runner.Options{Tests: traces(t, test), Replay: true})
	require.Len(t, report.Results, 1)
	return report.Results[0]
}

func TestAFloodOfAllowedOutputsEndsWithoutAFailure(t *testing.T) {
	r := runOne(t, clock, "?brake ?stop !stopped", lines("start: flood tick\n"))
	require.Equal(t, runner.Inconclusive, r.Verdict)
	require.LessOrEqual(t, len(r.Stderr), 4096)
}

func TestAFailureTellsWhatWasAllowedAndWhatTheProgramSaid(t *testing.T) {
	r := runOne(t, coin, "?toss !heads", lines("toss: complain lost it, edge"))
	require.Equal(t, "!heads !tails", models.Trace(r.Allowed).String())
	require.Equal(t, "lost it\n", r.Stderr)
}

func TestAReplayHasTheInputThatWasPending(t *testing.T) {
	r := runOne(t, bell, "?press !ring", torx("C_INPUT event=press: exit 1"))
	require.Equal(t, runner.Fail, r.Verdict)
	require.Empty(t, r.Trace)
	require.Equal(t, "?press", r.Replay.String())
}

func TestTestsThatLeaveSomethingOutMissIt(t *testing.T) {
	report := run(t, coin, lines("toss: heads"), runner.Options{Tests: traces(t, "?toss !heads")})
	require.Len(t, report.Missed, 1)
	require.Equal(t, "!tails", report.Missed[0].Action.String())
}

func TestAProgramThatCannotStartIsAnError(t *testing.T) {
	missing := runner.Target{Command: []string{filepath.Join(t.TempDir(), "missing")}}
	_, err := runner.Run(t.Context(), model(t, bell), missing, runner.Options{})
	require.ErrorIs(t, err, os.ErrNotExist)
}

func TestAnOutdatedTestKeepsNoOtherFromRunning(t *testing.T) {
	const lost = "!ring is no trace of the product, so it cannot be a test; has the model changed?"
	options := runner.Options{Tests: traces(t, "!ring ?press", "?press !ring")}
	report, err := runner.Run(t.Context(), model(t, bell), lines("press: ring"), options)
	require.ErrorIs(t, err, runner.ErrOutdated)
	require.EqualError(t, err, "test 1 is outdated, since it is no trace of the model")
	require.Equal(t, lost, report.Results[0].Reason)
	require.True(t, report.Results[0].Outdated)
	require.Equal(t, runner.Pass, report.Results[1].Verdict)
	require.Equal(t, engine.Undecided, report.Outcome())

	report, err = runner.Run(t.Context(), model(t, bell), lines("press: buzz"), options)
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome())

	options.Replay = true
	_, err = runner.Run(t.Context(), model(t, bell), lines(), options)
	require.EqualError(t, err, lost)
}

func TestOverTCP(t *testing.T) {
	for _, target := range []runner.Target{
		lines("press: ring"),
		torx("C_INPUT event=press: A_INPUT", "C_OUTPUT: A_OUTPUT event=ring"),
	} {
		script := target.Command[2:]
		listener := serve(t, func(conn net.Conn) { play(script, conn, conn) })
		target.Command = nil
		target.Address = listener.Addr().String()
		require.Equal(t, runner.Pass, runOne(t, bell, "?press !ring", target).Verdict)

		listener.Close()
		_, err := runner.Run(t.Context(), model(t, bell), withShortWaits(target), runner.Options{})
		require.ErrorContains(t, err, "cannot reach the program")
	}
}

func planned(t *testing.T, options runner.Options) (tests []string) {
	report := run(t, modes, lines("start: exit"), options)
	for _, r := range report.Results {
		tests = append(tests, r.Test.String())
	}
	return tests
}

func TestOnlyWhatIsNewIsTested(t *testing.T) {
	basic := []models.Product{{}}
	extra := runner.Options{Product: models.Product{"extra"}, Tested: basic}
	require.Equal(t, []string{"?on ?enter !done delta", "?on ?enter !done ?enter !done"}, planned(t, extra))
	extra.CoverageOnly = true
	require.Equal(t, []string{"?on ?enter !done"}, planned(t, extra))
	quiet := runner.Options{Product: models.Product{"quiet"}, Tested: basic}
	require.Equal(t, []string{"?on ?poke delta"}, planned(t, quiet))
	require.Empty(t, planned(t, runner.Options{Tested: basic, Walks: 3}))
}

func TestShardsShareOutTheTests(t *testing.T) {
	var together []string
	for shard := range 3 {
		together = append(together, planned(t, runner.Options{Shard: shard, Shards: 3})...)
	}
	require.ElementsMatch(t, planned(t, runner.Options{Jobs: 4}), together)
}

func TestAShardMissesOnlyItsOwnTransitions(t *testing.T) {
	tests := traces(t, "?toss !heads", "?toss !tails")
	for shard, want := range []string{"!heads", "!tails"} {
		report := run(t, coin, lines("toss: edge"), runner.Options{Tests: tests, Shard: shard, Shards: 2})
		require.Len(t, report.Missed, 1)
		require.Equal(t, want, report.Missed[0].Action.String())
	}
}

func TestWalksStartOnASpineUnlessTheyAreResidual(t *testing.T) {
	options := runner.Options{
		Product:    models.Product{"extra"},
		Tested:     []models.Product{{}},
		Tests:      []models.Trace{},
		Walks:      12,
		WalkLength: 6,
		Seed:       7,
		Jobs:       2,
	}
	for _, opening := range planned(t, options) {
		require.Equal(t, "?on ?enter", opening)
	}
	options.Residual = true
	openings := planned(t, options)
	require.Len(t, openings, 12)
	require.Contains(t, strings.Join(openings, ";"), "?off")
	require.Equal(t, openings, planned(t, options), "the seed settles them")
}

func TestAWalkFindsWhatCoverageMisses(t *testing.T) {
	tiring := lines("press: ring", "press: ring", "press: wheeze")
	report := run(t, bell, tiring, runner.Options{Tests: traces(t, "?press !ring")})
	require.Equal(t, 1, report.Count(runner.Pass))
	require.Empty(t, report.Missed)

	chatty := strings.Replace(bell, "busy -> idle", "busy -> idle2", 1) + "\nidle2 -> idle : !rest\nidle -> idle : tau"
	tiring = lines("press: ring, rest", "press: ring, rest", "press: wheeze")
	report = run(t, chatty, tiring, runner.Options{Tests: []models.Trace{}, Walks: 1})
	require.Equal(t, "?press !ring !rest ?press !ring !rest ?press !wheeze", report.Results[0].Trace.String())
}
