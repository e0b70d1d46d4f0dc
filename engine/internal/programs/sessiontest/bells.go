package sessiontest

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/models/format"
)

// bells is the model of a bell that rings, or clangs if it is loud.
const bells = `features loud
	initial idle
	idle -> busy : ?press
	busy -> idle : !ring [!loud]
	busy -> idle : !clang [loud]`

// ReadBells returns the model of the bells.
func ReadBells(t *testing.T) *models.Behaviour {
	_, b, err := new(format.Reader).ModelFrom("bells.iofts", strings.NewReader(bells))
	require.NoError(t, err)
	return b
}

// Bells returns correct bells, except that the loud one does as second says when it is pressed again.
func Bells(second Instance) *Source {
	return &Source{Start: func(product models.Product) Instance {
		presses := 0
		return func(input string) ([]string, error) {
			presses++
			switch {
			case !slices.Contains(product, "loud"):
				return []string{"ring"}, nil
			case presses == 2:
				return second(input)
			}
			return []string{"clang"}, nil
		}
	}}
}

// Answering gives the same outputs to every input.
func Answering(outputs ...string) Instance {
	return func(string) ([]string, error) { return outputs, nil }
}

// Crashing crashes at any input.
func Crashing(string) ([]string, error) { return nil, errors.New("cracked") }
