package limit

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"time"
)

const (
	// pollInterval is how often the memory is looked at.
	pollInterval = 10 * time.Millisecond
	// grace is how long work may go on after a limit. The rest of a second is for ending the program.
	grace = 650 * time.Millisecond
	// patience takes the place of grace for work that is worth waiting for, but never at the time limit.
	patience = 5 * time.Second
	// echoTime is how long further signals are taken for copies of the first: a process can get one directly, and
	// again as a member of its group.
	echoTime = time.Second
)

// A Watch keeps a command within its limits, in two stages. At the first limit its context ends, which asks the work
// to stop. If that goes on for too long or takes yet more memory, it is overdue, and must be left behind.
type Watch struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	memory  Size
	signals chan os.Signal
	patient atomic.Bool

	overdue, stopped chan struct{}
}

// Start starts a watch, which has to be stopped. A timeout of 0 means none.
// It also sets the collector to keep within the memory.
func Start(timeout time.Duration, memory Size) *Watch {
	w := &Watch{
		memory:  memory,
		signals: make(chan os.Signal, 1),
		overdue: make(chan struct{}),
		stopped: make(chan struct{}),
	}
	w.ctx, w.cancel = context.WithCancelCause(context.Background())
	release := func() {}
	if timeout > 0 {
		cause := &Reached{Timeout, fmt.Sprintf("the time limit of %s was reached (--timeout)", timeout)}
		w.ctx, release = context.WithTimeoutCause(w.ctx, timeout, cause)
	}
	setCollector(memory)
	catchSignals(w.signals)
	go func() {
		defer release()
		ticker := time.NewTicker(pollInterval)
		defer ticker.Stop()
		w.awaitLimit(ticker.C)
		w.awaitOverdue(ticker.C)
	}()
	return w
}

// Context returns the context that ends at the first limit, with a [*Reached] as its cause.
func (w *Watch) Context() context.Context { return w.ctx }

// Overdue returns a channel that is closed when the work has had its time to stop.
func (w *Watch) Overdue() <-chan struct{} { return w.overdue }

// BePatient says that the work is worth waiting for.
func (w *Watch) BePatient() { w.patient.Store(true) }

// Stop ends the watch and its context. Signals are caught a little longer, while the program ends.
func (w *Watch) Stop() {
	close(w.stopped)
	w.cancel(nil)
	time.AfterFunc(echoTime, func() { signal.Stop(w.signals) })
}

// awaitLimit ends the context at a signal or at the memory limit. It returns once that has ended.
func (w *Watch) awaitLimit(ticks <-chan time.Time) {
	for {
		select {
		case <-w.signals:
			w.cancel(&Reached{Interrupt, "the work was interrupted"})
		case <-ticks:
			if currentUsage().exceeds(w.memory) {
				w.cancel(OutOfMemory(w.memory))
			}
		case <-w.ctx.Done():
			return
		}
	}
}

// awaitOverdue starts at the first limit. It returns once the work is overdue, or the watch has been stopped.
func (w *Watch) awaitOverdue(ticks <-chan time.Time) {
	reached := time.Now()
	ceiling := currentUsage().ceiling(w.memory)
	for isOverdue := false; !isOverdue; {
		select {
		case <-w.signals:
			isOverdue = time.Since(reached) > echoTime
		case <-ticks:
			isOverdue = w.isLate(reached) || currentUsage().held > ceiling
		case <-w.stopped:
			return
		}
	}
	close(w.overdue)
}

// isLate reports whether the time to stop is over, for work that has reached a limit at the given time.
func (w *Watch) isLate(reached time.Time) bool {
	if deadline, has := w.ctx.Deadline(); has && time.Since(deadline) > grace {
		return true
	}
	if w.patient.Load() {
		return time.Since(reached) > patience
	}
	return time.Since(reached) > grace
}
