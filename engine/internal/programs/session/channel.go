package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/models"
)

const (
	// answerTime is how much longer than the quiescence a program may take to read or answer a line, and
	// how long a server that has stopped listening may take to end.
	answerTime = 2 * time.Second
	// exitTime is how long a process may take to leave once its input is closed.
	exitTime = 100 * time.Millisecond
	// maxLateReads is how often text is taken after a deadline, from a program that floods lines to ignore.
	maxLateReads = 64
)

// The names of the outputs for the end of a process and of a connection.
const (
	exitName   = "exit"
	closedName = "closed"
)

// A channel is one process or connection: what the two protocols share.
type channel struct {
	*site
	stream *process.Stream
	// ready is when the program must have started. It is zero once the program has spoken.
	ready time.Time
	// inputClosed is when the input was closed, or zero.
	inputClosed time.Time

	// settled says that it is known how the program has ended. Then last has the outputs that stand for
	// the end and have not been observed yet.
	settled bool
	last    []models.Action
	// serverLeft says that a server which was started here has stopped listening.
	serverLeft bool
}

// deadline returns when a silence from now on will have lasted so long, not counting the startup.
func (c *channel) deadline(silence time.Duration) time.Time {
	return time.Now().Add(max(time.Until(c.ready), 0) + silence)
}

// write sends a text with its line end.
func (c *channel) write(text string) error {
	newline := c.file.Newline
	if newline == "" {
		newline = "\n"
	}
	return asFault(c.stream.Send(text+newline, c.deadline(c.target.Quiescence+answerTime)))
}

// A wait reads from the stream until a deadline.
type wait struct {
	deadline  time.Time
	lateReads int
}

// fill is [process.Stream.Fill], but comes to an end though text never does.
func (w *wait) fill(stream *process.Stream) error {
	if time.Now().After(w.deadline) {
		w.lateReads++
	}
	if w.lateReads > maxLateReads {
		return process.ErrSilence
	}
	return asFault(stream.Fill(w.deadline))
}

// asFault makes a [*Fault] of the errors of a stream that are the program's.
func asFault(err error) error {
	if errors.Is(err, process.ErrLongLine) || errors.Is(err, process.ErrNotReading) {
		return &Fault{err.Error()}
	}
	return err
}

// isSilence reports whether the error of a read says only that no line came.
func isSilence(err error) bool { return errors.Is(err, process.ErrSilence) || errors.Is(err, io.EOF) }

// silence returns what is observed when no line has come: an output that stands for the end of the
// program, a crash, or else delta. A process that has closed its output has until the deadline to end.
func (c *channel) silence(deadline time.Time) (models.Action, error) {
	if !c.settled {
		if err := c.settle(deadline); err != nil {
			return models.Delta(), err
		}
	}
	if len(c.last) == 0 {
		return models.Delta(), nil
	}
	next := c.last[0]
	c.last = c.last[1:]
	return next, nil
}

// settle finds out whether the program has ended, and how.
func (c *channel) settle(deadline time.Time) error {
	state, err := c.outcome(deadline)
	if err != nil {
		return err
	}
	isConnection := c.target.Address != ""
	closed := isConnection && c.stream.Ended()
	c.settled = closed || state != nil
	if closed && c.file.Exit {
		c.last = append(c.last, models.Action{Kind: models.Output, Name: closedName})
	}
	switch {
	case state == nil:
	case c.file.Exit && state.Exited() && (!isConnection || c.outputs[exitName]):
		c.last = append(c.last, exitOutput(state.ExitCode()))
	case !state.Success():
		return crash(state)
	}
	return nil
}

func exitOutput(status int) models.Action {
	return models.Action{Kind: models.Output, Name: fmt.Sprintf("%s(%d)", exitName, status)}
}

// IsBadExit reports whether an output stands for the end of a process with a status other than 0.
func (t Target) IsBadExit(output models.Action) bool {
	var status int
	_, err := fmt.Sscanf(output.Name, exitName+"(%d)", &status)
	return t.file().Exit && err == nil && status != 0
}

func crash(state *os.ProcessState) error { return faultf("the program crashed: %s", state) }

// outcome returns how the process has ended, or nil if it runs or was not started here. After a closed
// connection it finds out whether the server is still there, and for one that was running, the error says if not.
func (c *channel) outcome(deadline time.Time) (state *os.ProcessState, err error) {
	switch {
	case !c.stream.Ended():
		deadline = time.Time{}
	case c.process == nil:
		err = process.Probe(c.ctx, c.address(), time.Now().Add(c.target.Startup), nil)
	case c.target.Address != "":
		deadline = time.Time{}
		c.serverLeft = process.Probe(c.ctx, c.address(), deadline, c.process) != nil
		if c.serverLeft {
			deadline = time.Now().Add(answerTime)
		}
	}
	if c.process != nil {
		state = c.process.WaitUntil(deadline)
	}
	switch {
	case c.ctx.Err() != nil:
		return nil, context.Cause(c.ctx)
	case err != nil:
		return nil, serverGone(err)
	}
	return state, nil
}

func (c *channel) closeInput() {
	if c.inputClosed.IsZero() {
		c.stream.CloseInput()
		c.inputClosed = time.Now()
	}
}

// close ends the talk. A process that is talked to gets a moment to leave by itself.
func (c *channel) close() {
	if c.target.Address == "" {
		c.closeInput()
		deadline := c.inputClosed.Add(exitTime)
		c.stream.Drain(deadline)
		c.process.WaitUntil(deadline)
	}
	c.stream.Close()
}
