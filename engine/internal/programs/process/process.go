package process

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"spinal/internal/leftover"
)

// A lineage tells the descendants of a process from others, even those that leave its group.
type lineage struct {
	// mark is a variable that they inherit.
	mark string
	// pid and started are those of the process itself.
	pid     int
	started time.Time
}

// A Command is run as it is, through no shell.
type Command struct {
	Arguments []string
	// Folder is where it runs, by default the current one.
	Folder string
	// Environment has variables to add.
	Environment []string
	// Background says that it is not talked to through its standard output, which then goes to its log.
	Background bool
	// JoinStderr says that its standard error is part of what it prints.
	JoinStderr bool
	// Terminal says that its standard input and output are a pseudo-terminal. It excludes Background.
	Terminal bool
	// Log, unless it is nil, gets all of the log as it comes, and not just its end.
	Log io.Writer
	// WholeLines says that the end of the log has no part of a line. Half a secret could not be found and hidden.
	WholeLines bool
}

// A Process has been started here. Its pipes are our own, since those of package exec are closed when
// it exits, with its last line perhaps unread.
type Process struct {
	// Stream is its standard input and output.
	Stream *Stream

	ctx   context.Context
	group group
	lineage
	// untrack takes it off the list of leftovers.
	untrack func()

	// unwatch keeps the end of the context from sending SIGTERM. Terminating sends it once, at terminatedAt.
	unwatch      func() bool
	terminating  sync.Once
	terminatedAt time.Time
	// These say that the process itself got SIGTERM, and SIGKILL.
	terminated atomic.Bool
	killed     bool

	exited chan struct{}
	state  *os.ProcessState // may be read once exited is closed

	log         log
	logPipe     *os.File
	logged      chan struct{} // closed at the end of the log
	joinsStderr bool
}

// prepare returns the command with the child's ends of the pipes, and the mark in its environment.
func (c Command) prepare(theirs pipes, mark string) *exec.Cmd {
	cmd := exec.Command(c.Arguments[0], c.Arguments[1:]...)
	c.lookInOwnPath(cmd)
	cmd.Dir = c.Folder
	cmd.Env = cmd.Environ()
	if c.Terminal {
		controlByTerminal(cmd)
		cmd.Env = append(cmd.Env, "TERM=dumb") // nothing is drawn, and no question about the screen is answered
	}
	cmd.Env = slices.Concat(cmd.Env, c.Environment, []string{mark})
	cmd.Stdin = theirs.stdin
	cmd.Stdout = theirs.stdout
	cmd.Stderr = theirs.log
	switch {
	case c.Background && c.JoinStderr:
		cmd.Stdout = nil // the log is passed on, so it must have nothing else
	case c.Background:
		cmd.Stdout = theirs.log
	case c.JoinStderr:
		cmd.Stderr = theirs.stdout // one pipe keeps the two in order
	}
	return cmd
}

// Start starts a process, which has to be stopped.
func Start(ctx context.Context, c Command) (*Process, error) {
	ours, theirs, err := openPipes(c.Terminal)
	if err != nil {
		return nil, err
	}
	defer theirs.close() // the child has its own copies

	mark := fmt.Sprintf("SPINAL_RUN=%016x", rand.Uint64())
	cmd := c.prepare(theirs, mark)
	var g group
	var l lineage
	start := func() (err error) {
		g, err = startGroup(cmd)
		if err == nil {
			l = lineage{mark: mark, pid: cmd.Process.Pid, started: time.Now()}
		}
		return err
	}
	untrack, err := leftover.Track(start, func() {
		g.kill()
		l.killDescendants()
	})
	if err != nil {
		ours.close()
		return nil, err
	}
	p := &Process{
		Stream:      ours.stream(ctx, c.Terminal),
		ctx:         ctx,
		group:       g,
		lineage:     l,
		untrack:     untrack,
		exited:      make(chan struct{}),
		log:         log{forward: c.Log, wholeLines: c.WholeLines},
		logPipe:     ours.log,
		logged:      make(chan struct{}),
		joinsStderr: c.JoinStderr,
	}
	p.unwatch = context.AfterFunc(ctx, func() { p.terminating.Do(p.terminate) })
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // the state says the same
		p.state = cmd.ProcessState
	}()
	go func() {
		defer close(p.logged)
		_, _ = io.CopyBuffer(&p.log, struct{ io.Reader }{ours.log}, make([]byte, keptLog)) // it ends with the pipe
	}()
	return p, nil
}

// HasEnded reports whether the process has ended.
func (p *Process) HasEnded() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// EndSoFar returns how the process has ended, or nil if it runs. One that is dying has closed its connections a little
// before its status is known, and is waited for.
func (p *Process) EndSoFar() *os.ProcessState {
	const dyingTime = 100 * time.Millisecond
	switch {
	case p.HasEnded():
		return p.state
	case isExiting(p.pid):
		return p.WaitFor(dyingTime)
	}
	return nil
}

// Wait waits for the end of the process or of the context. It returns nil if the process still runs.
func (p *Process) Wait() *os.ProcessState { return p.await(nil) }

// WaitUntil is like Wait, with a deadline.
func (p *Process) WaitUntil(deadline time.Time) *os.ProcessState {
	if p.HasEnded() {
		return p.state
	}
	return p.await(time.After(time.Until(deadline)))
}

// WaitFor is like Wait, for the limit at most unless that is 0.
func (p *Process) WaitFor(limit time.Duration) *os.ProcessState {
	if limit <= 0 {
		return p.Wait()
	}
	return p.await(time.After(limit))
}

func (p *Process) await(timeout <-chan time.Time) *os.ProcessState {
	select {
	case <-p.exited:
	case <-p.ctx.Done():
	case <-timeout:
	}
	if p.HasEnded() {
		return p.state
	}
	return nil
}

// An activity is what a process is doing, as far as the system tells.
type activity uint8

const (
	unknown activity = iota
	running
	readingInput
)

// AwaitsInput waits, until the deadline at most, for the process to stop running. It reports whether that
// is then known to be blocked in reading its standard input.
func (p *Process) AwaitsInput(deadline time.Time) bool {
	start := time.Now()
	for !p.HasEnded() && p.ctx.Err() == nil && time.Now().Before(deadline) {
		if doing := activityOf(p.pid); doing != running {
			return doing == readingInput
		}
		pause(pauseAfter(start))
	}
	return false
}

// Log returns the end of what the process has logged since the last call.
func (p *Process) Log() string { return p.log.take(false) }
