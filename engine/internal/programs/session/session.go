// Package session is all that running tests and learning know of a program: reset it, send an input, observe.
//
// A [Source] makes a [Program] of a product, and each job then has a [Session] with that. Package launch has the
// source for real programs.
package session

import (
	"errors"
	"fmt"

	"spinal/models"
)

// A Session is one job's contact with a program. It is for one goroutine.
//
// An error is a [*Fault], a [*Refusal], a [*Breakage], [ErrUnclear], the cause of the context, or a
// mistake of the user's. After one, only Reset, Stop and Close may follow, and after a Refusal also Leave.
type Session interface {
	// Reset stops what went before, and brings the program to its initial state.
	Reset(Start) error
	// Send applies an input and returns it. If an output has come first, it returns that, and the input
	// is not applied. A TorX adapter may also answer with delta, or with another input that it has applied instead,
	// which the model may even lack.
	Send(input models.Action) (models.Action, error)
	// Observe returns an output or delta. A hurried session does not wait if only silence is expected.
	Observe(Expectation) (models.Action, error)
	// Leave looks for what the program does after the last step: it passes further outputs to judge, whose
	// error it returns, and finds a crash. It is optional, but a hurried session has assumed silence until then.
	Leave(judge func(models.Action) error) error
	// Transcript returns that of the latest run that has begun, or nil. It grows until the run is stopped.
	Transcript() *Transcript
	// Stop ends what Reset has started, and returns the end of the program's standard error, if it has one.
	Stop() string
	// Close is Stop that also ends a server which is kept between resets. It must be called.
	Close()
}

// An Ender is a session with a real program, which can still go wrong as it is ended. If it is just reset, it is
// Reset that returns such a [*Fault], of an earlier run.
type Ender interface {
	// End is Stop that tells more. The remains of a server may come later, so that the next test need not wait.
	End() <-chan Remains
	// EndAll ends all that still runs, also a server that is kept between resets. It returns the remains with the first
	// crash of which nobody has heard, if there is one.
	EndAll() Remains
}

// Remains are what is known of a program once it has been ended.
type Remains struct {
	// Stderr is the end of its standard error.
	Stderr string
	// Unfinished is the start of the first text that it left without a line end: at a silence, or for good.
	Unfinished string
	// Crash is a [*Fault] if it went wrong after the last step, as by a signal that was not sent from here.
	Crash error
}

// A Start says how to begin.
type Start struct {
	// Patient turns off every short cut: silence is waited for despite hurry, and so is the end.
	Patient bool
	// MayGreet says that the first step may be an output, which is then given time to come.
	MayGreet bool
	// Spec returns where the run has got to in the specification. It is nil if there is none. Most steps never call it.
	Spec func() SpecState
}

// A SpecState is where a trace leads in the specification. It settles what the text of a program leaves open: in which
// order the outputs of several clients came, and whether text without a line end is an output. Its values must be
// comparable, and equal for the same state.
type SpecState interface {
	// Allowed lists the outputs that may come next, and delta if that may. One that the caller would like goes first.
	Allowed() []models.Action
	// After returns where an output leads, or nil if it is forbidden.
	After(output models.Action) SpecState
}

// An Expectation is what the specification allows to be observed.
type Expectation uint8

// The expectations.
const (
	MayOutput Expectation = iota
	OnlySilence
)

// A Fault is something that no correct program does, whatever its specification: it crashes, hangs, or
// breaks the protocol. It counts at once, even in a hurry.
type Fault struct{ Reason string }

func (f *Fault) Error() string { return f.Reason }

// Faultf returns a [*Fault] whose reason is formatted as by [fmt.Sprintf].
func Faultf(format string, args ...any) error { return &Fault{fmt.Sprintf(format, args...)} }

// A Refusal says that a TorX adapter would not do what it was asked. That proves nothing.
type Refusal struct{ Reason string }

func (r *Refusal) Error() string { return r.Reason }

// A Breakage says that a product's own commands failed: its build, its reset, or its server as it started.
type Breakage struct {
	Reason string
	// Log is the end of what the command printed.
	Log string
}

func (b *Breakage) Error() string {
	if b.Log == "" {
		return b.Reason
	}
	return b.Reason + "\n" + b.Log
}

// ErrUnclear says that a program did something wrong only after Leave had closed its input, which may be
// just its answer to that. Running the same steps again patiently settles it.
var ErrUnclear = errors.New("the program did not end quietly when its input was closed")
