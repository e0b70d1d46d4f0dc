package runner_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

const (
	greeter = `initial a
		a -> b : !hi
		a -> a : ?go
		b -> b : ?go
		b -> a : ?back`
	twoGreetings = `initial a
		a -> b : !hello
		a -> c : !hi
		b -> d : ?go
		c -> d : ?go
		d -> e : !ok`
	divergent = `initial s
		s -> s : tau
		s -> t : !x`
)

// A verdictCase is one test of one program.
type verdictCase struct {
	spec   string
	test   string
	target runner.Target
	want   string // the verdict and the trace
	reason string // a part of it
}

func requireVerdicts(t *testing.T, cases map[string]verdictCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			r := runOne(t, c.spec, c.test, c.target)
			require.Equal(t, c.want, r.Verdict.String()+" "+r.Trace.String())
			require.Contains(t, r.Reason, c.reason)
		})
	}
}

func TestVerdictsOverLines(t *testing.T) {
	slow := withShortWaits(lines("start: sleep 300ms", "press: ring"))
	slow.Startup = time.Minute
	requireVerdicts(t, map[string]verdictCase{
		"correct": {
			spec:   bell,
			test:   "?press !ring ?press !ring",
			target: lines("press: ring"),
			want:   "pass ?press !ring ?press !ring",
		},
		"silent": {
			spec:   bell,
			test:   "delta",
			target: withShortWaits(lines()),
			want:   "pass delta",
		},
		"slow to start": {
			spec:   bell,
			test:   "?press !ring",
			target: slow,
			want:   "pass ?press !ring",
		},
		"CRLF": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("press: raw ring\r\n"),
			want:   "pass ?press !ring",
		},
		"answers and exits": {
			spec:   bell,
			test:   "?press !ring delta",
			target: lines("press: raw ring, exit"),
			want:   "pass ?press !ring delta",
		},
		"silent once gone": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("start: exit"),
			want:   "fail ?press delta",
			reason: "silent",
		},
		"wrong output": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("press: buzz off"),
			want:   `fail ?press !"buzz off"`,
			reason: "not allowed",
		},
		"hangs": {
			spec:   bell,
			test:   "?press !ring",
			target: withShortWaits(lines("press: sleep 1h")),
			want:   "fail ?press delta",
			reason: "silent",
		},
		"crashes": {
			spec:   bell,
			test:   "?press !ring delta",
			target: lines("press: ring, exit 3"),
			want:   "fail ?press !ring",
			reason: "crashed: exit status 3",
		},
		"floods one line": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("press: flood " + strings.Repeat("x", 4000)),
			want:   "fail ?press",
			reason: "more than 1 MiB",
		},
		"replayed, and correct": {
			spec:   bell,
			test:   "?press !buzz",
			target: lines("press: ring"),
			want:   "pass ?press !ring",
		},
		"crashes afterwards": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("press: ring, exit 1"),
			want:   "fail ?press !ring",
			reason: "crashed",
		},
		"babbles afterwards": {
			spec:   bell,
			test:   "?press !ring",
			target: lines("press: raw ring\nmore\n"),
			want:   "fail ?press !ring !more",
			reason: "not allowed",
		},
		"an input is not the end": {
			spec:   bell,
			test:   "?press",
			target: lines("press: exit 1"),
			want:   "fail ?press",
			reason: "crashed",
		},
		"greets first": {
			spec:   greeter,
			test:   "!hi",
			target: lines("start: hi"),
			want:   "pass !hi",
		},
		"steered onwards": {
			spec:   twoGreetings,
			test:   "!hello ?go !ok",
			target: lines("start: hi", "go: wrong"),
			want:   "fail !hi ?go !wrong",
			reason: "not allowed",
		},
		"steered back": {
			spec:   coin,
			test:   "?toss !tails",
			target: lines("toss: heads", "toss: tails"),
			want:   "pass ?toss !heads ?toss !tails",
		},
		"never steered back": {
			spec:   coin,
			test:   "?toss !tails",
			target: lines("toss: heads"),
			want:   "inconclusive" + strings.Repeat(" ?toss !heads", 9),
			reason: "could not be steered",
		},
		"judged on a detour": {
			spec:   coin,
			test:   "?toss !tails",
			target: lines("toss: heads", "toss: edge"),
			want:   "fail ?toss !heads ?toss !edge",
			reason: "not allowed",
		},
		"crosses two inputs": {
			spec:   clock,
			test:   "?brake ?stop !stopped",
			target: lines("stop: tick, stopped"),
			want:   "inconclusive !tick ?brake ?stop",
			reason: "crossed",
		},
		"too late to cross": {
			spec:   clock,
			test:   "?brake ?stop !stopped delta",
			target: lines("stop: stopped, tick"),
			want:   "fail ?brake ?stop !stopped !tick",
			reason: "not allowed",
		},
		"silent on a tau cycle": {
			spec:   divergent,
			test:   "!x",
			target: withShortWaits(lines()),
			want:   "inconclusive ",
			reason: "taus",
		},
	})
}

func TestVerdictsOverTorX(t *testing.T) {
	requireVerdicts(t, map[string]verdictCase{
		"cannot cross a delta": {
			spec: clock,
			test: "?brake delta ?stop !stopped",
			target: torx(
				"C_INPUT event=brake: A_INPUT",
				"C_INPUT event=stop: A_INPUT",
				"C_OUTPUT: A_OUTPUT event=delta",
				"C_OUTPUT: A_OUTPUT event=tick",
			),
			want:   "fail ?brake delta ?stop !tick",
			reason: "not allowed",
		},
		"correct": {
			spec: bell,
			test: "?press !ring",
			target: torx(
				"C_INPUT event=press: A_INPUT event=press",
				"C_OUTPUT: A_OUTPUT channel=out\tevent=ring",
			),
			want: "pass ?press !ring",
		},
		"output first": {
			spec: clock,
			test: "?brake",
			target: torx(
				"C_INPUT event=brake: A_OUTPUT event=tick",
				"C_INPUT event=brake: A_INPUT event=brake",
				"C_OUTPUT: A_OUTPUT event=delta",
			),
			want: "pass !tick ?brake delta",
		},
		"input refused": {
			spec:   bell,
			test:   "?press !ring",
			target: torx("C_INPUT event=press: A_INPUT_ERROR "),
			want:   "inconclusive ",
			reason: "refused the input ?press",
		},
		"nonsense": {
			spec:   bell,
			test:   "delta",
			target: torx("C_OUTPUT: A_WHAT "),
			want:   "fail ",
			reason: "broke the protocol",
		},
		"an error for an observation": {
			spec:   bell,
			test:   "delta",
			target: torx("C_OUTPUT: A_ERROR "),
			want:   "inconclusive ",
			reason: "A_ERROR",
		},
		"an error for an input": {
			spec:   bell,
			test:   "?press !ring",
			target: torx("C_INPUT event=press: A_ERROR no such event"),
			want:   "inconclusive ",
			reason: "no such event",
		},
		"blanks around the replies": {
			spec: bell,
			test: "?press !ring delta",
			target: torx(
				"C_INPUT event=press:  A_INPUT event=press ",
				"C_OUTPUT: A_OUTPUT event=ring \tchannel=out",
				"C_OUTPUT: A_OUTPUT event=delta ",
			),
			want: "pass ?press !ring delta",
		},
		"hangs": {
			spec:   bell,
			test:   "delta",
			target: withShortWaits(torx()),
			want:   "fail ",
			reason: "hangs",
		},
		"no adapter": {
			spec:   bell,
			test:   "delta",
			target: torx("start: exit"),
			want:   "fail ",
			reason: "without answering C_IOKIND",
		},
		"its timeout": {
			spec:   bell,
			test:   "delta",
			target: torx("C_OUTPUT: raw A_OUTPUT event=, env TORXTIMEOUT"),
			want:   "fail !60000",
			reason: "not allowed",
		},
	})
}
