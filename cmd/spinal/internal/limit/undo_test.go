package limit_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/limit"
)

func TestAListOfFilesEndsWhileTheyCanStillBeRemovedInTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		endless := func(yield func(int, error) bool) {
			for n := 0; yield(n, nil); {
				n++
			}
		}
		for n, err := range limit.Undoable(ctx, endless) {
			if err != nil {
				var reached *limit.Reached
				require.ErrorAs(t, err, &reached)
				require.Equal(t, limit.Timeout, reached.Kind)
				require.InDelta(t, 5250, n, 250) // as long again for removing them is within a second of the limit
				return
			}
			time.Sleep(time.Millisecond)
		}
		t.Fatal("the list has ended without an error")
	})
}
