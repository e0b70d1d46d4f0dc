package learn

import (
	"errors"
	"fmt"
	"strings"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// ErrUnlearnable is wrapped by the error for a program that is not deterministic, or does not fall silent.
var ErrUnlearnable = errors.New("the program cannot be learned")

// ErrManyAnswers is wrapped too if an input has had more answers than the limit.
var ErrManyAnswers = errors.New("its answers do not seem to repeat")

// A Crash is a run in which the program did what no correct one does, whatever its specification.
type Crash struct {
	Trace      models.Trace
	Reason     string
	Stderr     string
	Transcript []session.Line
}

func (c *Crash) Error() string { return c.Reason }

// trace spells out a run. An answer without outputs is delta, except for the greeting if more follows.
func (v *Vocabulary) trace(run []exchange) models.Trace {
	trace := models.Trace{}
	for i, e := range run {
		if i > 0 {
			trace = append(trace, v.action(e.input))
		}
		if e.answer == silence && (i > 0 || len(run) == 1) {
			trace = append(trace, models.Delta())
		}
		trace = append(trace, v.outputs(e.answer)...)
	}
	return trace
}

// shownOutputs is how many of one answer stand in a message. A body can have thousands.
const shownOutputs = 5

// brief spells a run as [Vocabulary.trace] does, but with only a few outputs of each answer. Those of the last include
// the one with the given index.
func (v *Vocabulary) brief(run []exchange, index int) string {
	var parts []string
	for i, e := range run {
		if i > 0 {
			parts = append(parts, v.action(e.input).Typed())
		}
		outputs := v.outputs(e.answer)
		if i == len(run)-1 && index >= shownOutputs {
			parts = append(parts, "…")
			outputs = outputs[index-1:]
		}
		switch {
		case e.answer == refused:
			parts = append(parts, "(refused)")
		case e.answer == silence && (i > 0 || len(run) == 1):
			parts = append(parts, models.Delta().Typed())
		case len(outputs) > shownOutputs:
			parts = append(parts, outputs[:shownOutputs].String(), "…")
		case len(outputs) > 0:
			parts = append(parts, outputs.String())
		}
	}
	return strings.Join(parts, " ")
}

// commonOutputs counts those that two answers start with.
func (v *Vocabulary) commonOutputs(one, other Answer) (common int) {
	a := v.outputs(one)
	b := v.outputs(other)
	for common < min(len(a), len(b)) && a[common] == b[common] {
		common++
	}
	return common
}

// notDeterministic returns the error for two runs with the same inputs, whose last answers differ.
func (v *Vocabulary) notDeterministic(one, other []exchange) error {
	common := v.commonOutputs(one[len(one)-1].answer, other[len(other)-1].answer)
	return fmt.Errorf("%w: it is not deterministic. The same inputs gave\n  %s\nand\n  %s",
		ErrUnlearnable, v.brief(one, common), v.brief(other, common))
}

// neverSilent returns the error for a run whose last answer has no end.
func (v *Vocabulary) neverSilent(run []exchange) error {
	outputs := len(v.outputs(run[len(run)-1].answer))
	return fmt.Errorf("%w: it never falls silent. It was still printing after %d outputs, in a run that starts\n  %s",
		ErrUnlearnable, outputs, v.brief(run, 0))
}

// tooManyAnswers returns the error for an input whose different answers are more than the limit.
func (v *Vocabulary) tooManyAnswers(input Input, answers []Answer) error {
	const shown = 3
	limit := len(answers) - 1
	answers = answers[max(len(answers)-shown, 0):]
	common := v.commonOutputs(answers[0], answers[len(answers)-1])
	latest := ""
	for _, answer := range answers {
		run := []exchange{{answer: silence}, {input: input, answer: answer}}
		latest += "\n  " + v.brief(run, min(common, len(v.outputs(answer))))
	}
	return fmt.Errorf("%w: %w. %s has had more than %d different ones, and lately%s",
		ErrUnlearnable, ErrManyAnswers, v.action(input).Typed(), limit, latest)
}

// spokeLate returns the error for an output that came after the silence which ended a run.
func (v *Vocabulary) spokeLate(run []exchange, output models.Action) error {
	return fmt.Errorf("%w: it is not deterministic, or slower than the quiescence. It printed %s after the silence "+
		"that followed\n  %s", ErrUnlearnable, output.Typed(), v.brief(run, 0))
}
