package engine

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"

	"spinal/engine/internal/space"
	"spinal/engine/internal/work"
	"spinal/models"
	"spinal/sat"
)

// Count returns the exact number of products. To count only some, use [models.FeatureModel.With].
func Count(ctx context.Context, m *models.FeatureModel) (_ *big.Int, err error) {
	defer work.Catch(&err)
	return space.Count(ctx, space.Clauses(m))
}

// An Analysis holds the findings on a feature model, each in the order of the features.
// If the model is void, there are no others.
type Analysis struct {
	// Void says that there is no product.
	Void bool
	// Core features are in every product, and Dead ones in none.
	Core, Dead []models.FeatureName
	// FalseOptional features are in every product that has their parent, though they are neither
	// mandatory, nor the only member of an or- or alternative group, nor dead.
	FalseOptional []models.FeatureName
}

// Analyze finds the core, dead and false-optional features.
func Analyze(ctx context.Context, m *models.FeatureModel) (_ *Analysis, err error) {
	defer work.Catch(&err)
	work.Progress(ctx, "finding core and dead features", 0)
	clauses := space.Clauses(m)
	var (
		forced    []bool
		forcedErr error
		beside    sync.WaitGroup
	)
	beside.Go(func() { forced, forcedErr = forcedByParent(ctx, m, clauses) })
	backbone, err := space.Backbone(ctx, m, clauses)
	beside.Wait()
	switch {
	case errors.Is(err, sat.ErrNoSolution):
		return &Analysis{Void: true}, nil
	case err != nil:
		return nil, err
	case forcedErr != nil:
		return nil, forcedErr
	}
	a := &Analysis{}
	for _, l := range backbone {
		if name := m.Features[l.Var()].Name; l.Positive() {
			a.Core = append(a.Core, name)
		} else {
			a.Dead, forced[l.Var()] = append(a.Dead, name), false
		}
	}
	for f, feature := range m.Features {
		if forced[f] {
			a.FalseOptional = append(a.FalseOptional, feature.Name)
		}
	}
	return a, nil
}

// forcedByParent tells, by feature, whether it looks optional but no product has its parent without it.
func forcedByParent(ctx context.Context, m *models.FeatureModel, clauses *sat.CNF) (forced []bool, err error) {
	defer work.Catch(&err)
	forced = make([]bool, len(m.Features))
	if len(m.Groups) == 0 {
		return forced, nil
	}
	solver := sat.NewSolver(clauses)
	for _, g := range m.Groups {
		if !g.LooksOptional() {
			continue
		}
		// One solution shows it for every member that it lacks.
		parent, solved := space.Selected(g.Parent), false
		for _, member := range g.Members {
			if without := space.Selected(member).Not(); !solved || !solver.Value(without) {
				forced[member] = !work.Must(solver.Solve(ctx, parent, without))
				solved = solved || !forced[member]
			}
		}
	}
	return forced, nil
}

// AtomicSets returns the sets of two or more features of which every product has all or none.
// A void model has no such sets.
func AtomicSets(ctx context.Context, m *models.FeatureModel) (_ [][]models.FeatureName, err error) {
	defer work.Catch(&err)
	work.Progress(ctx, "finding atomic sets", 0)
	classes, err := sat.Classes(ctx, sat.NewSolver(space.Clauses(m)), len(m.Features))
	if err != nil && !errors.Is(err, sat.ErrNoSolution) {
		return nil, err
	}
	sets := [][]models.FeatureName{}
	for _, class := range slices.DeleteFunc(classes, func(class []sat.Var) bool { return len(class) < 2 }) {
		set := make([]models.FeatureName, len(class))
		for i, v := range class {
			set[i] = m.Features[v].Name
		}
		sets = append(sets, set)
	}
	return sets, nil
}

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
func Explain(ctx context.Context, m *models.FeatureModel, where ...models.Constraint) (_ *Explanation, err error) {
	defer work.Catch(&err)
	work.Progress(ctx, "explaining", 0)
	reasons, impossible := space.Explain(ctx, m, where...)
	e := &Explanation{Satisfiable: !impossible}
	for _, r := range reasons {
		e.Reasons = append(e.Reasons, Reason(r))
	}
	return e, nil
}
