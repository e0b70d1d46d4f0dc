package harness_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
	"spinal/models/format"
)

// requireMistakes reads each text, after one line of comment, and wants the error that starts with its line number.
func requireMistakes(t *testing.T, cases map[string]string) {
	for text, want := range cases {
		t.Run(text, func(t *testing.T) {
			path := save(t, "# A harness\n"+text+"\n")
			_, err := read(t, path)
			require.ErrorContains(t, err, path+":"+want)
		})
	}
}

func TestMistakesHaveTheirLines(t *testing.T) {
	requireMistakes(t, map[string]string{
		"promt = '> '":                          "2: unknown key promt; did you mean prompt?",
		"verbosity = 1":                         "2: unknown key verbosity; the keys are arguments, build, ",
		"Hurry = true":                          "2: unknown key Hurry",
		"[input]\nset = 'x'":                    "2: unknown key input",
		"input.set = 'x'":                       "2: unknown key input",
		"hurry = yes":                           "2: expected value",
		"hurry = 'true'":                        "2: hurry: expected true or false",
		"exit = true\nexit = false":             "3: Key 'exit' has already been defined",
		"command = 'prog -x'":                   "2: command: expected a list of strings",
		"command = ['prog', 1]":                 "2: command: expected a list of strings",
		"build = []":                            "2: build: expected a program",
		"reset = ['prog', '{prot}']":            "2: unknown placeholder {prot}: expected {port}",
		"command = ['prog', '-{arguments}']":    "2: command: {arguments} can only be a whole element",
		"connect = 'localhost'":                 "2: connect: expected HOST:PORT",
		"connect = 7000":                        "2: connect: expected a string",
		"protocol = 'tcp'":                      "2: protocol: expected lines, torx",
		"protocol = 'exe'":                      "2: protocol: expected lines, torx, exec or http; did you mean exec?",
		"inputs.a = []":                         "2: inputs.a: expected a program",
		"inputs.a = ['ls', '-{arguments}']":     "2: inputs.a: {arguments} can only be a whole element",
		"quiescence = 200":                      `2: quiescence: expected a time in quotes, such as "200ms"`,
		"quiescence = '0s'":                     "2: quiescence must be positive",
		"build_timeout = '0s'":                  "2: build_timeout must be positive",
		"startup = '-1s'":                       "2: startup: expected a time",
		"newline = 10":                          "2: newline: expected a string",
		"inputs.a = { sleep = 350 }":            "2: inputs.a.sleep: expected a time in quotes",
		"inputs.a = { slep = '1s' }":            "2: unknown key inputs.a.slep; did you mean sleep?",
		"inputs.a = 1":                          "2: inputs.a: expected a string",
		`newline = '\r\n'`:                      "2: newline: a backslash is no escape in single quotes",
		"prompt = '>*'":                         "2: prompt: the pattern matches the empty text",
		"ignore = ['a)|(b']":                    "2: ignore: error parsing regexp",
		"inputs = 'set'":                        "2: inputs: expected a table",
		"[[outputs]]\nok = 'a'":                 "2: outputs: expected a table",
		"[outputs]\nok = '+OK'":                 "3: outputs.ok: error parsing regexp",
		"[outputs]\nok.a = 'x'":                 "3: outputs.ok: expected a string",
		"[outputs]\nhurry = true":               "3: if the setting hurry is meant, move it above the tables",
		"[inputs]\nset = 'SET {k}'":             "3: unknown placeholder {k}: expected {1}",
		"[inputs]\nset = 'SET {0}'":             "3: unknown placeholder {0}",
		"[inputs]\nset = 'SET {2}'":             `3: the input ?set(1) has no argument {2}`,
		"[arguments]\npasword = []":             "3: unknown feature pasword; did you mean password?",
		"[arguments]\n'full &' = []":            `3: in the formula "full &": `,
		"[arguments]\nfull = '-x'":              "3: arguments.full: expected a list",
		"[arguments]\nfull = ['{1}']":           "3: unknown placeholder {1}",
		"a = 1\n[arguments]\n\n'full | b' = []": "5: unknown feature b",
	})
}

func TestLikelyMistakesInTablesAreWarnedOf(t *testing.T) {
	const (
		model = "initial s\ns -> s : ?reset !exit(0) !welcome"
		text  = `[inputs]
			reset = "RESET"
			unused = "UNUSED"
			"?reset" = "RESET"
			[outputs]
			exit = 'bye (\d)'
			prompt = '> '
			wellcome = 'hi'`
	)
	var warnings []string
	files := &format.Reader{Warn: func(w *models.Error) {
		warnings = append(warnings, fmt.Sprint(w.Position.Line, ": ", w.Message))
	}}
	_, b, err := files.ModelFrom("model.iofts", strings.NewReader(model))
	require.NoError(t, err)
	_, err = harness.Read(files, save(t, text), b)
	require.NoError(t, err)
	require.Equal(t, []string{
		`4: the model has no action for inputs."?reset"; write its name without ?`,
		"7: the model has no action for outputs.prompt; if the setting prompt is meant, move it above the tables",
		"8: the model has no action for outputs.wellcome; did you mean welcome?",
	}, warnings)
}

func TestEveryKeyIsOptional(t *testing.T) {
	for _, text := range []string{"", "[arguments]\n[inputs]\n[outputs]"} {
		path := save(t, text)
		f, err := read(t, path)
		require.NoError(t, err)
		require.EqualExportedValues(t, &harness.File{Folder: filepath.Dir(path), Inputs: map[string]harness.Input{}}, f)
	}
}

func TestArgumentsKeepTheOrderOfTheFile(t *testing.T) {
	const text = "[arguments]\nreplica = ['1']\ntrue = ['2']\nfull = ['3']\n'!false' = ['4']\npassword = ['5']"
	f, err := read(t, save(t, text))
	require.NoError(t, err)
	require.Equal(t, "12345", strings.Join(f.ArgumentsFor(func(models.FeatureName) bool { return true }), ""))
}

func TestALineMayNotMatchTwoPatterns(t *testing.T) {
	path := save(t, "[outputs]\nword = '\\w+'\nnumber = '\\d+'")
	f, err := read(t, path)
	require.NoError(t, err)
	_, err = dialogue(f).Output("12")
	require.EqualError(t, err, path+`:3: the program's line "12" matches the patterns of both word (line 2) and number`)
}

func TestOnlyANameWithACommaIsQuotedInAProduct(t *testing.T) {
	require.Equal(t, `a,Eco mode,"b,c"`, harness.ProductValue(models.Product{"a", "Eco mode", "b,c"}))
}
