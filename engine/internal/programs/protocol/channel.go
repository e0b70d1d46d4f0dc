package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

const (
	// answerTime is how much longer than the quiescence a program may take to read or answer a line, and
	// how long a server that has stopped listening may take to end.
	answerTime = 2 * time.Second
	// exitTime is how long a process may take to leave once its input is closed.
	exitTime = 100 * time.Millisecond
	// firstExitTime is that for the first start of a product. It shows a slow crash, and costs a program that
	// never leaves by itself little.
	firstExitTime = 500 * time.Millisecond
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
	Settings
	Endpoint
	ctx context.Context
	// inputClosed is when the input was closed, or zero.
	inputClosed time.Time

	// settled says that it is known how the program has ended. Then last has the outputs that stand for
	// the end and have not been observed yet.
	settled bool
	last    []models.Action
	// serverLeft says that a server which was started here has stopped listening.
	serverLeft bool
	// unfinished is the first text that was left without a line end, or empty.
	unfinished string
}

// deadline returns when a silence of the given length, from now on, is over. The startup does not count.
func (c *channel) deadline(silence time.Duration) time.Time {
	return time.Now().Add(max(time.Until(c.Ready), 0) + silence)
}

// write sends a text with its line end.
func (c *channel) write(text string) error {
	return asFault(c.Stream.Send(text+c.Harness.LineEnd(), c.deadline(c.Quiescence+answerTime)))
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

// asFault makes a [*session.Fault] of the errors of a stream that are the program's.
func asFault(err error) error {
	if errors.Is(err, process.ErrLongLine) || errors.Is(err, process.ErrNotReading) {
		return &session.Fault{Reason: err.Error()}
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
	isConnection := c.Address != ""
	closed := isConnection && c.Stream.Ended()
	c.settled = closed || state != nil
	if closed && c.Harness.Exit {
		c.last = append(c.last, c.Dialogue.Own(closedName))
	}
	switch {
	case state == nil:
	case c.Harness.Exit && state.Exited() && (!isConnection || c.Outputs[exitName]):
		c.last = append(c.last, c.Dialogue.Own(exitLine(state)))
	case !state.Success():
		return crash(state)
	}
	return nil
}

func exitLine(state *os.ProcessState) string {
	return fmt.Sprintf("%s(%d)", exitName, state.ExitCode())
}

// IsBadExit reports whether an output stands for the end of a process with a status other than 0.
func (s Settings) IsBadExit(output models.Action) bool {
	var status int
	_, err := fmt.Sscanf(output.Name, exitName+"(%d)", &status)
	return s.Harness.Exit && err == nil && status != 0
}

// ServerGone returns the fault for a server that could be reached before, and cannot now.
func ServerGone(cause error) error { return session.Faultf("the server has gone: %v", cause) }

func crash(state *os.ProcessState) error { return session.Faultf("the program crashed: %s", state) }

// outcome returns how the process has ended, or nil if it runs or was not started here. After a closed
// connection it finds out whether the server is still there, and for one that was running, the error says if not.
func (c *channel) outcome(deadline time.Time) (state *os.ProcessState, err error) {
	switch {
	case !c.Stream.Ended():
		deadline = time.Time{}
	case c.Process == nil:
		err = process.Probe(c.ctx, c.Address, time.Now().Add(c.Startup), nil)
	case c.Address != "":
		deadline = time.Time{}
		c.serverLeft = process.Probe(c.ctx, c.Address, deadline, c.Process) != nil
		if c.serverLeft {
			deadline = time.Now().Add(answerTime)
		}
	}
	if c.Process != nil {
		state = c.Process.WaitUntil(deadline)
	}
	switch {
	case c.ctx.Err() != nil:
		return nil, context.Cause(c.ctx)
	case err != nil:
		return nil, ServerGone(err)
	}
	return state, nil
}

func (c *channel) closeInput() {
	if c.inputClosed.IsZero() {
		c.Stream.CloseInput()
		c.inputClosed = time.Now()
	}
}

// unfinishedLine returns the start of the text that has no line end so far, unless that is prompts or to be ignored.
func (c *channel) unfinishedLine() string {
	const shown = 200
	text, _ := c.Harness.CutPrompts(c.Stream.Unfinished())
	if text == "" || c.Harness.Ignores(text) {
		return ""
	}
	text = c.Dialogue.HidePrinted(text)
	return strings.ToValidUTF8(text[:min(len(text), shown)], "\uFFFD")
}

func (c *channel) noteUnfinished() { c.unfinished = cmp.Or(c.unfinished, c.unfinishedLine()) }

// andUnfinished returns what to add to the reason for a fault, if some text has no line end.
func (c *channel) andUnfinished() string {
	if text := c.unfinishedLine(); text != "" {
		return fmt.Sprintf("; it printed %q without a line end", text)
	}
	return ""
}

func (c *channel) Close() Parting {
	if c.ctx.Err() == nil {
		c.seeOff()
	}
	if c.Address != "" {
		c.Stream.Close()
	}
	return Parting{ServerLeft: c.serverLeft, Unfinished: c.unfinished}
}

// seeOff closes the input, and waits a moment for a process to end, or for a server that was started here to have
// dealt with that. A server that was running is not waited for.
func (c *channel) seeOff() {
	c.closeInput()
	deadline := c.endOfLeave()
	if c.Stream.Drain(deadline) {
		c.noteUnfinished()
	}
	switch {
	case c.Address == "":
		c.Process.WaitUntil(deadline)
	case c.Process != nil:
		c.Process.AwaitsInput(deadline)
	}
}

// endOfLeave returns until when the program may deal with its input, which has been closed.
func (c *channel) endOfLeave() time.Time {
	switch {
	case c.Process == nil:
		return c.inputClosed
	case c.First:
		return c.inputClosed.Add(firstExitTime)
	}
	return c.inputClosed.Add(exitTime)
}
