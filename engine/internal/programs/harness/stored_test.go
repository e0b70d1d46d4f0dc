package harness_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
	"spinal/models/format"
)

const stored = "testdata/stored/every-key.toml"

func setter(t *testing.T) *models.Behaviour {
	const model = `features password, full, replica, "Eco mode"
		initial s
		s -> s : ?"set(1)"`
	_, b, err := new(format.Reader).ModelFrom("model.iofts", strings.NewReader(model))
	require.NoError(t, err)
	return b
}

func read(t *testing.T, path string) (*harness.File, error) {
	return harness.Read(new(format.Reader), path, setter(t))
}

func save(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "h.toml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func TestAStoredHarnessOpensWhole(t *testing.T) {
	f, err := read(t, stored)
	require.NoError(t, err)
	folder, err := filepath.Abs("testdata/stored")
	require.NoError(t, err)
	require.Equal(t, folder, f.Folder)
	requireEveryKey(t, f)
}

func TestAStoredHarnessForOtherTargetsOpensWhole(t *testing.T) {
	f, err := read(t, "testdata/stored/targets.toml")
	require.NoError(t, err)
	require.Equal(t, harness.HTTP, f.Protocol)
	require.Empty(t, f.LineEnd())
	require.True(t, f.Terminal)
	require.True(t, f.ParallelBuilds)
	require.Equal(t, 10*time.Minute, f.BuildTimeout)
	require.False(t, f.Stderr)
	require.Equal(t, []harness.Client{"a", "b"}, f.Clients)
	require.Equal(t, []string{"Location"}, f.ShowHeaders)
	require.Equal(t, []harness.NamedText{{Name: "conf/app.conf", Text: "listen {port}\n{arguments}\n"}}, f.Files)
	require.Equal(t, []harness.NamedText{{Name: "HOME", Text: "{folder}"}}, f.Environment)

	d := f.NewDialogue(harness.Site{Values: harness.Values{harness.Dir: "/d"}, Arguments: []string{"-p"}}, noSecrets())
	require.Equal(t, "token(b,ann)", outputName(t, d.For("b"), "t1 for ann"))
	login := &harness.Request{
		Method:  "POST",
		Path:    "/login/x%20y",
		Headers: map[string]string{"Key": "t1", "Content-Type": "application/json"},
		Body:    `{"user": "x y"}`,
	}
	for input, want := range map[string]harness.Input{
		"say(a,hi)":    {Client: "a", Text: "SAY hi t1"},
		"wait":         {Kind: harness.Sleeps, Sleep: 350 * time.Millisecond},
		"make(b)":      {Client: "b", Kind: harness.RunsCommand, Command: []string{"mkdir", "-p", "/d/b"}},
		"login(a,x y)": {Client: "a", Kind: harness.SendsRequest, Request: login},
	} {
		sent, _ := fill(t, d, input)
		require.Equal(t, want, sent)
	}
}

func TestAHarnessOpensHoweverItIsSaved(t *testing.T) {
	data, err := os.ReadFile(stored)
	require.NoError(t, err)
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for name, variant := range map[string]string{
		"a byte-order mark": "\uFEFF" + text,
		"CRLF":              strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":            wide,
		"Windows-1252":      "# caf\xe9\n" + text,
	} {
		t.Run(name, func(t *testing.T) {
			f, err := read(t, save(t, variant))
			require.NoError(t, err)
			requireEveryKey(t, f)
		})
	}
}

func requireEveryKey(t *testing.T, f *harness.File) {
	require.Equal(t, "127.0.0.1:{port}", f.Connect)
	require.Equal(t, 250*time.Millisecond, f.Quiescence)
	require.Equal(t, 5*time.Second, f.Startup)
	require.Equal(t, "\r\n", f.Newline)
	require.Equal(t, harness.TorX, f.Protocol)
	require.NotContains(t, []bool{f.Marks, f.Stderr, f.Exit, f.Hurry}, false)
	requireCommands(t, f)
	requireTranslations(t, f)
}

func requireCommands(t *testing.T, f *harness.File) {
	values := harness.Values{harness.Port: "7", harness.Dir: "/d", harness.Product: "a b,{dir}"}
	arguments := f.ArgumentsFor(func(name models.FeatureName) bool { return name != "replica" })
	require.Equal(t,
		[]string{
			"server", "--port", "7", "--requirepass", "secret", "--maxmemory", "1", "--eco=7",
			"--dir=/d", "a b,{dir}", "{literal}", "${HOME}",
		},
		values.ExpandAll(harness.Splice(f.Command, arguments)))
	require.Empty(t, f.ArgumentsFor(func(name models.FeatureName) bool { return name == "replica" || name == "full" }))
	require.Equal(t, []string{"make", "FEATURES=a b,{dir}"}, values.ExpandAll(f.Build))
	require.Equal(t, []string{"client", "--port", "7", "flush"}, values.ExpandAll(f.Reset))
}

func requireTranslations(t *testing.T, f *harness.File) {
	d := dialogue(f)
	for name, want := range map[string]string{
		"set(1)":      "SET k 1",
		"set(0)":      "DEL k",
		"swap(a,{2})": "SWAP {2} a",
		"other(1)":    "other(1)",
	} {
		sent, _ := fill(t, d, name)
		require.Equal(t, want, sent.Text)
	}
	for line, want := range map[string]string{
		"+OK":   "!ok",
		":5":    "!number(5)",
		"a=":    "!pair(a,)",
		"on":    "!state(1)",
		"+OK!":  "!+OK!",
		"x:5":   "!x:5",
		"\xff!": "!\uFFFD!",
	} {
		action, err := d.Output(line)
		require.NoError(t, err)
		require.Equal(t, want, action.String())
	}
	require.True(t, f.Ignores("$12"))
	require.True(t, f.Ignores("log: up"))
	require.False(t, f.Ignores("$12 "))

	rest, prompts := f.CutPrompts("db> db> a b> ")
	require.Equal(t, "a b> ", rest)
	require.Equal(t, 2, prompts)
}
