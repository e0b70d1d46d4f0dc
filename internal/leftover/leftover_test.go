package leftover

import (
	"errors"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestClearRemovesWhatIsStillThereTheLatestFirst(t *testing.T) {
	var removed []string
	track := func(name string, failure error) (func(), error) {
		return Track(func() error { return failure }, func() { removed = append(removed, name) })
	}
	for _, name := range []string{"folder", "gone", "process"} {
		untrack, err := track(name, nil)
		require.NoError(t, err)
		if name == "gone" {
			untrack()
		}
	}
	failure := errors.New("no such program")
	_, err := track("never made", failure)
	require.Equal(t, failure, err)

	Clear()
	require.Equal(t, []string{"process", "folder"}, removed)
	require.False(t, clearing.TryRLock(), "something could still be made")

	clearing = sync.RWMutex{}
	listing = sync.Mutex{}
	removals.Init()
}
