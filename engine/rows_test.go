package engine_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

// These are names that a program may print. Some look like actions with arguments, and some are keywords.
var printedNames = []string{
	"x", "x(1)", "x(1,2)", "x(-3)", "x(007)", "x(-0)", "x(1, 2)", "x(a)", "x(true)", "x()", "x(1)(2)", "x(99999999999)",
	"x(999999999)", "two words(1)", " x(1)", "(1)", "1(1)", "for", "tau(1)", "delta(1)", `"quoted"`, "a\\b", "# no",
}

// The test is here because it takes the engine to flatten what rows read back as.
func TestRowsReadBackWithTheSameTraces(t *testing.T) {
	seeded.Check(t, func(rt *rapid.T) {
		shape := drawVariant(rt)
		var b models.BehaviourBuilder
		for _, name := range shape.States {
			b.State(name)
		}
		for _, transition := range shape.Transitions {
			if kind := transition.Action.Kind; kind == models.Input || kind == models.Output {
				transition.Action.Name = rapid.SampledFrom(printedNames).Draw(rt, "name")
			}
			b.Add(transition)
		}
		want, err := b.Build(shape.Initial, nil)
		require.NoError(rt, err)

		data, err := format.Writer{Rows: true}.Behaviour(want, format.IOFTS)
		require.NoError(rt, err)
		_, read, err := new(format.Reader).ModelFrom("rows.iofts", bytes.NewReader(data))
		require.NoError(rt, err, string(data))
		got, err := engine.Flatten(t.Context(), read, engine.Scope{})
		require.NoError(rt, err, string(data))
		const length = 5
		require.Equal(rt, pathsOf(want, nil, length), pathsOf(got, nil, length), string(data))
	})
}
