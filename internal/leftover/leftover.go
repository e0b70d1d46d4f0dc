// Package leftover lists the processes and temporary files that must not outlive the program.
//
// Whoever makes one also removes it, as usual. But a program that has to end at a limit cannot wait for work that is
// stuck, and so never gets to its deferred calls. It calls [Clear] instead.
package leftover

import (
	"container/list"
	"sync"
)

var (
	// clearing is shared by the steps that Clear must not overlap, and is taken for good by Clear.
	clearing sync.RWMutex
	// listing guards removals, which has a func() for each thing, the latest first.
	listing  sync.Mutex
	removals list.List
)

// Track calls create, and unless that fails keeps remove for [Clear]. Call untrack once the thing is gone.
// Remove must be quick, and safe to call while the thing is in use.
func Track(create func() error, remove func()) (untrack func(), err error) {
	clearing.RLock()
	defer clearing.RUnlock()
	if err := create(); err != nil {
		return nil, err
	}
	listing.Lock()
	defer listing.Unlock()
	entry := removals.PushFront(remove)
	return func() {
		listing.Lock()
		defer listing.Unlock()
		removals.Remove(entry)
	}, nil
}

// Uninterrupted runs a short step that the program must not end in the middle of. The step must not call [Track].
func Uninterrupted(step func() error) error {
	clearing.RLock()
	defer clearing.RUnlock()
	return step()
}

// Clear removes all that is tracked, the latest first. It is the last thing that a program does: from then on,
// the other functions of this package never return.
func Clear() {
	clearing.Lock()
	listing.Lock()
	for entry := removals.Front(); entry != nil; entry = entry.Next() {
		entry.Value.(func())()
	}
}
