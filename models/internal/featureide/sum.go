package featureide

import (
	"slices"

	"spinal/internal/cnf"
	"spinal/models"
)

// stateSums returns the constraints of the model that FeatureIDE can hold. It has no arithmetic, so the others become
// rules over the auxiliary variables of [cnf.Encode], which are optional children of the root.
func (t *tree) stateSums() (others []models.Constraint) {
	if !t.hasSums {
		return t.model.Constraints
	}
	alone := t.model.WithFeaturesOf(&models.FeatureModel{})
	for _, c := range t.model.Constraints {
		if hasSum(c) {
			alone.Constraints = append(alone.Constraints, c)
		} else {
			others = append(others, c)
		}
	}
	var clauses [][]int32
	// The constraints have been checked.
	vars, _ := cnf.Encode(alone, func(_ cnf.Rule, clause []int32) { clauses = append(clauses, slices.Clone(clause)) })
	nodes := slices.Clone(t.nodes) // by variable, from 1
	if added := vars - len(nodes); added > 0 {
		t.warn.Warnf(alone.Constraints[0].Position, "FeatureIDE cannot compare attributes, so %d hidden features "+
			"aux_N are added to work out the sums; the number of products stays the same", added)
	}
	for len(nodes) < vars {
		n := t.newAuxiliary()
		t.root.children = append(t.root.children, n)
		nodes = append(nodes, n)
	}
	for _, clause := range clauses {
		t.groupRules = append(t.groupRules, t.clause(clause, func(variable int32) *node { return nodes[variable-1] }))
	}
	return others
}

func hasSum(c models.Constraint) bool {
	var isOrHas func(*models.Formula) bool
	isOrHas = func(f *models.Formula) bool { return f.Op == models.OpSum || slices.ContainsFunc(f.Operands, isOrHas) }
	return isOrHas(c.Formula)
}
