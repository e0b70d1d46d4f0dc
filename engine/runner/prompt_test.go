package runner_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

const impatient = "quiescence = '20ms'\n"

func TestOnlyThePromptOrTheEndIsSilence(t *testing.T) {
	const (
		test    = "?switch delta"
		greets  = "start: raw > "
		missing = "the prompt did not come"
	)
	switching := func(keys, want, reason string, script ...string) harnessCase {
		keys = prompt + impatient + keys
		return harnessCase{spec: lamp, test: test, keys: keys, script: script, want: want, reason: reason}
	}
	var cases sync.WaitGroup // they spend their time waiting
	for name, c := range map[string]harnessCase{
		"hangs":             switching("", "fail ?switch", missing, greets, "switch: sleep 1h"),
		"hangs in a hurry":  switching(hurry, "fail ?switch", missing, greets, "switch: sleep 1h"),
		"a server hangs":    switching(server, "fail ?switch", missing, greets),
		"none at the start": switching("startup = '0s'", "fail ", missing, "switch: raw > "),
		"another prompt":    switching("", "fail ?switch", `it printed "... " without`, greets, "switch: raw ... "),
		"closes its output": switching("", "fail ?switch", missing, greets, "switch: hangup, sleep 1h"),
		"slow":              switching("", "pass "+test, "", greets, "switch: sleep 300ms, raw > "),
		"ends":              switching("", "pass "+test, "", greets, "switch: sleep 100ms, exit"),
		"a server hangs up": switching(server, "pass "+test, "", greets, "switch: hangup"),
		"ends without any":  switching("", "fail ", "before its first prompt", "start: exit"),
		"one for two lines": switching("[inputs]\nswitch = \"a\\nb\"", "pass "+test, "", greets, "b: raw > "),
		"none after the last": {
			spec: bell, test: "?press !ring", keys: prompt + impatient, script: []string{greets, "press: ring"},
			want: "fail ?press !ring", reason: missing,
		},
		"a slow answer": {
			spec: bell, test: "?press !ring", keys: prompt + impatient,
			script: []string{greets, "press: sleep 300ms, ring, raw > "}, want: "pass ?press !ring",
		},
	} {
		cases.Go(func() { requireHarnessVerdicts(t, map[string]harnessCase{name: c}) })
	}
	cases.Wait()
}

func TestTextWithoutALineEndIsKept(t *testing.T) {
	const (
		rings  = "?press !ring"
		brisk  = "quiescence = '1s'\nstartup = '0s'"
		greets = "start: raw > "
	)
	for name, c := range map[string]struct {
		spec, test, keys string
		script           []string
		want             string
	}{
		"at a silence":      {lamp, "?switch delta", "quiescence = '200ms'", []string{"switch: raw hm"}, "hm"},
		"in a hurry":        {lamp, "?switch delta", hurry + brisk, []string{"switch: raw hm"}, "hm"},
		"after an answer":   {bell, rings, "", []string{"press: raw ring\nhm"}, "hm"},
		"and then it hangs": {bell, rings, "", []string{"press: raw ring\nhm, sleep 1h"}, "hm"},
		"as it leaves":      {bell, rings, "", []string{"press: ring", "end: raw bye"}, "bye"},
		"over TCP":          {bell, rings, server, []string{"press: raw ring\nhm"}, "hm"},
		"after a prompt":    {bell, rings, prompt, []string{greets, "press: ring, raw > ", "end: raw bye"}, "bye"},
		"just a prompt":     {bell, rings, prompt, []string{greets, "press: ring, raw > ", "end: raw > "}, ""},
		"to be ignored":     {bell, rings, "ignore = ['h.']", []string{"press: raw ring\nhm"}, ""},
		"finished in time":  {bell, rings, "", []string{"press: raw ri, sleep 20ms, ng"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			target, _ := harnessed(t, c.spec, c.keys, c.script...)
			r := runOne(t, c.spec, c.test, target)
			require.Equal(t, runner.Pass, r.Verdict, r.Reason)
			require.Equal(t, c.want, r.Unfinished)
		})
	}
}
