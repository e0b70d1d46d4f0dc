package engine

import (
	"context"
	"fmt"

	"spinal/bdd"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Property is one of the four things that can be checked of an implementation. A failure is a
// trace of it that the specification allows up to its last action, an observation. If Old, Spinal
// and Orthogonal hold, so does Full.
type Property uint8

// The properties.
const (
	// Old holds if the implementation still passes the tests that were run on the tested product,
	// leaving aside outputs that its own specification newly allows.
	Old Property = iota
	// Spinal holds if the spinal suite finds no failure.
	Spinal
	// Orthogonal holds if whatever follows an old trace and a new action can also follow a spine of
	// that trace and the same action.
	Orthogonal
	// Full holds if there is no failure: the implementation is ioco the specification.
	Full
)

// String returns "old", "spinal", "orthogonal" or "full".
func (p Property) String() string {
	return [...]string{Old: "old", Spinal: "spinal", Orthogonal: "orthogonal", Full: "full"}[p]
}

// CheckOptions are the settings of [Check].
type CheckOptions struct {
	Scope
	// Tested is the product that has been tested already. It need not be in scope, and Full ignores it.
	Tested models.Product
	// AlsoTested lists any further tested products. A trace is then old if one of them has it, and an
	// action is new only once the trace has been new for each of them.
	AlsoTested []models.Product
	// Properties lists what to check, by default all four.
	Properties []Property
	// Complete lets the implementation ignore the inputs that it lacks.
	Complete bool
	// Merged checks one projection on all the products together, as Beohar and Mousavi's paper does,
	// and not each product by itself.
	Merged bool
	// ImplWhere, if it is not nil, stands for Where in the merged projection of the implementation.
	ImplWhere []models.Constraint

	without shortcut
}

// Check compares an implementation with its specification, for every product in scope. The
// implementation uses the features of the specification.
//
// A learned implementation is checked only for the products that were learned. If the learning of either
// model is unfinished, every verdict is undecided.
//
// If ctx ends once the checking has begun, Check returns both what is known and the error. Every
// witness has been replayed on the models; see [ErrInternal].
func Check(ctx context.Context, spec, impl *models.Behaviour, options CheckOptions) (report *Report, err error) {
	defer halt.Catch(&err)
	if len(options.Properties) == 0 {
		options.Properties = []Property{Full, Old, Spinal, Orthogonal}
	}
	c := newChecker(ctx, spec, asLearned(spec.Features, impl), options)
	report = &Report{Products: c.describe(bdd.All), Narrowed: c.narrowedBy, Verdicts: map[Property]Verdict{}}
	if isUnfinished(spec) || isUnfinished(impl) {
		for _, p := range options.Properties {
			report.Verdicts[p] = Verdict{}
		}
		return report, nil
	}
	err = halt.Try(c.run)
	for p, q := range c.byProperty {
		report.Verdicts[p] = q.verdict
	}
	report.Inputs = c.inputs.verdict
	report.Criterion = c.criterion
	if isMistake(err) {
		return nil, err
	}
	if contradiction := report.contradiction(); contradiction != nil {
		return nil, contradiction
	}
	return report, err
}

// contradiction returns an internal error if the verdicts cannot all be right.
func (r *Report) contradiction() error {
	is := func(p Property, outcome Outcome) bool { return r.Verdicts[p].Outcome == outcome }
	if is(Full, Fails) && is(Old, Holds) && is(Spinal, Holds) && is(Orthogonal, Holds) {
		return fmt.Errorf("%w: old, spinal and orthogonal hold, yet full fails", ErrInternal)
	}
	if is(Full, Holds) && (is(Old, Fails) || is(Spinal, Fails)) {
		return fmt.Errorf("%w: full holds, yet another check has found a failure", ErrInternal)
	}
	return nil
}
