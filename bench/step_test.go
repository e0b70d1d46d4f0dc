package bench

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models/format"
)

// BenchmarkStepThroughTheLift is all the work of "spinal step" on five floors: it reads the model, follows a trace
// to the top floor for all products, and counts those that have it.
func BenchmarkStepThroughTheLift(b *testing.B) {
	const floors = 5
	trace, err := format.ParseTrace("?call(4) !bound_for(4) ?press(2) !reached(1) !reached(2) !reached(3) "+
		"!reached(4) !opened(4) delta ?timer ?hold !reopened ?timer !closed", "trace")
	require.NoError(b, err)
	for b.Loop() {
		stepper, err := engine.NewStepper(b.Context(), readLift("lift.iofts", floors), engine.Scope{})
		require.NoError(b, err)
		place, err := stepper.After(b.Context(), trace)
		require.NoError(b, err)
		require.Nil(b, place.Stuck)
		_, err = place.Products.Count(b.Context())
		require.NoError(b, err)
	}
}
