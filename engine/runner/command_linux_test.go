package runner_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestNoChildOutlivesACommand(t *testing.T) {
	outcome, log := try(t, script(t, "sleep 600 & echo $!; setsid sleep 600 & echo $!"))
	require.Equal(t, models.Pass, outcome)
	for _, pid := range strings.Fields(log)[:2] {
		requireGone(t, pid)
	}
}
