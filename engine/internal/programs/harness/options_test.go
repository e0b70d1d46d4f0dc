package harness_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
)

func TestOptionsSayWhatTheStoredHarnessDoes(t *testing.T) {
	want, err := read(t, stored)
	require.NoError(t, err)
	full := models.And(models.Selected("full"), models.Not(models.Selected("replica")))
	f, err := harness.New(harness.Options{
		Folder:  filepath.Dir(stored),
		Command: want.Command,
		Build:   want.Build,
		Reset:   want.Reset,
		Arguments: []harness.Arguments{
			{When: models.Selected("password"), List: []string{"--requirepass", "secret"}},
			{When: full, List: []string{"--maxmemory", "1"}},
			{When: models.Selected("Eco mode"), List: []string{"--eco={port}"}},
		},
		Connect: want.Connect,
		Inputs:  map[string]string{"set": "SET k {1}", "set(0)": "DEL k", "swap": "SWAP {2} {1}"},
		Outputs: map[string]string{"ok": `\+OK`, "number": `:(\d+)`, "pair": `(\w+)=(\w*)`, "state(1)": "on"},
		Ignore:  []string{`\$\d+`, "log: .*"},
		Prompt:  `\w+> `,
	}, setter(t))
	require.NoError(t, err)
	require.Equal(t, want.Folder, f.Folder)
	require.Equal(t, want.Connect, f.Connect)
	requireCommands(t, f)
	requireTranslations(t, f)
}

func TestOptionsAreCheckedAsKeysAre(t *testing.T) {
	for want, options := range map[string]harness.Options{
		"build: expected a program":                  {Build: []string{""}},
		"unknown placeholder {prot}":                 {Reset: []string{"prog", "{prot}"}},
		"command: {arguments} can only be a whole":   {Command: []string{"prog", "-{arguments}"}},
		"connect: expected HOST:PORT":                {Connect: "localhost"},
		"prompt: the pattern matches the empty text": {Prompt: ">*"},
		"ignore: error parsing regexp":               {Ignore: []string{"a)|(b"}},
		"outputs.ok: error parsing regexp":           {Outputs: map[string]string{"ok": "+OK"}},
		"unknown placeholder {k}":                    {Inputs: map[string]string{"set": "SET {k}"}},
		`the input ?set(1) has no argument {2}`:      {Inputs: map[string]string{"set": "SET {2}"}},
		"unknown placeholder {1}":                    {Arguments: []harness.Arguments{{List: []string{"{1}"}}}},
		"did you mean password?": {
			Arguments: []harness.Arguments{{When: models.Selected("pasword")}},
		},
	} {
		_, err := harness.New(options, setter(t))
		require.ErrorContains(t, err, want)
	}
}

func TestTwoPatternsOfOptionsHaveNoLines(t *testing.T) {
	f, err := harness.New(harness.Options{Outputs: map[string]string{"word": `\w+`, "number": `\d+`}}, setter(t))
	require.NoError(t, err)
	_, err = dialogue(f).Output("12")
	require.EqualError(t, err, `the program's line "12" matches the patterns of both number and word`)
}
