package harness_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
)

// requireMisuses is requireMistakes for harnesses that can be read, and not used for a model with the input ?store(1).
func requireMisuses(t *testing.T, cases map[string]string) {
	inputs := func() []models.Action { return []models.Action{{Kind: models.Input, Name: "store(1)"}} }
	for text, want := range cases {
		t.Run(text, func(t *testing.T) {
			f := readText(t, "# A harness\n"+text)
			err := f.Check(harness.Use{Protocol: f.Protocol, Connects: f.Connect != "", Inputs: inputs})
			require.ErrorContains(t, err, "h.toml:"+want)
		})
	}
}

func TestKeysMustSuitTheProtocol(t *testing.T) {
	const exec = "protocol = 'exec'\n"
	requireMisuses(t, map[string]string{
		"inputs.store = ['ls']":      `2: the input store is a command, which needs protocol = "exec"`,
		exec + "inputs.store = 'ls'": `3: the input store is a text, which needs protocol = "lines"; otherwise`,
		exec + "inputs.stroe = ['a']": `3: the input ?store(1) has no entry, and the model has no input stroe; ` +
			"did you mean store?",
		exec:                   `2: the input ?store(1) has no entry in the [inputs] of a harness`,
		exec + "prompt = '> '": "3: prompt: in this protocol",
	})
}
