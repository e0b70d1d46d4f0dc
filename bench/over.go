package bench

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

func clausesOf(m *models.FeatureModel) (*sat.CNF, error) {
	f := &sat.CNF{}
	var literals []sat.Lit
	var err error
	f.Vars, err = cnf.Encode(m, func(_ cnf.Rule, clause []int32) {
		literals = sat.FromDIMACS(literals[:0], clause)
		f.Add(literals...)
	})
	return f, err
}

// Over returns the family of independent modes laid over random features of m, which was read from
// the given file.
func Over(ctx context.Context, m *models.FeatureModel, file string) (Family, error) {
	clauses, err := clausesOf(m)
	if err != nil {
		return Family{}, err
	}
	backbone, err := sat.Backbone(ctx, clauses, len(m.Features))
	if err != nil && !errors.Is(err, sat.ErrNoSolution) {
		return Family{}, err
	}
	var variable []sat.Var
	for v := range sat.Var(len(m.Features)) {
		if _, fixed := slices.BinarySearchFunc(backbone, v, func(l sat.Lit, v sat.Var) int { return int(l.Var() - v) }); !fixed && err == nil {
			variable = append(variable, v)
		}
	}
	if len(variable) < MinSize {
		return Family{}, models.Position{File: file}.Errorf("modes need at least %d features that are neither core nor dead", MinSize)
	}
	return Family{"over", "independent modes over " + file, len(variable), func(size int, rng *rand.Rand) *Case {
		chosen := make([]sat.Var, size)
		for i, j := range rng.Perm(len(variable))[:size] {
			chosen[i] = variable[j]
		}
		c := modesOver(ctx, m, sat.NewSolver(clauses), chosen)
		c.Spec.FeatureFile = file
		return c
	}}, nil
}

// modesOver tests a product with few of the chosen features, and without the last. The partner of
// the fault is the first that can go with that. If ctx ends, the case is not to be used.
func modesOver(ctx context.Context, m *models.FeatureModel, solver sat.Solver, chosen []sat.Var) *Case {
	l, tested, faulty := &line{}, models.Product{}, chosen[len(chosen)-1]
	for _, v := range slices.Backward(chosen) {
		solver.Prefer(v.Is(false))
	}
	_, _ = solver.Solve(ctx) // there is a solution
	for _, v := range chosen {
		if l.names = append(l.names, m.Features[v].Name); solver.Value(v.Is(true)) {
			tested = append(tested, m.Features[v].Name)
		}
	}
	partner := slices.IndexFunc(chosen, func(v sat.Var) bool {
		found, _ := solver.Solve(ctx, v.Is(true), faulty.Is(true))
		return found || v == faulty
	})
	l.draft = newDraft(m, tested)
	l.modes()
	return l.finish(m.Features[faulty].Name, l.names[partner])
}
