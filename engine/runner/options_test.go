package runner_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// This fails once a harness file has a key that Go cannot set.
func TestOptionsFillInAWholeHarness(t *testing.T) {
	target := runner.Target{Command: []string{"program"}, Address: "127.0.0.1:{port}"}
	target, err := target.WithHarness(model(t, bell), runner.HarnessOptions{
		Build:          []string{"make"},
		Reset:          []string{"wipe"},
		Arguments:      []runner.Arguments{{List: []string{"-v"}}},
		Files:          map[string]string{"conf": ""},
		Environment:    map[string]string{"A": "1"},
		Inputs:         map[string]string{"press": "PRESS"},
		NoNewline:      true,
		Newline:        "\r\n",
		Outputs:        map[string]string{"ring": "RING (?P<id>.*)"},
		Remember:       []string{"id"},
		Ignore:         []string{"log"},
		Prompt:         "> ",
		Hurry:          true,
		Stderr:         true,
		Exit:           true,
		Terminal:       true,
		ShowHeaders:    []string{"Location"},
		Clients:        []string{"a"},
		ParallelBuilds: true,
		BuildTimeout:   time.Hour,
		Marks:          true,
	})
	require.NoError(t, err)
	var unset []string
	for field, value := range reflect.ValueOf(*target.Harness).FieldByName("file").Elem().Fields() {
		if value.IsZero() && field.IsExported() {
			unset = append(unset, field.Name)
		}
	}
	require.Equal(t, []string{"Protocol", "Quiescence", "Startup"}, unset, "only those that a target has itself")
}

func TestAHarnessFromGoBuildsAndRunsItsProducts(t *testing.T) {
	folder := t.TempDir()
	target, err := lines("start: log started {product}").WithHarness(model(t, bells), runner.HarnessOptions{
		Folder: folder,
		Build:  lines("start: log built {product}").Command,
		Arguments: []runner.Arguments{
			{When: models.Selected("a"), List: []string{"PRESS: RING 1"}},
			{When: models.Not(models.Selected("a")), List: []string{"PRESS: BUZZ"}},
		},
		Inputs:  map[string]string{"press": "PRESS"},
		Outputs: map[string]string{"ring": `RING \d`},
	})
	require.NoError(t, err)
	series, err := runner.RunAll(t.Context(), model(t, bells), target, threeBells(t, runner.Options{}, 1, 1, 1))
	require.NoError(t, err)
	require.Equal(t, []engine.Outcome{engine.Holds, engine.Fails, engine.Fails}, outcomes(series))
	require.Equal(t, []string{"a", "b", "c"}, logged(t, folder, "built"))
	require.Equal(t, []string{"a", "b", "c"}, logged(t, folder, "started"))
}
