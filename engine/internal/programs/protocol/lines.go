package protocol

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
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
	endpoint.Transcript.Mute = endpoint.Address == "" && !p.Harness.Terminal
	if len(p.Harness.Clients) > 0 {
		return &clients{Settings: p.Settings, endpoint: endpoint, ctx: ctx, start: start}
	}
	return newLines(ctx, p.Settings, endpoint, start)
}

func newLines(ctx context.Context, settings Settings, endpoint Endpoint, start session.Start) *lines {
	return &lines{channel: &channel{Settings: settings, Endpoint: endpoint, ctx: ctx}, start: start, owed: 1}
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
	// inQuestion says that the last output had no line end. The program may print that later.
	inQuestion bool
	// silenceSeen says that the last step was a question, whose silence need not be waited for again.
	silenceSeen bool
	// cameToEnd says that the run has got as far as Leave.
	cameToEnd bool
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
	// takesQuestion says that text without a line end may be an output.
	takesQuestion bool
}

// noWait takes only what has arrived.
var noWait = patience{}

// forSilence waits for the prompt, or for the quiescence.
func (l *lines) forSilence() patience {
	return patience{until: l.deadline(l.Quiescence), needsPrompt: l.prompts(), takesQuestion: true}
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
			l.silenceSeen = false
			return line, nil
		}
		l.takePrompts()
		if text, found := l.question(); found && p.takesQuestion {
			asked, err := l.awaitQuestion()
			if asked {
				l.takeQuestion(text)
			}
			if asked || err != nil {
				return text, err
			}
			continue
		}
		if l.prompts() && l.owed == 0 && !p.pastPrompt {
			w.deadline = time.Time{}
		}
		err := w.fill(l.Stream)
		switch {
		case err == nil:
			l.Transcript.Mute = false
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
		endsQuestion := l.inQuestion && line == ""
		l.inQuestion = false
		if endsQuestion {
			continue
		}
		l.notePrinted(line)
		if !l.Dialogue.Ignores(line) {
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
	return l.Dialogue.Output(line)
}

// Begin waits for a greeting, which the first input would otherwise be sure to cross.
func (l *lines) Begin(mayGreet bool) error {
	if !mayGreet || l.prompts() {
		return nil
	}
	line, err := l.receive(patience{until: l.Ready, takesQuestion: true})
	if isSilence(err) {
		return nil
	}
	l.early = &line
	return err
}

// Send waits for the prompt, if there is one, so that it is never taken for the answer to this input.
func (l *lines) Send(input models.Action) (models.Action, error) {
	if l.heldBack < maxHeldBack {
		p := noWait
		if l.prompts() {
			p = l.forSilence()
		}
		line, err := l.receive(p)
		if err == nil {
			l.heldBack++
			return l.Dialogue.Output(line)
		}
		if !isSilence(err) {
			return input, err
		}
	}
	l.heldBack = 0
	return input, l.apply(input)
}

// apply sends an input, whatever has arrived.
func (l *lines) apply(input models.Action) error {
	sent, shown, err := l.Dialogue.Input(input)
	if err != nil {
		return err
	}
	if l.prompts() && !l.spoke && !l.Harness.Exit {
		return l.endedWithoutPrompt()
	}
	l.quiescent = false
	l.silenceSeen = false
	if sent.Kind == harness.Sleeps {
		return l.sleep(l.ctx, sent.Sleep)
	}
	l.prompted = false
	l.owed += 1 + strings.Count(sent.Text, "\n")
	l.noteSent(shown.Text)
	return l.write(sent.Text)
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
	p := l.forSilence()
	if l.silenceSeen {
		p = noWait
	}
	l.silenceSeen = false
	seen, err := l.next(p)
	if err != nil || seen != models.Delta() {
		return seen, err
	}
	l.quiescent = !l.prompts()
	l.noteUnfinished()
	return seen, nil
}
