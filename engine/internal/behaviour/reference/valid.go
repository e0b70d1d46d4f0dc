package reference

import (
	"slices"

	"spinal/models"
)

// IsValid reports whether a whole product keeps to a feature model, without asking a solver.
func IsValid(m *models.FeatureModel, product models.Product) bool {
	return isValid(m, selection(m, product))
}

func isValid(m *models.FeatureModel, selected []bool) bool {
	if m.Tree && !selected[0] {
		return false
	}
	for _, group := range m.Groups {
		if !keepsTo(group, selected) {
			return false
		}
	}
	has := byName(m, selected)
	for _, constraint := range m.Constraints {
		if !constraint.Formula.Holds(has) {
			return false
		}
	}
	isTrue := func(literal int32) bool { return selected[max(literal, -literal)-1] == (literal > 0) }
	for clause := range m.Clauses.All() {
		if !slices.ContainsFunc(clause, isTrue) {
			return false
		}
	}
	return true
}

func keepsTo(group models.Group, selected []bool) bool {
	members := 0
	for _, member := range group.Members {
		if selected[member] {
			members++
		}
	}
	if !selected[group.Parent] {
		return members == 0
	}
	least, most := group.Bounds()
	return least <= members && members <= most
}
