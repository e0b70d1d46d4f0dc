package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAQuestionWithoutALineEndIsAnOutput(t *testing.T) {
	const (
		login = "initial s\ns -> t : !user ?ann !pin ?digits !welcome"
		whole = "!user ?ann !pin ?digits !welcome"
		asks  = "[outputs]\nuser = 'user: '\npin = 'pin: '\n"
		brief = "quiescence = '100ms'\nstartup = '1m'\n"
	)
	correct := []string{"start: raw user: ", "ann: raw pin: ", "digits: welcome"}
	requireHarnessVerdicts(t, map[string]harnessCase{
		"after a silence": {spec: login, test: "!user delta", keys: brief + asks, script: correct, want: "pass !user delta"},
		"in a hurry":      {spec: login, test: whole, keys: hurry + asks, script: correct, want: "pass " + whole},
		"in place of the prompt": {
			spec:   login,
			test:   whole,
			keys:   hurry + prompt + asks,
			script: []string{"start: raw user: ", "ann: raw pin: ", "digits: welcome, raw > "},
			want:   "pass " + whole,
		},
		"whose line is ended after the answer": {
			spec:   login,
			test:   whole,
			keys:   hurry + asks,
			script: []string{"start: raw user: ", "ann: raw \npin: ", "digits: raw \n, welcome"},
			want:   "pass " + whole,
		},
		"that is wrong": {
			spec:   login,
			test:   whole,
			keys:   brief + asks,
			script: []string{"start: raw pin: "},
			want:   "fail !pin",
		},
		"but not if its line goes on": {
			spec:   login,
			test:   whole,
			keys:   asks,
			script: []string{"start: raw user: , sleep 50ms, unknown"},
			want:   `fail !"user: unknown"`,
		},
		"nor where silence is allowed": {
			spec:   "initial s\ns -> t : ?ann",
			test:   "delta",
			keys:   "quiescence = '100ms'\nstartup = '300ms'\n" + asks,
			script: correct,
			want:   "pass delta",
		},
	})
}

func TestAQuestionThatIsNotFlushedIsNoUnfinishedText(t *testing.T) {
	const spec = "initial s\ns -> t : !user"
	target, _ := harnessed(t, spec, "quiescence = '1ms'\nstartup = '0s'\noutputs.user = 'user: '", "end: raw user: ")
	r := runOne(t, spec, "!user", target)
	require.True(t, r.Mute)
	require.Empty(t, r.Unfinished)
}
