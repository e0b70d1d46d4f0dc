package harness_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestAnOutputGetsItsClientAsItsFirstArgument(t *testing.T) {
	d := dialogue(readText(t, "clients = ['a', 'b']\noutputs.number = ':(\\d+)'")).For("b")
	for line, want := range map[string]string{":5": "number(b,5)", "ok": "ok(b)", "pair(1,2)": "pair(b,1,2)"} {
		require.Equal(t, want, outputName(t, d, line))
	}
}

func TestWithoutASpecificationEachClientHasEachInput(t *testing.T) {
	inputs, err := readText(t, `clients = ["a", "b"]
		[inputs]
		join = "JOIN {1}"
		"join(b)" = "ENTER"
		wait = { sleep = "1s" }
		say = "SAY"`).OwnInputs()
	require.NoError(t, err)
	require.Equal(t, `?join(a) ?join(b) ?wait ?say(a) ?say(b)`, models.Trace(inputs).String())
}

func TestMistakesInClients(t *testing.T) {
	requireMistakes(t, map[string]string{
		"clients = ['a,b']":    `2: clients: expected names such as "a"`,
		"clients = ['a', 'a']": "2: clients: a is given twice",
		"clients = 2":          "2: clients: expected a list",
	})
	const connect = "\nconnect = 'localhost:1'"
	requireMisuses(t, map[string]string{
		"clients = ['1']":                          "2: clients: each is a connection",
		"clients = ['1']\nstderr = true" + connect: "2: clients: standard error is no client's",
		"clients = ['a']" + connect:                `2: clients: the first argument of the input ?store(1) must say whose`,
	})
}
