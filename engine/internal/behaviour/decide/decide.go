// Package decide schedules the searches that compare an implementation with its specification, and turns
// what they find into verdicts.
package decide

import (
	"fmt"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Property is one of the things that can be checked of an implementation.
type Property uint8

// The properties, which package engine defines.
const (
	Old Property = iota
	Spinal
	Orthogonal
	Full
	// Inputs says that the implementation lacks no input. It is never asked for, and always looked into.
	Inputs
)

// String returns "old", "spinal", "orthogonal", "full" or "inputs".
func (p Property) String() string {
	return [...]string{Old: "old", Spinal: "spinal", Orthogonal: "orthogonal", Full: "full", Inputs: "inputs"}[p]
}

// A Question is two models of one line, and the products for which to compare them.
type Question struct {
	Line       *load.Line
	Spec, Impl *models.Behaviour
	// Space has the products in scope. ImplSpace is the same space, unless a merged check projects the
	// implementation on other products.
	Space, ImplSpace *sets.Space
	// Tested has the products that have been tested already. It is empty if only Full is asked for.
	Tested []sets.Valuation
	Options
}

// Options say what to check, and how.
type Options struct {
	Properties []Property
	// Complete lets the implementation ignore the inputs that it lacks.
	Complete bool
	// Merged checks one projection on all the products together, and not each product by itself.
	Merged bool
	// Without has the shortcuts that are turned off.
	Without Shortcut
}

// Check answers a question. If the context of the space ends once the checking has begun, it returns both
// what is known and the error. At a mistake, of a model or of its own, it returns only the error.
func Check(question Question) (_ *Answer, err error) {
	defer halt.Catch(&err)
	c := newChecker(question)
	opinion := startOpinion(question)
	err = halt.Try(c.run)
	if isMistake(err) {
		return nil, err
	}
	answer := &Answer{Verdicts: map[Property]Verdict{}, Inputs: c.inputs.verdict, Criterion: c.criterion}
	for p, q := range c.byProperty {
		answer.Verdicts[p] = q.verdict
	}
	if contradiction := answer.contradiction(); contradiction != nil {
		return nil, contradiction
	}
	for _, q := range append(c.inquiries, c.inputs) {
		halt.Check(opinion.objection(q.property, q.verdict.Outcome, q.atMost))
	}
	return answer, err
}

// contradiction returns an internal error if the verdicts cannot all be right.
func (a *Answer) contradiction() error {
	is := func(p Property, outcome Outcome) bool { return a.Verdicts[p].Outcome == outcome }
	if is(Full, Fails) && is(Old, Holds) && is(Spinal, Holds) && is(Orthogonal, Holds) {
		return fmt.Errorf("%w: old, spinal and orthogonal hold, yet full fails", halt.ErrInternal)
	}
	if is(Full, Holds) && (is(Old, Fails) || is(Spinal, Fails)) {
		return fmt.Errorf("%w: full holds, yet another check has found a failure", halt.ErrInternal)
	}
	return nil
}
