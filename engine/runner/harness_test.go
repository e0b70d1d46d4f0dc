package runner_test

import (
	"encoding/json"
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

// Keys of a harness.
const (
	hurry  = "hurry = true\n"
	prompt = "prompt = '> '\n"
	exit   = "exit = true\n"
	server = "connect = '127.0.0.1:{port}'\n"
)

const (
	// A lamp answers only when it is asked.
	lamp = `initial off
		off -> on : ?switch
		on -> asked : ?ask
		asked -> on : !lit`
	quitter = `initial s
		s -> t : ?quit
		t -> u : !"exit(4)"`
	closer = `initial s
		s -> t : ?quit
		t -> u : !closed`
)

// commandKey returns the line of a harness with a command that acts out the script.
func commandKey(t *testing.T, key string, script ...string) string {
	list, err := json.Marshal(append([]string{os.Args[0], programFlag}, script...))
	require.NoError(t, err)
	return key + " = " + string(list) + "\n"
}

// readHarness returns the target of a harness file, and the folder of that. Unless the file says otherwise, the
// program is waited for as long as any machine needs.
func readHarness(t *testing.T, b *models.Behaviour, text string) (runner.Target, string) {
	folder := t.TempDir()
	path := filepath.Join(folder, "harness.toml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	target, err := runner.ReadHarness(new(format.Reader), path, b)
	require.NoError(t, err)
	if target.Quiescence == 0 {
		target.Quiescence = time.Hour
	}
	return target, folder
}

// harnessed is readHarness for a program that acts out the script.
func harnessed(t *testing.T, spec, keys string, script ...string) (runner.Target, string) {
	if strings.Contains(keys, server) {
		script = append([]string{serveFlag, "{port}"}, script...)
	}
	return readHarness(t, model(t, spec), commandKey(t, "command", script...)+keys)
}

// logged returns the lines that the verb "log" has written.
func logged(t *testing.T, folder, name string) []string {
	data, err := os.ReadFile(filepath.Join(folder, name))
	require.NoError(t, err)
	return strings.Split(strings.TrimSuffix(string(data), "\n"), "\n")
}

// A harnessCase is a verdictCase whose program has a harness.
type harnessCase struct {
	spec, test string
	keys       string
	script     []string
	want       string
	reason     string
	// starts, unless it is 0, is how often the program is started.
	starts int
}

func requireHarnessVerdicts(t *testing.T, cases map[string]harnessCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			script := c.script
			if c.starts > 0 {
				script = append(script, "start: log starts PID")
			}
			target, folder := harnessed(t, c.spec, c.keys, script...)
			r := runOne(t, c.spec, c.test, target)
			require.Equal(t, c.want, r.Verdict.String()+" "+r.Trace.String(), r.Reason)
			require.Contains(t, r.Reason, c.reason)
			if c.starts > 0 {
				require.Len(t, logged(t, folder, "starts"), c.starts)
			}
		})
	}
}

func TestActionsBecomeText(t *testing.T) {
	const (
		store = "initial s\ns -> t : ?\"set(7)\"\nt -> s : !\"number(7)\""
		words = "ignore = ['log.*']\n[inputs]\nset = 'SET {1}'\n[outputs]\nnumber = ':(\\d+)'\n"
		both  = `?set(7) !number(7)`
		torx  = "protocol = 'torx'\n"
	)
	adapter := []string{"C_IOKIND: log: up, A_IOKIND", "C_QUIT: A_QUIT"}
	requireHarnessVerdicts(t, map[string]harnessCase{
		"over lines": {
			spec:   store,
			test:   both,
			keys:   words,
			script: []string{"SET 7: logged, :7"},
			want:   "pass " + both,
		},
		"another newline": {
			spec:   bell,
			test:   "?press !ring",
			keys:   `newline = ";\n"`,
			script: []string{"press;: ring"},
			want:   "pass ?press !ring",
		},
		"over TorX": {
			spec: store,
			test: both,
			keys: torx + words,
			script: append(adapter,
				"C_INPUT event=SET 7: A_INPUT event=SET 7",
				"C_OUTPUT: A_OUTPUT event=logged",
				"C_OUTPUT: A_OUTPUT event=:7"),
			want: "pass " + both,
		},
		"with marks": {
			spec: bell,
			test: "?press !ring",
			keys: torx + "marks = true\nignore = ['log.*']",
			script: append(adapter,
				"C_INPUT event=?press: A_INPUT event=?press", "C_OUTPUT: A_OUTPUT event=!ring"),
			want: "pass ?press !ring",
		},
		"standard error": {
			spec:   bell,
			test:   "?press !ring",
			keys:   "stderr = true",
			script: []string{"press: complain ring"},
			want:   "pass ?press !ring",
		},
		"a server's standard error": {
			spec:   bell,
			test:   "?press !ring ?press !ring",
			keys:   server + "stderr = true",
			script: []string{"press: complain ring", "press: ring"},
			want:   "pass ?press !ring ?press !ring",
		},
		"a flood of lines to ignore": {
			spec:   bell,
			test:   "delta",
			keys:   "quiescence = '20ms'\nstartup = '0s'\nignore = ['log']",
			script: []string{"start: flood log\n"},
			want:   "pass delta",
		},
	})
}

func TestAPromptIsSilenceAtOnce(t *testing.T) {
	const test = "delta ?switch delta ?ask !lit delta"
	script := func(answer string) []string { return []string{"start: raw > ", "switch: raw > ", "ask: " + answer} }
	requireHarnessVerdicts(t, map[string]harnessCase{
		"correct": {spec: lamp, test: test, keys: prompt, script: script("lit, raw > "), want: "pass " + test},
		"a server": {
			spec:   lamp,
			test:   test,
			keys:   prompt + server,
			script: script("lit, raw > "),
			want:   "pass " + test,
		},
		"no answer": {
			spec:   lamp,
			test:   "?switch ?ask !lit",
			keys:   prompt,
			script: script("raw > "),
			want:   "fail ?switch ?ask delta",
		},
		"a slow answer": {
			spec:   lamp,
			test:   "?switch ?ask !lit",
			keys:   prompt,
			script: append(script("sleep 50ms, lit, raw > "), "end: goodbye, exit 1"),
			want:   "pass ?switch ?ask !lit",
		},
		"a stray output before the prompt": {
			spec:   lamp,
			test:   "?switch ?ask !lit",
			keys:   prompt,
			script: script("lit, sleep 200ms, more, raw > "),
			want:   "fail ?switch ?ask !lit !more",
		},
		"a stray output after the prompt": {
			spec:   lamp,
			test:   "?switch ?ask !lit",
			keys:   prompt,
			script: script("lit, raw > more\n"),
			want:   "fail ?switch ?ask !lit !more",
		},
		"an output that starts like the prompt": {
			spec:   lamp,
			test:   test,
			keys:   prompt + "[outputs]\nlit = '> on'",
			script: script("> on, raw > "),
			want:   "pass " + test,
		},
		"an input of two lines": {
			spec:   lamp,
			test:   test,
			keys:   prompt + "[inputs]\nask = \"switch\\nask\"",
			script: script("sleep 50ms, lit, raw > "),
			want:   "pass " + test,
		},
		"a crash in place of the prompt": {
			spec:   lamp,
			test:   "?switch ?ask !lit",
			keys:   prompt,
			script: script("lit, exit 3"),
			want:   "fail ?switch ?ask !lit",
			reason: "crashed",
		},
	})
}

func TestHurry(t *testing.T) {
	const test = "?press !ring"
	ringing := func(want string, starts int, script ...string) harnessCase {
		return harnessCase{spec: bell, test: test, keys: hurry, script: script, want: want, starts: starts}
	}
	requireHarnessVerdicts(t, map[string]harnessCase{
		"does not wait": {
			spec:   lamp,
			test:   "delta ?switch delta ?ask !lit delta",
			keys:   hurry,
			script: []string{"ask: lit"},
			want:   "pass delta ?switch delta ?ask !lit delta",
			starts: 1,
		},
		"a wrong answer, twice":  ringing("fail ?press !buzz", 2, "press: buzz"),
		"a wrong answer, once":   ringing("pass "+test, 2, "press: once done buzz, ring"),
		"a stray last output":    ringing("fail "+test+" !more", 2, "press: ring, sleep 5ms, more"),
		"a goodbye":              ringing("pass "+test, 2, "press: ring", "end: goodbye"),
		"an error at the end":    ringing("pass "+test, 0, "press: ring", "end: exit 1"),
		"a crash, once":          ringing("fail ?press", 1, "press: once done exit 1, ring"),
		"a crash after the last": ringing("fail "+test, 0, "press: ring, sleep 5ms, exit 1"),
		"a server that ends with an error once its client has left": {
			spec:   bell,
			test:   test,
			keys:   hurry + server,
			script: []string{"press: ring", "end: exit 1"},
			want:   "pass " + test,
		},
		"a server's stray last output": {
			spec:   bell,
			test:   test,
			keys:   hurry + server,
			script: []string{"press: ring, sleep 5ms, more"},
			want:   "fail " + test + " !more",
		},
		"a server's crash after the last": {
			spec:   bell,
			test:   test,
			keys:   hurry + server,
			script: []string{"press: ring, sleep 5ms, die"},
			want:   "fail " + test,
			reason: "crashed",
		},
		"a crash as an output, once": {
			spec:   bell,
			test:   test,
			keys:   hurry + exit,
			script: []string{"press: once done exit 1, ring"},
			want:   `fail ?press !exit(1)`,
		},
	})
}

func TestTheEndAsAnOutput(t *testing.T) {
	const (
		quit   = `?quit !exit(4) delta`
		closed = "?quit !closed delta"
	)
	requireHarnessVerdicts(t, map[string]harnessCase{
		"the right status": {
			spec:   quitter,
			test:   quit,
			keys:   exit,
			script: []string{"quit: exit 4"},
			want:   "pass " + quit,
		},
		"another status": {
			spec:   quitter,
			test:   quit,
			keys:   exit,
			script: []string{"quit: exit 0"},
			want:   `fail ?quit !exit(0)`,
		},
		"a closed connection": {
			spec:   closer,
			test:   closed,
			keys:   exit + server,
			script: []string{"quit: hangup"},
			want:   "pass " + closed,
		},
		"a closed connection, and then the status": {
			spec:   closer + "\nu -> v : !\"exit(4)\"",
			test:   `?quit !closed !exit(4)`,
			keys:   exit + server,
			script: []string{"quit: exit 4"},
			want:   `pass ?quit !closed !exit(4)`,
		},
		"both in a row of actions": {
			spec:   "initial s\ns -> t : ?quit !closed !exit(4)",
			test:   `?quit !closed !exit(4)`,
			keys:   exit + server,
			script: []string{"quit: exit 4"},
			want:   `pass ?quit !closed !exit(4)`,
		},
		"a crash that closes the connection": {
			spec:   closer,
			test:   closed,
			keys:   exit + server,
			script: []string{"quit: exit 4"},
			want:   "fail ?quit",
			reason: "crashed",
		},
	})
}

func TestCommandsGetTheWholeProduct(t *testing.T) {
	const spec = `features base, "a b; {dir}", extra, unused
		constraint extra => "a b; {dir}"
		constraint base
		` + bell
	keys := hurry + commandKey(t, "build", "start: log built {product}") + `[arguments]
		'base & "a b; {dir}"' = ["press: ring"]
		unused = ["start: exit 1"]`
	target, folder := harnessed(t, spec, keys, "start: log started {product}")
	options := runner.Options{Product: models.Product{"extra"}, Tests: traces(t, "?press !ring", "?press !ring")}
	report := run(t, spec, target, options)
	require.Equal(t, engine.Holds, report.Outcome())
	require.True(t, report.Hurried)
	const whole = "base,a b; {dir},extra"
	require.Equal(t, []string{whole}, logged(t, folder, "built"))
	require.Equal(t, []string{whole, whole}, logged(t, folder, "started"))
}

func TestEachTestHasAFolderThatIsRemoved(t *testing.T) {
	target, folder := harnessed(t, bell, hurry, "start: log dirs {dir}", "press: once {dir}/used ring")
	report := run(t, bell, target, runner.Options{Tests: traces(t, "?press !ring", "?press !ring")})
	require.Equal(t, 2, report.Count(runner.Pass))
	for _, dir := range logged(t, folder, "dirs") {
		require.NoDirExists(t, dir)
	}
}

func TestEachTestStartsFromWhatTheBuildLeftInItsFolder(t *testing.T) {
	keys := hurry + commandKey(t, "build", "start: once {dir}/built log dirs {dir}")
	const press = "press: log dirs {dir}, once {dir}/built exit 1, once {dir}/used ring"
	target, folder := harnessed(t, bell, keys, press)
	report := run(t, bell, target, runner.Options{Tests: traces(t, "?press !ring", "?press !ring"), Jobs: 2})
	require.Equal(t, 2, report.Count(runner.Pass))
	dirs := logged(t, folder, "dirs")
	require.Len(t, dirs, 3)
	for _, dir := range dirs {
		require.NoDirExists(t, dir)
	}
}

func TestAnAmbiguousLineIsAnError(t *testing.T) {
	target, _ := harnessed(t, bell, "[outputs]\nring = 'r.*'\nsing = '.*g'", "press: ring")
	_, err := runner.Run(t.Context(), model(t, bell), target, runner.Options{Tests: traces(t, "?press !ring")})
	require.ErrorContains(t, err, "harness.toml:4: ")
}
