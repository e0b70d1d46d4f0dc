package process

import (
	"os"
	"syscall"
	"time"
)

// A process is stopped in two steps, together with all that it has started. They get SIGTERM, so that they can tidy
// up. Those that are left after a while get SIGKILL. The end of the context sends SIGTERM to every process at once,
// so that their times run side by side.

// stopTimes bound the waits for a process that is being stopped.
type stopTimes struct {
	// term runs from SIGTERM to SIGKILL. After that, kill bounds the wait for the process and the end of its log.
	term, kill time.Duration
}

var (
	usualTimes = stopTimes{term: time.Second, kill: 500 * time.Millisecond}
	// limitTimes hold once the context has ended, after which a command has less than a second.
	limitTimes = stopTimes{term: 300 * time.Millisecond, kill: 50 * time.Millisecond}
)

func (p *Process) stopTimes() stopTimes {
	if p.ctx.Err() != nil {
		return limitTimes
	}
	return usualTimes
}

// Stop ends the process with all that it has started, and returns its [Process.Log].
func (p *Process) Stop() string {
	p.unwatch()
	if !canTerminate || !p.isGone() {
		p.terminating.Do(p.terminate)
		p.Stream.abandon()
		if !canTerminate || !p.awaitGone() {
			p.killed = !p.HasEnded()
			p.group.kill()
			p.killDescendants()
		}
	}
	return p.release()
}

// StopIfGone is Stop for a process that has ended and has left nothing running. Otherwise it reports false, and what is
// printed from now on is discarded.
func (p *Process) StopIfGone() (log string, stopped bool) {
	if !canTerminate || !p.isGone() {
		p.Stream.abandon()
		return p.Log(), false
	}
	p.unwatch()
	return p.release(), true
}

// release closes the pipes to processes that are gone, and returns the log.
func (p *Process) release() string {
	p.untrack()
	p.Stream.Close()
	deadline := time.Now().Add(p.stopTimes().kill)
	for _, event := range []chan struct{}{p.exited, p.logged} {
		select {
		case <-event:
		case <-time.After(time.Until(deadline)):
		}
	}
	p.logPipe.Close()
	return p.log.take(true)
}

// isGone reports whether the process has ended, and so has all that it has started.
func (p *Process) isGone() bool { return p.HasEnded() && !p.hasDescendants(p.group) }

func (p *Process) terminate() {
	p.terminatedAt = time.Now()
	p.terminated.Store(!p.HasEnded())
	p.group.terminate()
	p.terminateStrays()
}

// awaitGone reports whether all have acted on SIGTERM in time.
func (p *Process) awaitGone() bool {
	p.WaitUntil(p.terminatedAt.Add(usualTimes.term)) // no event announces the end of the others
	for !p.isGone() {
		if time.Since(p.terminatedAt) > p.stopTimes().term {
			return false
		}
		pause(pauseAfter(p.terminatedAt))
	}
	return true
}

// FatalSignal returns how the process has ended, if that was by a signal which was not sent from here.
// Otherwise the state is nil.
func (p *Process) FatalSignal() (*os.ProcessState, syscall.Signal) {
	if !p.HasEnded() {
		return nil, 0
	}
	status, _ := p.state.Sys().(syscall.WaitStatus)
	signal := status.Signal()
	isOurs := signal == syscall.SIGTERM && p.terminated.Load() || signal == syscall.SIGKILL && p.killed
	if !status.Signaled() || isOurs {
		return nil, 0
	}
	return p.state, signal
}
