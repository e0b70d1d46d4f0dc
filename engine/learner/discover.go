package learner

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"spinal/engine/internal/behaviour/merge"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	targets "spinal/engine/internal/session"
	"spinal/engine/runner"
	"spinal/models"
)

// DefaultMaxAnswers is the [Options.MaxAnswers] for 0.
const DefaultMaxAnswers = 100

// maxTried is the most features that get a product each. A larger line takes too long for that to be a default.
const maxTried = 100

// Discover is [Learn] without a specification: every input is sent in every state, and any output is allowed. The model
// can serve as a first specification. The features may be nil. A harness is read for them with [Blank].
//
// The inputs are [Options.Inputs], or else the entries of the harness's [inputs]. By default the products are the
// least one, and for each entry of [arguments] the nearest that differs from it in that entry. If there is no such
// entry, each feature takes its place. So a guard names the feature that has made the difference.
func Discover(
	ctx context.Context, features *models.FeatureModel, target runner.Target, options Options,
) (_ *Result, err error) {
	defer halt.Catch(&err)
	var inputs []models.Action
	for _, name := range options.Inputs {
		inputs = append(inputs, models.Action{Kind: models.Input, Name: name})
	}
	if len(inputs) == 0 {
		inputs = halt.Must(targets.FileOf(target.Harness).OwnInputs())
	}
	spec := offering(features, inputs)
	return newDiscoverer(ctx, spec, halt.Must(targets.Source(target, spec)), options, target.Conditions()).learnAll()
}

// Blank returns a model with the features, which may be nil, and without behaviour. It stands in for the specification
// where a harness or a product is read for [Discover].
func Blank(features *models.FeatureModel) *models.Behaviour {
	var b models.BehaviourBuilder
	return halt.Must(b.Build(b.State("any"), features)) // there is nothing to be wrong
}

// offering returns a model that always takes the inputs. It tells a source of them, and says nothing of outputs.
func offering(features *models.FeatureModel, inputs []models.Action) *models.Behaviour {
	if len(inputs) == 0 {
		halt.Check(ErrNoInputs)
	}
	var b models.BehaviourBuilder
	only := b.State("any")
	for _, input := range inputs {
		b.Add(models.Transition{From: only, To: only, Action: input})
	}
	return halt.Must(b.Build(only, features))
}

// newDiscoverer returns the learner for a model from [offering], and a program that depends on the conditions.
func newDiscoverer(
	ctx context.Context, spec *models.Behaviour, source session.Source, options Options, conditions []*models.Formula,
) *lineLearner {
	switch {
	case len(options.Tested) > 0:
		halt.Check(errors.New("without a specification, no product counts as tested"))
	case options.MaxAnswers < 0:
		halt.Check(errors.New("the number of answers cannot be negative"))
	}
	l := newBareLearner(ctx, spec, source, options)
	l.allowsAnything = true
	l.options.MaxAnswers = cmp.Or(options.MaxAnswers, DefaultMaxAnswers)
	for _, condition := range conditions {
		for leaf := range condition.Leaves() {
			l.preferred = append(l.preferred, halt.Must(l.line.Model.Resolve(leaf.Feature, models.Position{})))
		}
	}
	products := options.Products
	if len(products) == 0 {
		products = l.oneAtATime(conditions)
	}
	for _, product := range products {
		l.entryFor(product)
	}
	return l
}

// oneAtATime returns the least product, and for each condition the nearest one in which that has its other value.
func (l *lineLearner) oneAtATime(conditions []*models.Formula) []models.Product {
	m := l.line.Model.With(l.options.Where...)
	if len(conditions) == 0 {
		if len(m.Features) > maxTried {
			halt.Check(fmt.Errorf("%d features are too many to try one by one; name the products", len(m.Features)))
		}
		for _, feature := range m.Features {
			conditions = append(conditions, models.Selected(feature.Name))
		}
	}
	least := merge.NewCompleter(l.ctx, m, nil).Complete(nil)
	products := []models.Product{least.Product(m)}
	for _, condition := range conditions {
		if least.Satisfies(m, condition) {
			condition = models.Not(condition)
		}
		if nearest, found := merge.Nearest(l.ctx, m.With(models.Constraint{Formula: condition}), least); found {
			products = append(products, nearest.Product(m))
		}
	}
	return products
}
