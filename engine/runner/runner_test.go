package runner_test

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

const (
	bell = "initial idle\nidle -> busy : ?press\nbusy -> idle : !ring"
	coin = "initial idle\nidle -> up : ?toss\nup -> idle : !heads\nup -> idle : !tails"
	// A clock ticks until it is stopped.
	clock = "initial on\non -> on : !tick\non -> slowing : ?brake\nslowing -> stopping : ?stop\nstopping -> off : !stopped"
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

// hasty is for the tests in which silence is the right answer, however slow the machine.
func hasty(target runner.Target) runner.Target {
	target.Quiescence, target.Startup = 20*time.Millisecond, time.Nanosecond
	return target
}

func torx(script ...string) runner.Target {
	target := lines(append(script, "C_IOKIND: A_IOKIND ", "C_QUIT: A_QUIT")...)
	target.Protocol = runner.TorX
	return target
}

func runOne(t *testing.T, spec, test string, target runner.Target) runner.Result {
	report, err := runner.Run(t.Context(), model(t, spec), target, runner.Options{Tests: traces(t, test), Replay: true})
	require.NoError(t, err)
	require.Len(t, report.Results, 1)
	return report.Results[0]
}

func TestVerdicts(t *testing.T) {
	slow := hasty(lines("start: sleep 300ms", "press: ring"))
	slow.Startup = time.Minute
	for name, c := range map[string]struct {
		spec, test string
		target     runner.Target
		want       string // the verdict and the trace
		reason     string
	}{
		"correct":                 {bell, "?press !ring ?press !ring", lines("press: ring"), "pass ?press !ring ?press !ring", ""},
		"silent":                  {bell, "delta", hasty(lines()), "pass delta", ""},
		"slow to start":           {bell, "?press !ring", slow, "pass ?press !ring", ""},
		"CRLF":                    {bell, "?press !ring", lines("press: raw ring\r\n"), "pass ?press !ring", ""},
		"answers and exits":       {bell, "?press !ring delta", lines("press: raw ring, exit"), "pass ?press !ring delta", ""},
		"silent once gone":        {bell, "?press !ring", lines("start: exit"), "fail ?press delta", "silent"},
		"wrong output":            {bell, "?press !ring", lines("press: buzz off"), `fail ?press !"buzz off"`, "not allowed"},
		"hangs":                   {bell, "?press !ring", hasty(lines("press: sleep 1h")), "fail ?press delta", "silent"},
		"crashes":                 {bell, "?press !ring delta", lines("press: ring, exit 333"), "fail ?press !ring", "crashed: exit status 3"},
		"floods one line":         {bell, "?press !ring", lines("press: flood " + strings.Repeat("x", 4000)), "fail ?press", "more than 1 MiB"},
		"replayed, now correct":   {bell, "?press !buzz", lines("press: ring"), "pass ?press !ring", ""},
		"crashes afterwards":      {bell, "?press !ring", lines("press: ring, exit 1"), "fail ?press !ring", "crashed"},
		"babbles afterwards":      {bell, "?press !ring", lines("press: raw ring\nmore\n"), "fail ?press !ring !more", "not allowed"},
		"an input is not the end": {bell, "?press", lines("press: exit 1"), "fail ?press", "crashed"},
		"greets first":            {"initial a\na -> b : !hi\na -> a : ?go\nb -> b : ?go\nb -> a : ?back", "!hi", lines("start: hi"), "pass !hi", ""},
		"steered onwards":         {"initial a\na -> b : !hello\na -> c : !hi\nb -> d : ?go\nc -> d : ?go\nd -> e : !ok", "!hello ?go !ok", lines("start: hi", "go: wrong"), "fail !hi ?go !wrong", "not allowed"},
		"steered back":            {coin, "?toss !tails", lines("toss: heads", "toss: tails"), "pass ?toss !heads ?toss !tails", ""},
		"never steered back":      {coin, "?toss !tails", lines("toss: heads"), "inconclusive" + strings.Repeat(" ?toss !heads", 9), "could not be steered"},
		"judged on a detour":      {coin, "?toss !tails", lines("toss: heads", "toss: edge"), "fail ?toss !heads ?toss !edge", "not allowed"},
		"crosses two inputs":      {clock, "?brake ?stop !stopped", lines("stop: tick, stopped"), "inconclusive !tick ?brake ?stop", "crossed"},
		"too late to cross":       {clock, "?brake ?stop !stopped delta", lines("stop: stopped, tick"), "fail ?brake ?stop !stopped !tick", "not allowed"},
		"cannot cross a delta":    {clock, "?brake delta ?stop !stopped", torx("C_INPUT event=brake: A_INPUT", "C_INPUT event=stop: A_INPUT", "C_OUTPUT: A_OUTPUT event=delta", "C_OUTPUT: A_OUTPUT event=tick"), "fail ?brake delta ?stop !tick", "not allowed"},
		"silent on a tau cycle":   {"initial s\ns -> s : tau\ns -> t : !x", "!x", hasty(lines()), "inconclusive ", "taus"},

		"torx":                {bell, "?press !ring", torx("C_INPUT event=press: A_INPUT event=press", "C_OUTPUT: A_OUTPUT channel=out\tevent=ring"), "pass ?press !ring", ""},
		"torx, output first":  {clock, "?brake", torx("C_INPUT event=brake: A_OUTPUT event=tick", "C_INPUT event=brake: A_INPUT event=brake", "C_OUTPUT: A_OUTPUT event=delta"), "pass !tick ?brake delta", ""},
		"torx, input refused": {bell, "?press !ring", torx("C_INPUT event=press: A_INPUT_ERROR "), "inconclusive ", "refused the input ?press"},
		"torx, nonsense":      {bell, "delta", torx("C_OUTPUT: A_ERROR "), "fail ", "broke the protocol"},
		"torx, hangs":         {bell, "delta", hasty(torx()), "fail ", "hangs"},
		"torx, no adapter":    {bell, "delta", torx("start: exit"), "fail ", "without answering C_IOKIND"},
		"torx, its timeout":   {bell, "delta", torx("C_OUTPUT: raw A_OUTPUT event=, env TORXTIMEOUT"), "fail !60000", "not allowed"},
	} {
		t.Run(name, func(t *testing.T) {
			r := runOne(t, c.spec, c.test, c.target)
			require.Equal(t, c.want, r.Verdict.String()+" "+r.Trace.String())
			require.Contains(t, r.Reason, c.reason)
		})
	}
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

func TestAReplayHasTheInputThatWasInHand(t *testing.T) {
	r := runOne(t, bell, "?press !ring", torx("C_INPUT event=press: exit 1"))
	require.Equal(t, runner.Fail, r.Verdict)
	require.Empty(t, r.Trace)
	require.Equal(t, "?press", r.Replay.String())
}

func TestTestsThatLeaveSomethingOutMissIt(t *testing.T) {
	report, err := runner.Run(t.Context(), model(t, coin), lines("toss: heads"), runner.Options{Tests: traces(t, "?toss !heads")})
	require.NoError(t, err)
	require.Len(t, report.Missed, 1)
	require.Equal(t, "!tails", report.Missed[0].Action.String())
}

func TestAProgramThatCannotStartIsAnError(t *testing.T) {
	_, err := runner.Run(t.Context(), model(t, bell), runner.Target{Command: []string{filepath.Join(t.TempDir(), "missing")}}, runner.Options{})
	require.ErrorIs(t, err, os.ErrNotExist)
}

func TestATestMustBeATrace(t *testing.T) {
	_, err := runner.Run(t.Context(), model(t, bell), lines(), runner.Options{Tests: traces(t, "!ring ?press")})
	require.EqualError(t, err, "!ring is no trace of the product, so it cannot be a test; has the model changed?")
}

func TestOverTCP(t *testing.T) {
	for _, target := range []runner.Target{lines("press: ring"), torx("C_INPUT event=press: A_INPUT", "C_OUTPUT: A_OUTPUT event=ring")} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		script := target.Command[2:]
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				play(script, conn, conn)
				conn.Close()
			}
		}()
		target.Command, target.Address = nil, listener.Addr().String()
		require.Equal(t, runner.Pass, runOne(t, bell, "?press !ring", target).Verdict)

		listener.Close()
		_, err = runner.Run(t.Context(), model(t, bell), hasty(target), runner.Options{})
		require.ErrorContains(t, err, "cannot reach the program")
	}
}

func planned(t *testing.T, options runner.Options) (tests []string) {
	report, err := runner.Run(t.Context(), model(t, modes), lines("start: exit"), options)
	require.NoError(t, err)
	for _, r := range report.Results {
		tests = append(tests, r.Test.String())
	}
	return tests
}

func TestOnlyWhatIsNewIsTested(t *testing.T) {
	basic := []models.Product{{}}
	require.Equal(t, []string{"?on ?enter !done"}, planned(t, runner.Options{Product: models.Product{"extra"}, Tested: basic}))
	require.Equal(t, []string{"?on ?poke delta"}, planned(t, runner.Options{Product: models.Product{"quiet"}, Tested: basic}))
	require.Empty(t, planned(t, runner.Options{Tested: basic, Walks: 3}))
}

func TestShardsShareOutTheTests(t *testing.T) {
	var together []string
	for shard := range 3 {
		together = append(together, planned(t, runner.Options{Shard: shard, Shards: 3})...)
	}
	require.ElementsMatch(t, planned(t, runner.Options{Jobs: 4}), together)
}

func TestWalksStartOnASpineUnlessTheyAreResidual(t *testing.T) {
	options := runner.Options{Product: models.Product{"extra"}, Tested: []models.Product{{}}, Tests: []models.Trace{}, Walks: 12, WalkLength: 6, Seed: 7, Jobs: 2}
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
	report, err := runner.Run(t.Context(), model(t, bell), tiring, runner.Options{Tests: traces(t, "?press !ring")})
	require.NoError(t, err)
	require.Equal(t, 1, report.Count(runner.Pass))
	require.Empty(t, report.Missed)

	chatty := strings.Replace(bell, "busy -> idle", "busy -> idle2", 1) + "\nidle2 -> idle : !rest\nidle -> idle : tau"
	tiring = lines("press: ring, rest", "press: ring, rest", "press: wheeze")
	report, err = runner.Run(t.Context(), model(t, chatty), tiring, runner.Options{Tests: []models.Trace{}, Walks: 1})
	require.NoError(t, err)
	require.Equal(t, "?press !ring !rest ?press !ring !rest ?press !wheeze", report.Results[0].Trace.String())
}
