package format

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/internal/network"
	"spinal/models"
)

// Both take up lines 1 to 6.
const (
	flatDoor = `features lock, always
initial s
outputs creak
s -> t : ?push
t -> s : !"at(2,wide)" [lock]
t -> s : !after
`
	networkDoor = `features lock
var angle : 0..2 = 0
hide click
initial s
s -> s : ?push !at(angle) !click !jam / angle := 1
s -> s : ?pull
`
	listener = "component ear\ninitial s\ns -> s : ?jam\nend\n"
)

func describeRequirements(b *models.Behaviour) (lines []string) {
	for i, r := range b.Requirements {
		guard := r.Guard.String()
		if n := network.Of(b); n != nil {
			guard += " " + describeExpression(n, n.Requirements[i])
		}
		lines = append(lines, fmt.Sprint(r.Text, ": ", r.Never, r.After, r.Until, " ", guard))
	}
	return lines
}

func TestRequirementsAreReadAndWrittenBack(t *testing.T) {
	for _, c := range []struct{ model, line, want string }{
		{flatDoor, "always  always or lock", "always always | lock: [] [] [] !(always | lock)"},
		{flatDoor, "always 1 < 2", "always 1 < 2: [] [] [] false"},
		{flatDoor, "never !at,delta [lock]", "never !at, delta [lock]: [!at delta] [] [] lock"},
		{flatDoor, "never !at(1 + 1, wide)", "never !at(1 + 1,wide): [!at(2,wide)] [] [] true"},
		{flatDoor, `never !"at(2,wide)"`, `never !"at(2,wide)": [!at(2,wide)] [] [] true`},
		{
			flatDoor, "never !after after !after until ?push, !creak",
			"never !after after !after until ?push, !creak: [!after] [!after] [?push !creak] true",
		},
		{networkDoor, "always angle<2", "always angle < 2: [] [] [] true (! (< angle 2))"},
		{
			networkDoor, "never !at(2) [lock & angle == 1] after ?pull",
			"never !at(2) [lock & angle == 1] after ?pull: [!at(2)] [?pull] [] lock (& {lock} (== angle 1))",
		},
	} {
		b := mustRead(t, c.model+c.line)
		assert.Equal(t, []string{c.want}, describeRequirements(b))
		assert.Equal(t, models.Position{File: "m.iofts", Line: 7, Column: 1}, b.Requirements[0].Position)
		assert.Equal(t, c.model == flatDoor, b.Network == nil, c.line)
		for _, w := range []Writer{{}, {Rows: true}} {
			written, err := w.Behaviour(b, IOFTS)
			require.NoError(t, err)
			assert.Equal(t, []string{c.want}, describeRequirements(mustRead(t, string(written))))
		}
	}
}

func TestTheWordsOfRequirementsStillNameStates(t *testing.T) {
	const states = "initial always\nalways -> never : ?after\nnever -> until : !never\n"
	for _, content := range []string{states, states + "var x : bool = false\n"} {
		b := mustRead(t, content)
		assert.Empty(t, b.Requirements)
		assert.Len(t, b.Transitions, 2)
	}
}

func TestAnActionWithoutArgumentsStandsForAll(t *testing.T) {
	set := mustRead(t, networkDoor+"never !at, ?push, delta").Requirements[0].Never
	for name, want := range map[string]bool{"at": true, "at(1)": true, "atom": false, "at(1": false, "push": false} {
		assert.Equal(t, want, set.Has(models.Action{Kind: models.Output, Name: name}), name)
	}
	assert.True(t, set.Has(models.Delta()))
	assert.False(t, set.Has(models.Tau()))
}

func TestARequirementForAnEmptyRangeGetsAWarning(t *testing.T) {
	const model = "initial s\ns -> s : ?a\n"
	for requirement, want := range map[string][]string{
		"for i in 1..2: for j in i + 1..2: never ?a": nil,
		"for i in 1..1: for j in i + 1..1: never ?a": {
			`m.iofts:3:1: this requirement never comes into play: the range of its "for" is empty`,
		},
	} {
		var warnings []string
		_, err := readText(warningReader(&warnings), model+requirement)
		require.NoError(t, err)
		assert.Equal(t, want, warnings)
	}
}

func TestMistakesInRequirements(t *testing.T) {
	const onlyVisible = "a requirement names only visible actions, and "
	for _, c := range []struct{ content, want string }{
		{flatDoor + "never ?psh", "7:7: the model has no action ?psh; did you mean ?push?"},
		{flatDoor + "never !push", "7:7: the model has no action !push; did you mean ?push?"},
		{flatDoor + "never ?push after !explode", "7:19: the model has no action !explode"},
		{flatDoor + "never tau", "7:7: " + onlyVisible + "tau is none"},
		{flatDoor + "never push", `7:7: expected ?input, !output or delta, found "push"`},
		{flatDoor + "never ?push !at", "7:13: the actions of a requirement are joined by commas"},
		{flatDoor + "never ?push after delta", `7:19: only the actions right after "never" can include delta`},
		{flatDoor + "never ?push until !at", `7:13: "until" needs an "after" before it`},
		{flatDoor + "never ?push after !at [lock]", `7:23: the guard comes before "after"`},
		{flatDoor + "always lok", "7:8: unknown variable or feature lok; did you mean lock?"},
		{flatDoor + "always lock lock", `7:13: expected an operator or the end of the line, found "lock"`},
		{flatDoor + "always 1 % 0 == 1", "7:8: this requirement has a remainder by zero"},
		{flatDoor + "always lock=m", `7:8: unknown feature "lock=m"; did you mean lock?`},
		{networkDoor + "always angle", `7:8: expected a truth value, but "angle" is a number`},
		{networkDoor + "never ?push [else]", `7:14: "else" can only be a condition in the guard of a transition`},
		{networkDoor + "never !click", "7:7: " + onlyVisible + "!click is hidden"},
		{networkDoor + "never ?jam\n" + listener, "7:7: " + onlyVisible + "?jam is a signal; did you mean !jam?"},
		{networkDoor + "never !at(3)", "7:7: the model has no action !at(3); did you mean !at(0)?"},
		{networkDoor + "never !at(angle)", "7:11: an action in a requirement cannot read the variable angle"},
	} {
		_, err := readText(new(Reader), c.content)
		assert.EqualError(t, err, "m.iofts:"+c.want)
	}
}
