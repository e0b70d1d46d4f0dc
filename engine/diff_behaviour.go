package engine

import (
	"context"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/decide"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/sat"
)

// A BehaviourEdit says for which products a new version of a model behaves otherwise than an old one.
type BehaviourEdit struct {
	// Outcome is Holds if no product does, and Fails if one does.
	Outcome Outcome
	// Compared has the products in scope that both versions have, which may be none. The formulas of the other sets
	// hold among those.
	Compared Products
	// Changed has those whose traces differ. If a limit was reached first it is nil, and Unfinished says what is known.
	Changed    *Products
	Unfinished *Unfinished
	// Example is nil unless the outcome is Fails.
	Example *ChangedTrace
}

// A ChangedTrace is a trace that a product has in just one of two versions. Both have all but its last action.
type ChangedTrace struct {
	// Product has all its selected features.
	Product models.Product
	Trace   models.Trace
	// IsNew says that the new version is the one that has it.
	IsNew bool
	// IsShortest says that the product has no shorter one. It is false if a limit came first, or if finding out would
	// take longer than finding the trace did, and more than a moment.
	IsShortest bool
	// Steps has the transitions by which that version follows it, as in [Witness.Steps].
	Steps [][]models.Transition
	// Instead has the observations that the other version has in place of the last action.
	Instead []models.Action
}

// DiffBehaviour compares the traces, with delta, of each product that two versions of a model both have. Features are
// matched by name, and one that a version lacks is off in it. The where constraints may name the features of either.
// [FeatureModel.Diff] tells of the products that only one has.
//
// If ctx ends once the comparing has begun, it returns both what is known and the error. The example has been replayed
// on the models; see [ErrInternal].
func DiffBehaviour(
	ctx context.Context, older, newer *models.Behaviour, where ...models.Constraint,
) (*BehaviourEdit, error) {
	return diffBehaviour(ctx, older, newer, where, decide.DefaultTuning())
}

func diffBehaviour(
	ctx context.Context, older, newer *models.Behaviour, where []models.Constraint, tuning decide.Tuning,
) (_ *BehaviourEdit, err error) {
	defer halt.Catch(&err)
	common := commonProducts(older, newer)
	halt.Check(common.Check(where...))
	common = common.With(where...)
	spec, impl := overProducts(older, common), overProducts(newer, common)
	l := load.New(ctx, spec, impl)
	if !halt.Must(sat.NewSolver(analysis.Encode(common).Clauses).Solve(ctx)) {
		none := Products{set: sets.New(ctx, &models.FeatureModel{}, nil).Describe(bdd.Empty)}
		return &BehaviourEdit{Outcome: Holds, Compared: none, Changed: &none}, nil
	}
	space := l.Space(common)
	report := newReport(space.Describe(bdd.All), nil)
	answer, err := decide.Check(decide.Question{
		Line:      l,
		Spec:      spec,
		Impl:      impl,
		Space:     space,
		ImplSpace: space,
		Options:   decide.Options{Properties: []decide.Property{decide.Same}, Tuning: tuning},
	})
	if answer == nil {
		return nil, err
	}
	same := answer.Verdicts[decide.Same]
	verdict := report.verdictOf(same)
	return &BehaviourEdit{
		Outcome:    verdict.Outcome,
		Compared:   report.Products,
		Changed:    verdict.Failing,
		Unfinished: verdict.Unfinished,
		Example:    changedTrace(same.Witness),
	}, err
}

// commonProducts abandons the work if a version names a feature that it does not have itself.
func commonProducts(older, newer *models.Behaviour) *models.FeatureModel {
	for _, b := range []*models.Behaviour{older, newer} {
		halt.Check(b.Features.Check(b.Conditions()...))
	}
	if older.Features == newer.Features {
		return older.Products().With(newer.Constraints...)
	}
	before, after := older.Products(), newer.Products()
	return analysis.Common(halt.Must(translate.Aligned(before, after)), halt.Must(translate.Aligned(after, before)))
}

// overProducts returns b with other products in place of its own.
func overProducts(b *models.Behaviour, products *models.FeatureModel) *models.Behaviour {
	over := *b
	over.Features = products
	over.Constraints = nil
	return &over
}

func changedTrace(w *decide.Witness) *ChangedTrace {
	if w == nil {
		return nil
	}
	return &ChangedTrace{
		Product:    append(models.Product{}, w.Product...),
		Trace:      w.Trace,
		IsNew:      !w.IsOfSpec,
		IsShortest: w.IsShortest,
		Steps:      w.Steps,
		Instead:    w.Allowed,
	}
}
