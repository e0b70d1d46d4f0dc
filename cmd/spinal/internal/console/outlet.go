package console

import (
	"context"
	"io"
	"sync"
	"time"

	"spinal/cmd/spinal/internal/limit"
)

// lastWriteTime is how long a write may take once the command is overdue.
const lastWriteTime = 150 * time.Millisecond

// An outlet is standard output or standard error. A write to a pipe that nobody reads, or to a terminal that is
// stopped, cannot be interrupted. So another goroutine makes it, and is left behind when the command is overdue.
type outlet struct {
	to io.Writer
	// watch is nil until the job starts.
	watch *limit.Watch

	writing sync.Mutex
	// blocked is the error of a write that was left behind, and of all later ones.
	blocked error
}

func (o *outlet) Write(data []byte) (int, error) {
	o.writing.Lock()
	defer o.writing.Unlock()
	switch {
	case o.watch == nil:
		return o.to.Write(data)
	case o.blocked != nil:
		return 0, o.blocked
	}
	var n int
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		n, err = o.to.Write(data)
	}()
	select {
	case <-done:
		return n, err
	case <-o.watch.Overdue():
	}
	select {
	case <-done:
		return n, err
	case <-time.After(lastWriteTime):
		o.blocked = context.Cause(o.watch.Context())
		return 0, o.blocked
	}
}
