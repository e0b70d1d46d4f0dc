// Package protocol turns actions into talk with a program that has been started, and its answers back into actions.
// Each protocol has a file. Package launch starts the programs.
package protocol

import (
	"cmp"
	"context"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// Settings are the same for every start of a program.
type Settings struct {
	Harness             *harness.File
	Quiescence, Startup time.Duration
	// Outputs has the name of each output of the model, and also that without its arguments.
	Outputs map[string]bool
	// Inputs returns those of the model.
	Inputs func() []models.Action
}

// A Protocol is a way to talk to a program, with its settings. Several goroutines may use it.
type Protocol interface {
	session.Traits
	// Environment returns the variables that tell a process about the settings.
	Environment() []string
	// Open takes over the stream of an endpoint. The end of ctx ends every wait.
	Open(ctx context.Context, endpoint Endpoint, start session.Start) Conversation
}

// New returns the protocol of a kind.
func New(kind harness.Protocol, settings Settings) Protocol {
	switch kind {
	case harness.TorX:
		return torxProtocol{settings}
	case harness.Exec:
		return newExecProtocol(settings)
	case harness.HTTP:
		return &httpProtocol{Settings: settings}
	default:
		return linesProtocol{settings}
	}
}

// A Conversation is the talk with one endpoint. Send, Observe and Leave are those of a [session.Session].
type Conversation interface {
	// Begin waits until the program is ready, where that can be told.
	Begin(mayGreet bool) error
	Send(input models.Action) (models.Action, error)
	Observe(session.Expectation) (models.Action, error)
	Leave(judge func(models.Action) error) error
	// Close closes the input, and gives the program a moment to act on that. It closes a connection, and leaves a
	// process to be stopped.
	Close() Parting
}

// A Parting is what has been seen by the end of a conversation.
type Parting struct {
	// ServerLeft says that the endpoint's own server was seen to stop listening.
	ServerLeft bool
	// ExitTold says that the exit status of an HTTP server has been an output, and so is no crash.
	ExitTold bool
	// Unfinished is as in [session.Remains].
	Unfinished string
	// Stderr is the end of the standard error of the processes that the conversation itself has started.
	Stderr string
	// Crash is a fault that has shown only after the last answer.
	Crash error
}

// and returns what two clients have seen together.
func (p Parting) and(other Parting) Parting {
	return Parting{
		ServerLeft: p.ServerLeft || other.ServerLeft,
		ExitTold:   p.ExitTold || other.ExitTold,
		Unfinished: cmp.Or(p.Unfinished, other.Unfinished),
		Crash:      cmp.Or(p.Crash, other.Crash),
	}
}
