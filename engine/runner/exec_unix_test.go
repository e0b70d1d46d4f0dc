//go:build unix

package runner_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

const execKey = "protocol = 'exec'\n"

func TestExecRunsEachTestInANewFolder(t *testing.T) {
	b := model(t, `features parents
		initial none
		none -> made : ?make !exit(0)
		made -> made : ?make !exit(0) [parents]
		made -> made : ?make !failed [else]
		made -> none : ?remove !exit(0)`)
	const keys = execKey + `arguments.parents = ["-p"]
		outputs.failed = 'exit\([1-9]\)'
		inputs.make = ["mkdir", "{arguments}", "d"]
		inputs.remove = `
	for remove, want := range map[string]engine.Outcome{`["rmdir", "d"]`: engine.Holds, `["true"]`: engine.Fails} {
		target, _ := readHarness(t, b, keys+remove)
		products := []runner.Options{{Jobs: 2}, {Product: models.Product{"parents"}}}
		series, err := runner.RunAll(t.Context(), b, target, products)
		require.NoError(t, err)
		require.Equal(t, want, series.Outcome())
	}
}

// execOnce runs the input ?go, which is a script for the shell, against a model whose only row is given.
func execOnce(t *testing.T, row, keys, script string) runner.Result {
	spec := "initial s\ns -> s : " + row
	target, _ := readHarness(t, model(t, spec), execKey+keys+"\ninputs.go = ['sh', '-c', '"+script+"']")
	return runOne(t, spec, row, target)
}

func TestExecTakesTheLinesOfACommandAndThenItsStatus(t *testing.T) {
	for name, c := range map[string]struct{ row, keys, script string }{
		"a last line without an end": {row: "?go !a !b !exit(3)", script: `printf "a\nb"; exit 3`},
		"no input to read":           {row: "?go !exit(0)", script: "cat"},
		"standard error apart":       {row: "?go !exit(0)", script: "echo oops >&2"},
		"standard error too":         {row: "?go !oops !exit(0)", keys: "stderr = true", script: "echo oops >&2"},
		"all lines ignored":          {row: "?go !exit(0)", keys: "ignore = ['.*']", script: "echo a"},
		"lines about exits ignored":  {row: "?go !exit(0)", keys: "ignore = ['.*exit.*']", script: "echo exiting"},
		"the status ignored":         {row: "?go !a", keys: "ignore = ['exit.*']", script: "echo a"},
		"any line matched":           {row: "?go !text !exit(0)", keys: "outputs.text = '.*'", script: "echo a"},
		"on a terminal":              {row: "?go !yes !exit(0)", keys: "terminal = true", script: "[ -t 1 ] && echo yes"},
		"with its files":             {row: "?go !x !exit(0)", keys: "files.f = 'x'", script: "cat f"},
		"its folder by name":         {row: `?go !"{dir}/f" !"{{dir}}" !exit(0)`, script: "echo $(pwd -P)/f; echo {{dir}}"},
		"beside a command": {
			row:    "?go !up !exit(0)",
			keys:   `command = ["sh", "-c", "echo up > {dir}/f; exec sleep 1000"]`,
			script: "until [ -s f ]; do sleep 0.01; done; cat f",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := execOnce(t, c.row, c.keys, c.script)
			require.Equal(t, runner.Pass, r.Verdict, "%s: %s", r.Trace, r.Reason)
		})
	}
}

func TestExecFailsACommandThatGoesWrong(t *testing.T) {
	for script, reason := range map[string]string{
		"echo dying >&2; kill -9 $$": "the program crashed: signal: killed",
		"sleep 1000":                 "the command did not end within",
		"yes":                        "the command printed more than 16 MiB or 100000 lines",
		"cat /dev/zero":              "a line of more than 1 MiB",
	} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			r := execOnce(t, "?go !exit(0)", "quiescence = '1ms'", script)
			require.Equal(t, "fail ?go", r.Verdict.String()+" "+r.Trace.String())
			require.Contains(t, r.Reason, reason)
		})
	}
}

func TestExecShowsItsCommandsAndTheirStandardError(t *testing.T) {
	r := execOnce(t, "?go !exit(0)", "", "echo why >&2; exit 2")
	require.Equal(t, []string{`> sh -c "echo why >&2; exit 2"`, "< exit(2)"}, transcriptOf(r))
	require.Equal(t, "why\n", r.Stderr)
}

func TestExecKeepsADaemonUntilTheTestEnds(t *testing.T) {
	const (
		row  = "?start !pid !exit(0) ?ask !exit(0)"
		keys = execKey + `remember = ["pid"]
			outputs.pid = '(?P<pid>\d+)'
			inputs.start = ["./start"]
			inputs.ask = ["sh", "-c", 'echo $0 > {folder}/pid; kill -0 $0', "{pid}"]`
	)
	target, folder := readHarness(t, model(t, "initial s\ns -> t : "+row), keys)
	require.NoError(t, os.WriteFile(filepath.Join(folder, "start"), []byte("#!/bin/sh\nsleep 1000 & printf $!"), 0o777))
	r := runOne(t, "initial s\ns -> t : "+row, row, target)
	require.Equal(t, runner.Pass, r.Verdict, "%s: %s", r.Trace, r.Reason)

	pid, err := strconv.Atoi(logged(t, folder, "pid")[0])
	require.NoError(t, err)
	command, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/cmdline") // a zombie has none
	require.True(t, syscall.Kill(pid, 0) != nil || len(command) == 0)
}

func TestACommandBesideTheInputsMustNotEndBadly(t *testing.T) {
	const (
		keys   = `command = ["sh", "-c", "echo $$ > {dir}/pid; exit 4"]`
		script = "until [ -s pid ] && ! kill -0 $(cat pid); do sleep 0.01; done"
	)
	require.Equal(t, "the program crashed: exit status 4", execOnce(t, "?go !exit(0)", keys, script).Reason)
}

func TestAProgramIsLookedForInThePathOfTheHarness(t *testing.T) {
	for _, path := range []string{"{dir}/bin:/bin", "none:bin"} {
		keys := fmt.Sprintf("environment.PATH = %q\nfiles.'bin/sh' = \"#!/bin/sh\\necho own\"", path)
		require.Equal(t, runner.Pass, execOnce(t, "?go !own !exit(0)", keys, "true").Verdict)
	}
}

func TestExecNamesTheLineOfAProgramThatIsMissing(t *testing.T) {
	b := model(t, "initial s\ns -> s : ?go !exit(0)")
	target, _ := readHarness(t, b, execKey+"inputs.go = ['./nope']")
	_, err := runner.Run(t.Context(), b, target, runner.Options{})
	require.ErrorContains(t, err, "harness.toml:2: cannot run the command of an input")
}
