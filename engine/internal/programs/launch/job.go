package launch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
)

// A job is the [session.Session] with a real program.
type job struct {
	*program
	// Conversation is nil between a Stop and a Reset.
	protocol.Conversation
	// site is nil then too, unless its server is kept.
	site *site
	// transcript is that of the latest conversation, or nil.
	transcript *session.Transcript

	// leaving has an entry for each server that is being ended in the background, and endings waits for those.
	leaving chan struct{}
	endings sync.WaitGroup
	// unheard has the remains of runs that were ended by a Reset.
	unheard []<-chan session.Remains
	// crashLog is the standard error that goes with a fault of Reset, until the next Stop.
	crashLog string
}

func newJob(p *program) *job { return &job{program: p, leaving: make(chan struct{}, maxLeaving)} }

func (j *job) Reset(start session.Start) error {
	if err := j.endUnheard(); err != nil {
		return err
	}
	began := time.Now()
	stream, err := j.open()
	if err != nil {
		j.endServer()
		return cmp.Or(context.Cause(j.ctx), err)
	}
	if j.startsServer() || len(j.reset) > 0 {
		began = time.Now()
	}
	j.transcript = &session.Transcript{}
	endpoint := protocol.Endpoint{
		Transcript: j.transcript,
		Stream:     stream,
		Process:    j.site.process,
		Address:    j.site.address(),
		Ready:      began.Add(j.target.Startup),
		First:      !j.started.Swap(true),
	}
	j.Conversation = j.protocol.Open(j.ctx, endpoint, start)
	return j.Begin(start.MayGreet)
}

func (j *job) Transcript() *session.Transcript { return j.transcript }

// open returns a fresh process or connection.
func (j *job) open() (*process.Stream, error) {
	if j.startsServer() {
		return j.openOwnServer()
	}
	if err := j.takeSite(); err != nil {
		return nil, err
	}
	if err := j.runReset(); err != nil {
		return nil, err
	}
	if len(j.command) == 0 {
		return j.openRunningServer()
	}
	if err := j.site.start(); err != nil {
		return nil, err
	}
	return j.site.process.Stream, nil
}

func (j *job) takeSite() (err error) {
	j.site, err = j.newSite(slices.Concat(j.command, j.reset, []string{j.target.Address}))
	return err
}

func (j *job) runReset() error {
	if len(j.reset) == 0 {
		return nil
	}
	return j.site.run("reset", j.reset)
}

func (j *job) openRunningServer() (*process.Stream, error) {
	stream, err := process.Connect(j.ctx, j.site.address(), time.Now().Add(j.target.Startup), nil)
	switch {
	case err == nil:
		j.reached.Store(true)
		return stream, nil
	case j.reached.Load():
		return nil, protocol.ServerGone(err)
	}
	return nil, fmt.Errorf("cannot reach the program: %w", err)
}

// openOwnServer connects to the server that is kept, or else to a new one.
func (j *job) openOwnServer() (*process.Stream, error) {
	// attempts is how often a start is tried if another process has taken its port in the meantime.
	const attempts = 3
	if j.site != nil {
		stream, err := j.reopenKeptServer()
		if j.site != nil || err != nil {
			return stream, err
		}
	}
	for attempt := 1; ; attempt++ {
		stream, err := j.tryOwnServer()
		notAccepting, isNotAccepting := errors.AsType[*acceptError](err)
		if !isNotAccepting {
			return stream, err
		}
		address := j.site.address()
		breakage := &session.Breakage{Reason: j.describeFailedStart(notAccepting.cause)}
		breakage.Log = j.site.close()
		j.site = nil
		if j.hasFixedAddress() || attempt == attempts || isFree(address) {
			return nil, breakage
		}
	}
}

// reopenKeptServer connects to the server of the test before. If that has ended since, the site is nil afterwards,
// and the error says whether it crashed.
func (j *job) reopenKeptServer() (stream *process.Stream, err error) {
	// dyingTime is how long a server that has stopped working may take to end.
	const dyingTime = 100 * time.Millisecond
	server := j.site.process
	if !server.HasEnded() {
		stream, err = j.tryOwnServer()
		if err == nil {
			return stream, nil
		}
	}
	if server.WaitUntil(time.Now().Add(dyingTime)) != nil {
		return nil, j.blameEarlierRun(j.endServer())
	}
	if notAccepting, ok := errors.AsType[*acceptError](err); ok {
		return nil, &session.Breakage{Reason: j.describeFailedStart(notAccepting.cause), Log: server.Log()}
	}
	return nil, err
}

func isFree(address string) bool {
	_, err := tryListening(address)
	return err == nil
}

// An acceptError says that a server which was started here takes no connection.
type acceptError struct{ cause error }

func (e *acceptError) Error() string { return e.cause.Error() }

func (j *job) tryOwnServer() (*process.Stream, error) {
	if j.site == nil {
		if err := j.startServer(); err != nil {
			return nil, err
		}
	}
	if err := j.runReset(); err != nil {
		return nil, err
	}
	stream, err := process.Connect(j.ctx, j.site.address(), time.Now().Add(j.serverStartup), j.site.process)
	if err != nil {
		return nil, &acceptError{err}
	}
	return stream, nil
}

// startServer starts one at a new site. If there is a reset command, it waits until that can reach it.
func (j *job) startServer() error {
	if err := j.takeSite(); err != nil {
		return err
	}
	address := j.site.address()
	if j.hasFixedAddress() && process.Probe(j.ctx, address, time.Time{}, nil) == nil {
		return fmt.Errorf("cannot start the server: another one is at %s already; use {port} for a free port", address)
	}
	if err := j.site.start(); err != nil || len(j.reset) == 0 {
		return err
	}
	if err := process.Probe(j.ctx, address, time.Now().Add(j.serverStartup), j.site.process); err != nil {
		return &acceptError{err}
	}
	return nil
}

func (j *job) describeFailedStart(cause error) string {
	if errors.Is(cause, process.ErrServerEnded) {
		return fmt.Sprintf("%v: %s", cause, j.site.process.Wait())
	}
	return fmt.Sprintf("the server accepted no connection within the startup time of %s: %v", j.serverStartup, cause)
}
