package learn

import (
	"errors"
	"fmt"

	"spinal/models"
)

// ErrUnlearnable is wrapped by the error for a program that is not deterministic, or does not fall silent.
var ErrUnlearnable = errors.New("the program cannot be learned")

// ErrManyAnswers is wrapped too if an input has had more answers than the limit.
var ErrManyAnswers = errors.New("its answers do not seem to repeat")

// A Crash is a run in which the program did what no correct one does, whatever its specification.
type Crash struct {
	Trace  models.Trace
	Reason string
	Stderr string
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

// notDeterministic returns the error for two runs with the same inputs, whose last answers differ.
func (v *Vocabulary) notDeterministic(one, other []exchange) error {
	spell := func(run []exchange) string {
		if run[len(run)-1].answer == refused {
			return v.trace(run).String() + " (refused)"
		}
		return v.trace(run).String()
	}
	return fmt.Errorf("%w: it is not deterministic. The same inputs gave\n  %s\nand\n  %s",
		ErrUnlearnable, spell(one), spell(other))
}

// neverSilent returns the error for a run whose last answer has no end.
func (v *Vocabulary) neverSilent(run []exchange) error {
	const shown = 5 // outputs of that answer
	trace := v.trace(run)
	outputs := len(v.outputs(run[len(run)-1].answer))
	return fmt.Errorf("%w: it never falls silent. It was still printing after %d outputs, in a run that starts\n  %s",
		ErrUnlearnable, outputs, trace[:len(trace)-outputs+min(outputs, shown)])
}

// tooManyAnswers returns the error for an input whose different answers are more than the limit.
func (v *Vocabulary) tooManyAnswers(input Input, answers []Answer) error {
	const shown = 3
	latest := ""
	for _, answer := range answers[max(len(answers)-shown, 0):] {
		latest += "\n  " + v.trace([]exchange{{answer: silence}, {input: input, answer: answer}}).String()
	}
	return fmt.Errorf("%w: %w. %s has had more than %d different ones, and lately%s",
		ErrUnlearnable, ErrManyAnswers, v.action(input).Quoted(), len(answers)-1, latest)
}

// spokeLate returns the error for an output that came after the silence which ended a run.
func (v *Vocabulary) spokeLate(run []exchange, output models.Action) error {
	return fmt.Errorf("%w: it is not deterministic, or slower than the quiescence. It printed %s after the silence "+
		"that followed\n  %s", ErrUnlearnable, output.Quoted(), v.trace(run))
}
