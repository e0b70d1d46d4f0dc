package space

import (
	"context"
	"slices"

	"spinal/models"
	"spinal/sat"
)

// Backbone returns the literals of the features that are the same in all products, in their order.
func Backbone(ctx context.Context, m *models.FeatureModel, clauses *sat.CNF) ([]sat.Lit, error) {
	twins := twins(m)
	var ignored []sat.Var
	for _, others := range twins {
		ignored = append(ignored, others...)
	}
	backbone, err := sat.Backbone(ctx, clauses, len(m.Features), ignored...)
	for _, l := range backbone {
		for _, twin := range twins[l.Var()] {
			backbone = append(backbone, twin.Is(l.Positive()))
		}
	}
	slices.Sort(backbone)
	return backbone, err
}

// twins finds the members of a group that have no children and that no constraint mentions. Swapping
// two of them keeps a product valid, so the first answers for the others, which are listed under it.
// That matters in a large alternative group, where each question costs as much as the group is large.
func twins(m *models.FeatureModel) map[sat.Var][]sat.Var {
	if len(m.Groups) == 0 {
		return nil
	}
	distinct := make([]bool, len(m.Features))
	for _, g := range m.Groups {
		distinct[g.Parent] = true
	}
	for _, c := range m.Constraints {
		for leaf := range c.Formula.Leaves() {
			id, _ := m.Lookup(leaf.Feature)
			distinct[id] = true
		}
	}
	for _, l := range m.Clauses.Literals {
		if l != 0 {
			distinct[max(l, -l)-1] = true
		}
	}
	twins := map[sat.Var][]sat.Var{}
	for _, g := range m.Groups {
		var alike []sat.Var
		for _, member := range g.Members {
			if !distinct[member] {
				alike = append(alike, Selected(member).Var())
			}
		}
		if len(alike) > 1 {
			twins[alike[0]] = alike[1:]
		}
	}
	return twins
}
