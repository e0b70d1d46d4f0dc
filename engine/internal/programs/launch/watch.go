package launch

import (
	"context"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/protocol"
)

// In http and exec no silence is waited for, so a test is over with its last answer. A server that dies of that request
// a moment later would get SIGTERM first, and pass. So it is watched before it is ended.
//
// The whole time for each server would take longer than most tests do. Only a product's first server and one that was
// kept are sure to get it. Any other gets a share of the time of its test, and the rest if that keeps nobody waiting.

const (
	// watchTime is how long a server is watched at most.
	watchTime = 50 * time.Millisecond
	// watchShare is how many times longer a test is than the watch that it may cost.
	watchShare = 16
)

// A watch says how long to look for the end of a server. The zero value only looks at what has happened.
type watch struct {
	// It lasts until the first time, and then until the second unless spare has ended.
	atLeast, atMost time.Time
	spare           context.Context
}

// isWatched reports whether any status other than 0 is a crash, until SIGTERM is sent. In the other protocols the
// closed input gives a program a reason to leave.
func (p *program) isWatched() bool {
	return p.target.Protocol == harness.HTTP || p.target.Protocol == harness.Exec
}

func wholeWatch() watch { return watch{atLeast: time.Now().Add(watchTime)} }

// watchAfterTest returns the watch for the server of the run that has just ended.
func (j *job) watchAfterTest() watch {
	if j.isFirstRun {
		return wholeWatch()
	}
	now := time.Now()
	w := watch{atLeast: now.Add(min(now.Sub(j.began)/watchShare, watchTime))}
	if j.isIsolated() {
		if j.spare == nil {
			j.spare, j.endSpare = context.WithCancel(j.ctx)
		}
		w.atMost = now.Add(watchTime)
		w.spare = j.spare
	}
	return w
}

// cutWatchesShort is for when no further test runs beside them.
func (j *job) cutWatchesShort() {
	if j.spare != nil {
		j.endSpare()
		j.spare = nil
	}
}

// crashWithin returns the fault of a server that ends badly before the watch is over, or nil.
func (s *site) crashWithin(w watch) error {
	if s.process == nil || !s.isWatched() {
		return nil
	}
	if w.spare != nil {
		select {
		case <-time.After(time.Until(w.atMost)):
		case <-w.spare.Done():
		}
	}
	process.Poll(s.ctx, w.atLeast, s.process.HasEnded)               // a timer would round a short time up
	if crash := protocol.CrashSoFar(s.process); s.ctx.Err() == nil { // otherwise it may be the answer to SIGTERM
		return crash
	}
	return nil
}
