package launch

import (
	"errors"
	"fmt"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
)

// open returns a fresh process or connection, or nil if there is neither a command nor an address.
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
	if j.target.Address != "" {
		return j.openRunningServer()
	}
	if len(j.command) == 0 {
		return nil, nil
	}
	if err := j.site.start(); err != nil || j.runsInputs() {
		return nil, err
	}
	return j.site.process.Stream, nil
}

func (j *job) takeSite() (err error) {
	j.site, err = j.newSite(j.needs)
	return err
}

func (j *job) runReset() error {
	if len(j.reset) == 0 {
		return nil
	}
	return j.site.run("reset", j.reset, 0)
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
		return nil, j.blameEarlierRun(j.endServer(watch{}))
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
