package protocol

import (
	"errors"
	"slices"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A program that asks "user: " prints no line end, and waits. That text is an output if a pattern is for it, a silence
// follows, and the specification allows no silence there. Without the silence it might be the start of a longer line,
// such as "user: unknown".

// maxQuestion is the most bytes that a question can have. A longer text is not matched again each time that it grows.
const maxQuestion = 4096

// question returns the text without a line end that has arrived, if a silence would make it an output.
func (l *lines) question() (text string, found bool) {
	if len(l.Harness.Outputs) == 0 || l.Stream.UnreadSize() == 0 || l.Stream.UnreadSize() > maxQuestion {
		return "", false
	}
	text = l.Stream.Unread()
	if !l.Harness.Matches(text) {
		text, _ = l.Harness.CutPrompts(text)
	}
	if text == "" || !l.Harness.Matches(text) || l.Harness.Ignores(text) {
		return "", false
	}
	return text, l.start.Spec == nil || !allowsSilence(l.start.Spec())
}

func allowsSilence(state session.SpecState) bool {
	return state != nil && slices.Contains(state.Allowed(), models.Delta())
}

// awaitQuestion waits for the silence after a question, which a hurry assumes. If more text comes, or the end of the
// text, it reports false.
func (l *lines) awaitQuestion() (asked bool, err error) {
	var deadline time.Time
	if !l.hurries() {
		deadline = time.Now().Add(l.Quiescence)
	}
	err = l.Stream.Fill(deadline)
	if isSilence(err) {
		return errors.Is(err, process.ErrSilence), nil
	}
	return false, asFault(err)
}

// takeQuestion takes the question off the stream. The program now waits for its answer, as it does after a prompt.
func (l *lines) takeQuestion(text string) {
	l.Stream.Discard()
	l.notePrinted(text)
	l.notePrompts(l.owed)
	l.inQuestion = true
	l.silenceSeen = !l.hurries()
}
