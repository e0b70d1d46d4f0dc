package engine

import (
	"context"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Reason is one of a model's own groups or constraints, in words.
type Reason struct {
	Position models.Position
	Text     string
}

// An Explanation says why no product satisfies some constraints.
type Explanation struct {
	// Satisfiable says that some product does, so that there is nothing to explain.
	Satisfiable bool
	// Reasons together rule out every such product, and none of them can be left out.
	Reasons []Reason
}

// Explain says why no product satisfies the given constraints, or without any, why m is void.
func (m *FeatureModel) Explain(ctx context.Context, where ...models.Constraint) (_ *Explanation, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "explaining", 0)
	return explain(ctx, m.encoding.Given(where...)), nil
}

func explain(ctx context.Context, encoding *analysis.Encoding) *Explanation {
	reasons, impossible := encoding.Explain(ctx)
	e := explanationOf(reasons)
	e.Satisfiable = !impossible
	return e
}

func explanationOf(reasons []analysis.Reason) *Explanation {
	e := &Explanation{}
	for _, r := range reasons {
		e.Reasons = append(e.Reasons, Reason(r))
	}
	return e
}

// A FeatureExplanation says which finding holds for a feature, and why.
type FeatureExplanation struct {
	// Finding is the most basic one that holds.
	Finding FeatureFinding
	// Parent is the feature's parent if the finding is [FindingFalseOptional], and empty otherwise.
	Parent models.FeatureName
	// Reasons together make the finding hold, and none of them can be left out. There are none for
	// [FindingNone], or if the where constraints alone are enough.
	Reasons []Reason
}

// ExplainFeature says whether the model is void or the feature dead, core or false optional, just as
// [FeatureModel.Analyze] would, and why. It is an error if the model has no such feature.
func (m *FeatureModel) ExplainFeature(
	ctx context.Context, name models.FeatureName, where ...models.Constraint,
) (_ *FeatureExplanation, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "explaining", 0)
	encoding := m.encoding.Given(where...)
	v, hasProducts := encoding.Variability(ctx, halt.Must(encoding.Model.Resolve(name, models.Position{})))

	// A finding is explained by the rules that forbid every counterexample to it.
	var counterexample *models.Formula
	e := &FeatureExplanation{}
	switch {
	case !hasProducts:
		e.Finding = FindingVoid
		counterexample = models.Constant(true)
	case FindingDead.holdsFor(v):
		e.Finding = FindingDead
		counterexample = models.Selected(name)
	case FindingCore.holdsFor(v):
		e.Finding = FindingCore
		counterexample = models.Not(models.Selected(name))
	case FindingFalseOptional.holdsFor(v):
		e.Finding = FindingFalseOptional
		e.Parent = encoding.Model.Features[v.Parent].Name
		counterexample = models.And(models.Selected(e.Parent), models.Not(models.Selected(name)))
	default:
		return e, nil
	}
	e.Reasons = explain(ctx, encoding.Given(models.Constraint{Formula: counterexample})).Reasons
	return e, nil
}
