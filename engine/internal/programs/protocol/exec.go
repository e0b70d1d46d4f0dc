package protocol

import (
	"context"
	"errors"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// execProtocol runs a command for each input. The outputs are the lines that it prints, and then its exit status.
type execProtocol struct {
	Settings
	replying
	// exits has the patterns that apply to the line "exit(1)". They name the word, so that
	// ignore = ['.*'] leaves the status, and failed = 'exit\([1-9]\)' names it.
	exits *harness.File
}

func newExecProtocol(settings Settings) execProtocol {
	return execProtocol{Settings: settings, exits: settings.Harness.OnlyAbout(exitName)}
}

func (p execProtocol) Open(ctx context.Context, endpoint Endpoint, _ session.Start) Conversation {
	if endpoint.Stream != nil {
		endpoint.Stream.Close() // it has shown that the server is there, which only the commands talk to
	}
	c := &commands{Settings: p.Settings, Endpoint: &endpoint, exits: p.exits.NewDialogue(harness.Site{}, nil)}
	return &replies{responder: c, Endpoint: &endpoint, ctx: ctx}
}

// commands is the responder of that protocol.
type commands struct {
	Settings
	*Endpoint
	exits *harness.Dialogue
	// lingering has the commands that still run or have left something running, such as a daemon. Later inputs may
	// need that, so it stays until the end.
	lingering []*process.Process
	stderr    string
}

func (c *commands) respond(outputs []models.Action, sent, shown *harness.Input) ([]models.Action, error) {
	c.noteSent(spellCommand(shown.Command))
	p, err := c.Start(sent.Command)
	if err != nil {
		return nil, shown.Position.Errorf("%v", err)
	}
	lines, state, err := c.hear(p)
	c.dismiss(p)
	// The lines are matched even after a fault, so that their secrets are known.
	outputs, ambiguity := c.Dialogue.AppendOutputs(outputs, lines)
	switch {
	case err != nil:
		return nil, err
	case ambiguity != nil:
		return nil, ambiguity
	case !state.Exited():
		return nil, crash(state)
	}
	if err := CrashSoFar(c.Process); err != nil {
		return nil, err
	}
	exit := exitLine(state)
	c.notePrinted(exit)
	return c.exits.AppendOutputs(outputs, []string{exit})
}

// spellCommand returns a command in one line, with quotes round the elements that need them.
func spellCommand(command []string) string {
	spelled := make([]string, len(command))
	for i, element := range command {
		spelled[i] = element
		if element == "" || strings.ContainsAny(element, " \t\r\n\"'") {
			spelled[i] = strconv.Quote(element)
		}
	}
	return strings.Join(spelled, " ")
}

// hear returns all that a command prints, and how it has ended.
func (c *commands) hear(p *process.Process) (lines []string, state *os.ProcessState, err error) {
	// daemonTime is how soon a command is seen to have ended if something that it has started keeps its output open.
	const daemonTime = 10 * time.Millisecond
	p.Stream.CloseInput()
	deadline := time.Now().Add(c.Quiescence + replyTime)
	size := 0
	for {
		hadEnded := p.HasEnded()
		err := p.Stream.Fill(time.Now().Add(daemonTime))
		isOver := errors.Is(err, io.EOF) || hadEnded && errors.Is(err, process.ErrSilence)
		if isOver {
			p.Stream.EndLine()
		}
		for line, found := p.Stream.Line(); found; line, found = p.Stream.Line() {
			c.notePrinted(line)
			lines = append(lines, line)
			size += len(line)
		}
		switch {
		case err != nil && !isSilence(err):
			return lines, nil, asFault(err)
		case size > maxReplySize || len(lines) > maxReplyLines:
			const reason = "the command printed more than %d MiB or %d lines"
			return lines, nil, session.Faultf(reason, maxReplySize>>20, maxReplyLines)
		case isOver || time.Now().After(deadline):
			state, err := c.await(p, deadline)
			return lines, state, err
		}
	}
}

func (c *commands) await(p *process.Process, deadline time.Time) (*os.ProcessState, error) {
	if state := p.WaitUntil(deadline); state != nil {
		return state, nil
	}
	const reason = "the command did not end within %s (the quiescence and %s)"
	return nil, session.Faultf(reason, c.Quiescence+replyTime, replyTime)
}

func (c *commands) dismiss(p *process.Process) {
	log, stopped := p.StopIfGone()
	c.addLog(log)
	if !stopped {
		c.lingering = append(c.lingering, p)
	}
}

func (c *commands) addLog(log string) {
	c.stderr = process.JoinLogs(c.stderr, log, c.Harness.HasSecrets())
}

func (c *commands) Close() Parting {
	for _, p := range c.lingering {
		c.addLog(p.Stop())
	}
	return Parting{Stderr: c.stderr}
}
