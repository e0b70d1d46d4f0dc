package runner_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
)

func TestOnceTheInputIsClosedOnlyASignalIsACrash(t *testing.T) {
	const kept = "reset = ['true']\n"
	adapter := []string{
		"C_IOKIND: A_IOKIND", "C_INPUT event=press: A_INPUT", "C_OUTPUT: A_OUTPUT event=ring", "C_QUIT: A_QUIT",
	}
	for name, c := range map[string]struct {
		keys   string
		script []string
	}{
		"a process":          {"", []string{"press: ring"}},
		"in a hurry":         {hurry, []string{"press: ring"}},
		"with a prompt":      {prompt, []string{"start: raw > ", "press: ring, raw > "}},
		"with exit":          {exit, []string{"press: ring"}},
		"a server":           {server, []string{"press: ring"}},
		"a server, isolated": {server, []string{"press: ring", "unused: {dir}"}},
		"an adapter":         {"protocol = 'torx'\n", adapter},
	} {
		t.Run(name, func(t *testing.T) {
			for end, want := range map[string]runner.Verdict{"end: die": runner.Fail, "end: exit 3": runner.Pass} {
				target, _ := harnessed(t, bell, c.keys, append(c.script, end)...)
				r := runOne(t, bell, "?press !ring", target)
				require.Equal(t, want, r.Verdict, r.Reason)
				if want == runner.Fail {
					require.Contains(t, r.Reason, "signal: killed")
					require.Equal(t, "?press !ring", r.Replay.String())
				}
			}
		})
	}
	t.Run("a server that is kept", func(t *testing.T) {
		options := runner.Options{Tests: slices.Repeat(traces(t, "?press !ring"), 2)}
		for end, want := range map[string]engine.Outcome{"die": engine.Fails, "exit 3": engine.Holds} {
			// The server is connected to once before the tests, to see that it listens.
			script := []string{"press: once pressed sleep 0s, ring", "end: after pressed " + end}
			target, _ := harnessed(t, bell, server+kept, script...)
			require.Equal(t, want, run(t, bell, target, options).Outcome())
		}
	})
}

// shell returns a program that answers each line as a bell does, between two pieces of a shell script.
func shell(before, after string) runner.Target {
	script := before + "\nwhile read line; do echo ring; done\n" + after
	return runner.Target{Command: []string{"sh", "-c", script}, Quiescence: time.Minute}
}

func TestACrashAtSIGTERMIsOne(t *testing.T) {
	r := runOne(t, bell, "?press !ring", shell("trap 'kill -SEGV $$' TERM", "sleep 600 & wait"))
	require.Equal(t, runner.Fail, r.Verdict)
	require.Contains(t, r.Reason, "on its way out: signal: segmentation fault")
}

func TestAProgramThatIgnoresSIGTERMIsKilledWithoutBlame(t *testing.T) {
	r := runOne(t, bell, "?press !ring", shell("trap '' TERM; echo $$ >&2", "sleep 600"))
	require.Equal(t, runner.Pass, r.Verdict)
	requireGone(t, r.Stderr[:len(r.Stderr)-1])
}

// tidying returns a script that runs until SIGTERM, and then prints a line and makes a file. It makes another first,
// when it is ready for that.
func tidying(file string) string {
	return "trap 'echo bye; : > " + file + "; exit' TERM; : > " + file + ".ready; sleep 600 & wait"
}

func awaiting(file string) string { return "until [ -e " + file + ".ready ]; do sleep 0.01; done" }

func TestEveryProcessGetsSIGTERMFirst(t *testing.T) {
	folder := t.TempDir()
	file := func(name string) string { return filepath.Join(folder, name) }
	child := func(name string) string { return "(" + tidying(file(name)) + ") & " + awaiting(file(name)) + "\n" }
	stray := `setsid sh -c "` + tidying(file("stray")) + `" & ` + awaiting(file("stray"))
	program := shell(child("child")+stray, tidying(file("program")))
	target, err := program.WithHarness(model(t, bell), runner.HarnessOptions{
		Build: []string{"sh", "-c", child("build")},
		Reset: []string{"sh", "-c", child("reset")},
	})
	require.NoError(t, err)
	require.Equal(t, runner.Pass, runOne(t, bell, "?press !ring", target).Verdict)
	for _, name := range []string{"program", "child", "stray", "build", "reset"} {
		require.FileExists(t, file(name))
	}
}

func TestTheEndOfTheContextSendsSIGTERM(t *testing.T) {
	for _, inBuild := range []bool{false, true} {
		file := filepath.Join(t.TempDir(), "tidied")
		target := shell(tidying(file), "")
		if inBuild {
			var err error
			target, err = target.WithHarness(model(t, bell), runner.HarnessOptions{Build: target.Command})
			require.NoError(t, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			defer cancel()
			for ctx.Err() == nil {
				if _, err := os.Stat(file + ".ready"); err == nil {
					return
				}
				time.Sleep(time.Millisecond)
			}
		}()
		report, err := runner.Run(ctx, model(t, bell), target, runner.Options{})
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, engine.Undecided, report.Outcome())
		require.FileExists(t, file)
	}
}
