package runner_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

// Each env replaces itself with the next, so that some child is nearly always between two programs.
func TestNoChildOutlivesACommandByReplacingItsProgram(t *testing.T) {
	child := "setsid " + strings.Repeat("env ", 200) + "sleep 100 >/dev/null 2>&1 & echo $!"
	for range 20 {
		outcome, log := try(t, script(t, child+"; sleep 0.01"))
		require.Equal(t, models.Pass, outcome)
		requireGone(t, strings.Fields(log)[0])
	}
}

func TestNoChildOutlivesACommand(t *testing.T) {
	outcome, log := try(t, script(t, "sleep 600 & echo $!; setsid sleep 600 & echo $!"))
	require.Equal(t, models.Pass, outcome)
	for _, pid := range strings.Fields(log)[:2] {
		requireGone(t, pid)
	}
}
