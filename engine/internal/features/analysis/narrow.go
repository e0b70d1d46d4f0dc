package analysis

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// Narrow returns m with the rules of an implementation added, and those of them that rule out a
// product of m. A group's bounds have no formula, and are returned as nil. The work is abandoned if
// the implementation's rules name a feature that m lacks.
func Narrow(ctx context.Context, m, own *models.FeatureModel) (*models.FeatureModel, []models.Constraint) {
	joined := join(m, own)
	if len(joined.Constraints) == len(m.Constraints) && len(joined.Groups) == len(m.Groups) {
		return m, nil
	}
	var base, added sat.CNF
	var rules []cnf.Rule // by added clause
	base.Vars, _ = encode(joined, func(rule cnf.Rule, clause []sat.Lit) {
		if isAddedTo(m, rule) {
			added.Add(clause...)
			rules = append(rules, rule)
		} else {
			base.Add(clause...)
		}
	})
	solver := sat.NewSolver(&base)
	var narrowing []models.Constraint
	var latest cnf.Rule // the last in narrowing; the clauses of a rule come together
	for i, rule := range rules {
		if rule != latest && halt.Must(solver.Solve(ctx, Negated(added.Clause(i))...)) {
			latest = rule
			at, _ := rule.Describe(joined)
			narrowing = append(narrowing, models.Constraint{Formula: rule.Formula(joined), Position: at})
		}
	}
	if len(narrowing) == 0 {
		return m, nil
	}
	return joined, narrowing
}

// isAddedTo reports whether a rule of a joined model comes after those of m.
func isAddedTo(m *models.FeatureModel, rule cnf.Rule) bool {
	switch rule.Kind {
	case cnf.Constraint:
		return int(rule.Index) >= len(m.Constraints)
	case cnf.Parent, cnf.Mandatory, cnf.Bounds:
		return int(rule.Index) >= len(m.Groups)
	default:
		return false
	}
}

// constraintsOf returns every rule of m but its groups, as constraints.
func constraintsOf(m *models.FeatureModel) []models.Constraint {
	constraints := slices.Clone(m.Constraints)
	if m.Tree {
		top := m.Features[root]
		constraints = append(constraints, models.Constraint{Formula: models.Selected(top.Name), Position: top.Position})
	}
	lines := m.Clauses.Lines
	for clause := range m.Clauses.All() {
		at := models.Position{File: m.Clauses.File, Line: int(lines[0])}
		constraints = append(constraints, models.Constraint{Formula: m.ClauseFormula(clause), Position: at})
		lines = lines[1:]
	}
	return constraints
}

// join adds the rules of own to m, which looks up their features by name.
func join(m, own *models.FeatureModel) *models.FeatureModel {
	constraints := constraintsOf(own)
	halt.Check(m.Check(constraints...))
	joined := m.With(constraints...)
	same := func(f models.FeatureID) models.FeatureID {
		return halt.Must(m.Resolve(own.Features[f].Name, own.Features[f].Position))
	}
	joined.Groups = slices.Clip(joined.Groups)
	for _, g := range own.Groups {
		g.Parent = same(g.Parent)
		g.Members = slices.Clone(g.Members)
		for i, member := range g.Members {
			g.Members[i] = same(member)
		}
		joined.Groups = append(joined.Groups, g)
	}
	return joined
}
