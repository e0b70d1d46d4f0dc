package session

import (
	"errors"
	"strings"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/models"
)

// maxHeldBack is how many outputs an input gives way to, so that it is sent though the program never
// stops printing.
const maxHeldBack = 16

// lines is the adapter of the protocol Lines.
type lines struct {
	*channel
	patient bool
	// owed is how many prompts are still to come: one at the start, and one for each line sent.
	owed int
	// early is a line that has been read and not observed yet, or nil.
	early *string
	// heldBack is how often the pending input has given way to an output.
	heldBack int
	// quiescent says that the last step was a silence which lasted the whole quiescence.
	quiescent bool
}

func newLines(c *channel, patient bool) *lines { return &lines{channel: c, patient: patient, owed: 1} }

func (l *lines) hurries() bool { return l.file.Hurry && !l.patient }

func (l *lines) prompts() bool { return l.file.Prompt != nil }

// A patience says how long to wait for a line.
type patience struct {
	until time.Time
	// pastPrompt says to go on waiting after the prompt.
	pastPrompt bool
}

// noWait takes only what has arrived.
var noWait = patience{}

// forSilence waits for the prompt, or for the quiescence.
func (l *lines) forSilence() patience { return patience{until: l.deadline(l.target.Quiescence)} }

// receive returns the next line that is an output. If there is none, [isSilence] holds for the error.
func (l *lines) receive(p patience) (string, error) {
	w := wait{deadline: p.until}
	for {
		line, found := l.takeLine()
		if found {
			l.ready = time.Time{}
			l.quiescent = false
			return line, nil
		}
		l.takePrompts()
		if l.prompts() && l.owed == 0 && !p.pastPrompt {
			w.deadline = time.Time{}
		}
		err := w.fill(l.stream)
		if errors.Is(err, process.ErrSilence) && !w.deadline.IsZero() {
			l.owed = 0 // not every line is answered by a prompt
		}
		if err != nil {
			return "", err
		}
	}
}

// takeLine returns the first whole line that has arrived and is an output.
func (l *lines) takeLine() (string, bool) {
	if early := l.early; early != nil {
		l.early = nil
		return *early, true
	}
	for {
		line, found := l.stream.Line()
		if !found {
			return "", false
		}
		// A prompt has no line end, so it can be the start of the next line.
		rest, prompts := l.file.CutPrompts(line)
		if prompts > 0 && !l.outputs[line] && !l.file.Knows(line) {
			l.notePrompts(prompts)
			line = rest
		}
		if !l.file.Ignores(line) {
			return line, true
		}
	}
}

// takePrompts drops the unfinished line if it is nothing but prompts.
func (l *lines) takePrompts() {
	if !l.prompts() {
		return
	}
	rest, prompts := l.file.CutPrompts(l.stream.Unread())
	if prompts > 0 && rest == "" {
		l.stream.Discard()
		l.notePrompts(prompts)
	}
}

func (l *lines) notePrompts(n int) {
	l.owed = max(l.owed-n, 0)
	l.ready = time.Time{}
}

// next returns the next output, or delta.
func (l *lines) next(p patience) (models.Action, error) {
	line, err := l.receive(p)
	if errors.Is(err, process.ErrSilence) {
		if l.process == nil || !l.process.HasEnded() {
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
	return l.file.Action(line)
}

// begin waits for a greeting, which the first input would otherwise be sure to cross.
func (l *lines) begin(mayGreet bool) error {
	if !mayGreet || l.prompts() {
		return nil
	}
	line, err := l.receive(patience{until: l.ready})
	if isSilence(err) {
		return nil
	}
	l.early = &line
	return err
}

// Send waits for the prompt, if there is one, so that it is never taken for the answer to this input.
func (l *lines) Send(input models.Action) (models.Action, error) {
	text, err := l.file.Text(input)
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
			return l.file.Action(line)
		}
		if !isSilence(err) {
			return input, err
		}
	}
	l.heldBack = 0
	l.quiescent = false
	l.owed += 1 + strings.Count(text, "\n")
	return input, l.write(text)
}

func (l *lines) Observe(expected Expectation) (models.Action, error) {
	if expected == OnlySilence && l.hurries() {
		return l.next(noWait)
	}
	seen, err := l.next(l.forSilence())
	l.quiescent = seen == models.Delta() && !l.prompts()
	return seen, err
}
