package runner_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

func TestWithoutANewlineInputsAreSentAsTheyAre(t *testing.T) {
	requireHarnessVerdicts(t, map[string]harnessCase{
		"key by key": {
			spec:   "initial s\ns -> s : ?o ?k ?enter !done",
			test:   "?o ?k ?enter !done",
			keys:   hurry + "newline = ''\ninputs.enter = \"\\n\"",
			script: []string{"ok: done"},
			want:   "pass ?o ?k ?enter !done",
		},
	})
}

func TestASleepLetsTimePassAndSendsNothing(t *testing.T) {
	const (
		spec = "initial s\ns -> t : ?wait ?ask !here"
		nap  = 200 * time.Millisecond
	)
	for name, c := range map[string]struct {
		keys   string
		script []string
	}{
		"over lines":    {hurry, []string{"ask: here", "wait: heard", ": heard"}},
		"with a prompt": {prompt, []string{"start: raw > ", "ask: here, raw > "}},
		"over TorX": {"protocol = 'torx'\n", []string{
			"C_IOKIND: A_IOKIND", "C_INPUT event=ask: A_INPUT", "C_OUTPUT: A_OUTPUT event=here", "C_QUIT: A_QUIT",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			target, _ := harnessed(t, spec, c.keys+"inputs.wait = { sleep = '200ms' }", c.script...)
			r := runOne(t, spec, "?wait ?ask !here", target)
			require.Equal(t, runner.Pass, r.Verdict, r.Reason)
			require.GreaterOrEqual(t, r.Duration, nap)
		})
	}
}
