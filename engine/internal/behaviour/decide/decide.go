// Package decide schedules the searches that compare an implementation with its specification, and turns
// what they find into verdicts.
//
// For each property, the products that fail lie between two bounds. Witnesses raise the lower one, and proofs bring the
// upper one down. These strategies take turns until the bounds meet:
//
//	criterion.go  components that are bisimilar pair by pair; it goes first, and alone
//	proofs.go     the interface of the components that differ, and their slices
//	products.go   witnesses in one product at a time, near the differences first (near.go)
//	whole.go      the exact searches, on the whole models
//	ranges.go     values out of range, which are an error whatever the others find
//
// Each witness is replayed (replay.go), and each upper bound gets a second opinion (opinion.go).
package decide

import (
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
	// Same says that the two models have the same traces. It is asked for alone, for each product and without
	// completing, and then nobody looks into Inputs.
	Same
)

// String returns "old", "spinal", "orthogonal", "full", "inputs" or "same".
func (p Property) String() string {
	return [...]string{
		Old: "old", Spinal: "spinal", Orthogonal: "orthogonal", Full: "full", Inputs: "inputs", Same: "same",
	}[p]
}

// A Question is two models of one line, and the products for which to compare them.
type Question struct {
	Line       *load.Line
	Spec, Impl *models.Behaviour
	// Space has the products in scope. ImplSpace is the same space, unless a merged check projects the
	// implementation on other products.
	Space, ImplSpace *sets.Space
	// Tested has the products that have been tested already. It is empty if only Full or Same is asked for.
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
	// OnVerdicts, if it is not nil, is told the verdicts if their sets take more than a moment longer.
	OnVerdicts func(*Answer)
	Tuning
}

// Check answers a question. If the context of the space ends once the checking has begun, it returns both
// what is known and the error. At a mistake, of a model or of its own, it returns only the error.
func Check(question Question) (_ *Answer, err error) {
	defer halt.Catch(&err)
	c := newChecker(question)
	err = halt.Try(c.run)
	if isMistake(err) {
		return nil, err
	}
	if c.setsAt != notYet {
		err = nil // only the search for missing inputs was cut short, or that for a shorter difference
	}
	answer := c.checkedAnswer()
	c.addUnfinished(answer)
	answer.RangeInDoubt = c.ranges.inDoubt()
	return answer, err
}
