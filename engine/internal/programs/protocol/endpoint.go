package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
)

// An Endpoint is a fresh process or connection.
type Endpoint struct {
	// Stream is nil if there is nothing to talk to but what the inputs start.
	Stream *process.Stream
	// Process is nil for a server that was running already.
	Process *process.Process
	// Address is that of the server. It is empty if the stream is the standard input and output of the process.
	Address string
	// Ready is when the program must have started. It becomes zero once the program has spoken.
	Ready time.Time
	// First says that the product has not been started before.
	First bool
	// Start starts the command of an input.
	Start func(arguments []string) (*process.Process, error)
	// NewInstance makes a product in memory.
	NewInstance func() (Instance, error)
	// Dialogue translates the actions of this run.
	Dialogue *harness.Dialogue
	// Transcript gets what is sent and printed.
	Transcript *session.Transcript
}

// noteSent adds the lines of a text to the transcript.
func (e *Endpoint) noteSent(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		line = strings.TrimSuffix(line, "\r")
		e.Transcript.Add(session.Line{Sent: true, Client: string(e.Dialogue.Client()), Text: line})
	}
}

func (e *Endpoint) notePrinted(line string) {
	e.Transcript.Add(session.Line{Client: string(e.Dialogue.Client()), Text: line})
}

// quote returns the start of a line of the program's for a message. Secrets are hidden first, lest one be cut in two.
func (e *Endpoint) quote(line string) string {
	return fmt.Sprintf("%.80q", e.Dialogue.HidePrinted(line))
}

// sleep applies an input that only lets time pass.
func (e *Endpoint) sleep(ctx context.Context, d time.Duration) error {
	e.noteSent(fmt.Sprintf("(sleep %s)", d))
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// CrashSoFar returns the fault of a process that has ended badly by now, or nil. The process may be nil.
func CrashSoFar(p *process.Process) error {
	if p == nil {
		return nil
	}
	if state := p.EndSoFar(); state != nil && !state.Success() {
		return crash(state)
	}
	return nil
}

// connect opens one more connection to a server that has accepted one before.
func (e *Endpoint) connect(ctx context.Context) (*process.Stream, error) {
	stream, err := process.Connect(ctx, e.Address, time.Time{}, e.Process)
	if err == nil || ctx.Err() != nil {
		return stream, err
	}
	if e.Process != nil {
		e.Process.WaitUntil(time.Now().Add(answerTime))
	}
	if errors.Is(err, process.ErrServerEnded) {
		err = errors.New("it has ended")
	}
	return nil, cmp.Or(CrashSoFar(e.Process), ServerGone(err))
}

// forClient returns the endpoint of one of several clients.
func (e *Endpoint) forClient(client harness.Client, stream *process.Stream) Endpoint {
	own := *e
	own.Dialogue = e.Dialogue.For(client)
	own.Stream = stream
	return own
}
