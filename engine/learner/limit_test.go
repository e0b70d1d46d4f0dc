//go:build unix

package learner_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/learner"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

func TestLearningStopsInASpecificationWithoutEnd(t *testing.T) {
	const pairs = 60
	var features, terms []string
	for i := range pairs {
		features = append(features, fmt.Sprintf("x%d", i))
		terms = append(terms, fmt.Sprintf("x%d & y%[1]d", i))
	}
	all := strings.Join(features, ", ")
	for name, lines := range map[string]string{
		"taus":   "var n : 0..900000000 = 900000000\ns -> s : tau [n > 0] / n := n - 1\ns -> s : ?go !go",
		"states": "var n : 0..900000000 = 900000000\ns -> s : ?go !go [n > 0] / n := n - 1",
		"a guard": fmt.Sprintf("features %s, %s\ns -> s : ?first [%s]\ns -> s : ?go !go [%s]",
			all, strings.ReplaceAll(all, "x", "y"), strings.Join(features, " & "), strings.Join(terms, " | ")),
	} {
		t.Run(name, func(t *testing.T) {
			var reader format.Reader
			_, spec, err := reader.ModelFrom("endless.iofts", strings.NewReader("initial s\n"+lines))
			require.NoError(t, err)
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			defer cancel()
			options := learner.Options{Products: []models.Product{{}}, Jobs: 2, ExtraStates: 30}
			_, err = learner.Learn(ctx, spec, runner.Target{Command: []string{"cat"}}, options)
			require.ErrorIs(t, err, context.DeadlineExceeded)
		})
	}
}
