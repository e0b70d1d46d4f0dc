package count

import (
	"context"
	"sync/atomic"
	"time"
)

// Every recipe asks its context now and then whether to go on. So a count is paused by delaying the answer, and loses
// none of its work.

// A pausable is a context whose Err waits while paused is set. Those that are derived from it do not wait.
type pausable struct {
	context.Context
	paused *atomic.Bool
}

func (p pausable) Err() error {
	p.wait()
	return p.Context.Err()
}

// wait returns once the pause or the context has ended.
func (p pausable) wait() {
	for p.paused.Load() && p.Context.Err() == nil {
		time.Sleep(boundsPause)
	}
}
