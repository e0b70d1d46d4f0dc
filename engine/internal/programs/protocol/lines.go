package protocol

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// maxHeldBack is how many outputs an input gives way to, so that it is sent though the program never
// stops printing.
const maxHeldBack = 16

// linesProtocol sends each input as a line, takes each line back as an output, and silence as delta.
type linesProtocol struct{ Settings }

func (p linesProtocol) Hurried() bool { return p.Harness.Hurry }

func (linesProtocol) Crosses() bool { return true }

func (linesProtocol) Carries(action models.Action) bool {
	return !strings.ContainsAny(action.Name, "\r\n")
}

func (linesProtocol) Environment() []string { return nil }

func (p linesProtocol) Open(ctx context.Context, endpoint Endpoint, start session.Start) Conversation {
	return &lines{channel: &channel{Settings: p.Settings, Endpoint: endpoint, ctx: ctx}, start: start, owed: 1}
}

// lines is a conversation in that protocol.
type lines struct {
	*channel
	start session.Start
	// owed is how many prompts are still to come: one at the start, and one for each line sent.
	owed int
	// prompted says that a prompt is the last that has happened, and spoke that there has been any, or an output.
	prompted, spoke bool
	// early is a line that has been read and not observed yet, or nil.
	early *string
	// heldBack is how often the pending input has given way to an output.
	heldBack int
	// quiescent says that the last step was a silence which lasted the whole quiescence.
	quiescent bool
}

func (l *lines) hurries() bool { return l.Harness.Hurry && !l.start.Patient }

func (l *lines) prompts() bool { return l.Harness.Prompt != nil }

// A patience says how long to wait for a line.
type patience struct {
	until time.Time
	// pastPrompt says to go on waiting after the prompt.
	pastPrompt bool
	// needsPrompt says that only the prompt, or the end of the program, ends the wait without a fault.
	needsPrompt bool
}

// noWait takes only what has arrived.
var noWait = patience{}

// forSilence waits for the prompt, or for the quiescence.
func (l *lines) forSilence() patience {
	return patience{until: l.deadline(l.Quiescence), needsPrompt: l.prompts()}
}

// receive returns the next line that is an output. If there is none, [isSilence] holds for the error.
func (l *lines) receive(p patience) (string, error) {
	w := wait{deadline: p.until}
	for {
		line, found := l.takeLine()
		if found {
			l.Ready = time.Time{}
			l.quiescent = false
			l.prompted = false
			l.spoke = true
			return line, nil
		}
		l.takePrompts()
		if l.prompts() && l.owed == 0 && !p.pastPrompt {
			w.deadline = time.Time{}
		}
		err := w.fill(l.Stream)
		switch {
		case err == nil:
		case !isSilence(err) || !p.needsPrompt:
			return "", err
		case !l.lacksPrompt():
			l.owed = 0 // not every line of an input need be answered by a prompt
			return "", err
		default:
			if err := l.awaitPrompt(&w, p.until.Add(promptTime)); err != nil {
				return "", err
			}
		}
	}
}

// promptTime is how much longer than the quiescence a prompt may take. Only a program that is to fail waits that out,
// so it can be generous.
const promptTime = 5 * time.Second

// lacksPrompt reports whether a program that is still there owes a prompt.
func (l *lines) lacksPrompt() bool {
	hasEnded := l.Process != nil && l.Process.HasEnded() || l.Address != "" && l.Stream.Ended()
	return l.owed > 0 && !l.prompted && !hasEnded
}

// awaitPrompt lets a wait for the prompt go on until the last moment, and returns the fault if that has come.
func (l *lines) awaitPrompt(w *wait, last time.Time) error {
	switch {
	case l.Stream.Ended() && l.Process.WaitUntil(last) != nil:
		return nil // it has closed its output, and then ended
	case l.ctx.Err() != nil:
		return context.Cause(l.ctx)
	case time.Now().Before(last):
		*w = wait{deadline: last}
		return nil
	}
	const reason = "the prompt did not come within %s (the quiescence and %s)%s"
	return session.Faultf(reason, l.Quiescence+promptTime, promptTime, l.andUnfinished())
}

// takeLine returns the first whole line that has arrived and is an output.
func (l *lines) takeLine() (string, bool) {
	if early := l.early; early != nil {
		l.early = nil
		return *early, true
	}
	for {
		line, found := l.Stream.Line()
		if !found {
			return "", false
		}
		// A prompt has no line end, so it can be the start of the next line.
		rest, prompts := l.Harness.CutPrompts(line)
		if prompts > 0 && !l.Outputs[line] && !l.Harness.Knows(line) {
			l.notePrompts(prompts)
			line = rest
		}
		if !l.Harness.Ignores(line) {
			return line, true
		}
	}
}

// takePrompts drops the unfinished line if it is nothing but prompts.
func (l *lines) takePrompts() {
	if !l.prompts() {
		return
	}
	rest, prompts := l.Harness.CutPrompts(l.Stream.Unread())
	if prompts > 0 && rest == "" {
		l.Stream.Discard()
		l.notePrompts(prompts)
	}
}

func (l *lines) notePrompts(n int) {
	l.owed = max(l.owed-n, 0)
	l.prompted = true
	l.spoke = true
	l.Ready = time.Time{}
}

// next returns the next output, or delta.
func (l *lines) next(p patience) (models.Action, error) {
	line, err := l.receive(p)
	if errors.Is(err, process.ErrSilence) {
		if l.Process == nil || !l.Process.HasEnded() {
			return models.Delta(), nil
		}
		line, err = l.receive(noWait) // what it printed just before it ended comes first
	}
	switch {
	case isSilence(err):
		return l.silence(p.until)
	case err != nil:
		return models.Delta(), err
	}
	return l.Harness.Action(line)
}

// Begin waits for a greeting, which the first input would otherwise be sure to cross.
func (l *lines) Begin(mayGreet bool) error {
	if !mayGreet || l.prompts() {
		return nil
	}
	line, err := l.receive(patience{until: l.Ready})
	if isSilence(err) {
		return nil
	}
	l.early = &line
	return err
}

// Send waits for the prompt, if there is one, so that it is never taken for the answer to this input.
func (l *lines) Send(input models.Action) (models.Action, error) {
	text, err := l.Harness.Text(input)
	if err != nil {
		return input, err
	}
	if l.heldBack < maxHeldBack {
		p := noWait
		if l.prompts() {
			p = l.forSilence()
		}
		line, err := l.receive(p)
		if err == nil {
			l.heldBack++
			return l.Harness.Action(line)
		}
		if !isSilence(err) {
			return input, err
		}
	}
	if l.prompts() && !l.spoke && !l.Harness.Exit {
		return input, l.endedWithoutPrompt()
	}
	l.heldBack = 0
	l.prompted = false
	l.quiescent = false
	l.owed += 1 + strings.Count(text, "\n")
	return input, l.write(text)
}

// endedWithoutPrompt returns the fault of a program that has gone before it printed anything. It has never waited for
// input, so its silence is no answer to that.
func (l *lines) endedWithoutPrompt() error {
	_, err := l.silence(time.Time{})
	return cmp.Or(err, session.Faultf("the program ended before its first prompt"))
}

func (l *lines) Observe(expected session.Expectation) (models.Action, error) {
	// A prompt has to be waited for anyway, before the next input or at the end.
	if expected == session.OnlySilence && l.hurries() && !l.prompts() {
		return l.next(noWait)
	}
	seen, err := l.next(l.forSilence())
	if err != nil || seen != models.Delta() {
		return seen, err
	}
	l.quiescent = !l.prompts()
	l.noteUnfinished()
	if l.isStuckInLine() {
		return seen, session.Faultf("the program fell silent in the middle of a line%s", l.andUnfinished())
	}
	return seen, nil
}

// isStuckInLine reports whether there is text without a line end, of which nobody would hear.
func (l *lines) isStuckInLine() bool {
	return !l.start.TellsUnfinished && !l.Stream.Ended() && l.unfinishedLine() != ""
}

// After the last step a program may still print too much, or crash. Without a prompt or hurry, it is watched
// for a moment. With either, its input is closed, and the end of its text shows that nothing more will come.
// But a program may say goodbye to that, or end with an error, and be correct. So what comes afterwards
// fails no test: it has the test run again patiently.

const (
	// watchTime is how long a program is watched after the last output of a test.
	watchTime = 100 * time.Millisecond
	// maxLateOutputs is how many are judged after the last step, from a program that never stops printing.
	maxLateOutputs = 16
)

func (l *lines) Leave(judge func(models.Action) error) error {
	if l.prompts() {
		if err := l.judgeAll(l.forSilence(), judge); err != nil {
			return err
		}
	}
	switch {
	case l.quiescent && (l.Address == "" || !l.Stream.Ended()):
		return l.judgeAll(noWait, judge)
	case l.start.Patient || !l.prompts() && !l.hurries():
		return l.watch(judge)
	}
	err := l.leaveQuickly(judge)
	if err == nil && !l.start.TellsUnfinished && l.unfinishedLine() != "" && !l.settled {
		return session.ErrUnclear
	}
	return err
}

// watch judges what comes in the next moment. A server that has closed the connection may die in it.
func (l *lines) watch(judge func(models.Action) error) error {
	p := l.forLateOutputs()
	err := l.judgeAll(p, judge)
	if err != nil || l.Address == "" || !l.Stream.Ended() || l.serverLeft {
		return err
	}
	select {
	case <-time.After(time.Until(p.until)):
	case <-l.ctx.Done():
	}
	state, err := l.outcome(p.until)
	if state != nil && !state.Success() {
		return crash(state)
	}
	return err
}

func (l *lines) forLateOutputs() patience {
	return patience{until: time.Now().Add(min(watchTime, l.Quiescence)), pastPrompt: true}
}

// judgeAll passes outputs to judge until there is silence.
func (l *lines) judgeAll(p patience, judge func(models.Action) error) error {
	for range maxLateOutputs {
		seen, err := l.next(p)
		if err != nil || seen == models.Delta() {
			return err
		}
		if err := judge(seen); err != nil {
			return err
		}
	}
	return nil
}

func (l *lines) leaveQuickly(judge func(models.Action) error) error {
	// A process that is blocked in reading has done all that the steps made it do.
	idle := l.Address == "" && l.Process.AwaitsInput(l.forLateOutputs().until)
	if err := l.judgeAll(noWait, judge); err != nil {
		return err
	}
	p := l.forLateOutputs()
	if !idle && !l.prompts() {
		p.until = l.forSilence().until // the last inputs may not even have been read
	}
	switch {
	case l.settled, idle && l.prompts():
		return nil
	case l.Stream.Ended():
		return l.judgeAll(p, judge)
	}
	l.closeInput()
	if err := l.judgeFarewell(p, judge); err != nil || idle {
		return err
	}
	state, err := l.outcome(p.until)
	switch {
	case err != nil, state == nil, state.Success():
		return err
	case state.Exited():
		return session.ErrUnclear
	}
	return crash(state)
}

// judgeFarewell passes the lines that come after the input has been closed to judge.
func (l *lines) judgeFarewell(p patience, judge func(models.Action) error) error {
	for range maxLateOutputs {
		line, err := l.receive(p)
		switch {
		case isSilence(err):
			return nil
		case err != nil:
			return err
		case line == "" && l.prompts():
			continue // it ends the line of its last prompt
		}
		seen, err := l.Harness.Action(line)
		if errors.Join(err, judge(seen)) != nil {
			return session.ErrUnclear
		}
	}
	return nil
}
