package engine

import (
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/decide"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/features/analysis"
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
	// OnVerdicts, if it is not nil, is called when every verdict is known, if the sets of failing products or the search
	// for missing inputs then take more than a moment. It is called at most once, and the work waits for it. The outcomes
	// and witnesses of its report are final. The rest is as far as it has got, without [Verdict.Unfinished].
	OnVerdicts func(*Report)

	// tuning is nil, but in tests.
	tuning *decide.Tuning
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
	question, narrowedBy := options.question(ctx, spec, asLearned(spec.Features, impl))
	report = newReport(question.Space.Describe(bdd.All), narrowedBy)
	if isUnfinished(spec) || isUnfinished(impl) {
		for _, p := range options.Properties {
			report.Verdicts[p] = Verdict{}
		}
		return report, nil
	}
	if options.OnVerdicts != nil {
		question.OnVerdicts = func(answer *decide.Answer) {
			early := newReport(report.Products.set, narrowedBy)
			early.fill(answer)
			options.OnVerdicts(early)
		}
	}
	answer, err := decide.Check(question)
	if answer == nil {
		return nil, err
	}
	report.fill(answer)
	return report, err
}

// question resolves the scope and the tested products. It also returns the rules of the implementation that
// rule out products in scope.
func (o CheckOptions) question(
	ctx context.Context, spec, impl *models.Behaviour,
) (_ decide.Question, narrowedBy []models.Constraint) {
	l := load.New(ctx, spec, impl)
	own := ownRules(spec, impl)
	model, narrowedBy := analysis.Narrow(ctx, l.Model.With(o.constraints(l)...), own)
	space := l.Space(model)
	question := decide.Question{
		Line:      l,
		Spec:      spec,
		Impl:      impl,
		Space:     space,
		ImplSpace: space,
		Options:   decide.Options{Complete: o.Complete, Merged: o.Merged, Tuning: decide.DefaultTuning()},
	}
	if o.tuning != nil {
		question.Tuning = *o.tuning
	}
	for _, p := range o.Properties {
		question.Properties = append(question.Properties, decidedAs[p])
	}
	if slices.ContainsFunc(o.Properties, func(p Property) bool { return p != Full }) {
		question.Tested = l.AllTested(o.Tested, o.AlsoTested)
	}
	if o.Merged && o.ImplWhere != nil {
		scope := Scope{Where: o.ImplWhere, Product: o.Product}
		implModel, _ := analysis.Narrow(ctx, l.Model.With(scope.constraints(l)...), own)
		question.ImplSpace = l.Space(implModel)
	}
	return question, narrowedBy
}

// ownRules returns the rules on products that the implementation does not share with the specification.
func ownRules(spec, impl *models.Behaviour) *models.FeatureModel {
	if impl.Features == spec.Features {
		return &models.FeatureModel{Constraints: impl.Constraints}
	}
	return impl.Products()
}
