package space

import (
	"context"
	"slices"

	"spinal/engine/internal/work"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// Narrow returns m with the rules of an implementation added, and those of them that rule out a
// product of m. A group's bounds have no formula, and are returned as nil. The work is abandoned if
// the implementation's rules name a feature that m lacks.
func Narrow(ctx context.Context, m *models.FeatureModel, own *models.FeatureModel) (*models.FeatureModel, []models.Constraint) {
	joined := join(m, own)
	if len(joined.Constraints) == len(m.Constraints) && len(joined.Groups) == len(m.Groups) {
		return m, nil
	}
	var base, added sat.CNF
	var rules []cnf.Rule // by added clause
	base.Vars = encode(joined, func(rule cnf.Rule, clause []sat.Lit) {
		switch {
		case rule.Kind == cnf.Constraint && int(rule.Index) >= len(m.Constraints),
			cnf.Parent <= rule.Kind && rule.Kind <= cnf.Bounds && int(rule.Index) >= len(m.Groups):
			added.Add(clause...)
			rules = append(rules, rule)
		default:
			base.Add(clause...)
		}
	})
	solver := sat.NewSolver(&base)
	var narrowing []models.Constraint
	var latest cnf.Rule
	for i, rule := range rules {
		violated := slices.Clone(added.Clause(i))
		for j, l := range violated {
			violated[j] = l.Not()
		}
		if rule != latest && work.Must(solver.Solve(ctx, violated...)) {
			at, _ := rule.Describe(joined)
			latest, narrowing = rule, append(narrowing, models.Constraint{Formula: rule.Formula(joined), Position: at})
		}
	}
	if len(narrowing) == 0 {
		return m, nil
	}
	return joined, narrowing
}

// join adds the rules of own to m, matching features by name.
func join(m, own *models.FeatureModel) *models.FeatureModel {
	constraints := slices.Clone(own.Constraints)
	if own.Tree {
		constraints = append(constraints, models.Constraint{Formula: models.Selected(own.Features[0].Name), Position: own.Features[0].Position})
	}
	lines := own.Clauses.Lines
	for clause := range own.Clauses.All() {
		at := models.Position{File: own.Clauses.File, Line: int(lines[0])}
		constraints, lines = append(constraints, models.Constraint{Formula: own.ClauseFormula(clause), Position: at}), lines[1:]
	}
	work.Check(m.Check(constraints...))
	joined := m.With(constraints...)
	same := func(f models.FeatureID) models.FeatureID {
		return work.Must(m.Resolve(own.Features[f].Name, own.Features[f].Position))
	}
	joined.Groups = slices.Clip(joined.Groups)
	for _, g := range own.Groups {
		g.Parent, g.Members = same(g.Parent), slices.Clone(g.Members)
		for i, member := range g.Members {
			g.Members[i] = same(member)
		}
		joined.Groups = append(joined.Groups, g)
	}
	return joined
}
