package optimise

// The plain wishes for a sum, to have each feature that gains and to lack each that costs, mostly contradict the tree:
// of ten alternatives that gain, nine wishes fail. A core-guided search has to find all that out. But the tree can be
// summed up beforehand, from the leaves. If the alternatives A, B and C under P cost 3, 5 and 9, then P costs 3 more,
// and what is left is the regret of B at 2 and of C at 6. Every product costs what it did, less a constant. The best
// product of the tree alone then has nearly all its wishes, and cores come only from the constraints.

import (
	"math/big"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/models"
	"spinal/sat"
)

// LeastSum returns the objective that the costs of the selected features add up to least. Costs is by feature, and is
// used up. The formula of m gets further variables, which are fully defined.
func LeastSum(m *models.FeatureModel, formula *sat.CNF, costs []*big.Int) (objective Objective) {
	var groups []*models.Group
	if fromRoot, isTree := analysis.GroupsFromRoot(m); isTree {
		groups = fromRoot
	}
	for _, g := range slices.Backward(groups) {
		parent := costs[g.Parent]
		switch least, most := g.Bounds(); {
		case least == len(g.Members):
			for _, member := range g.Members {
				parent.Add(parent, costs[member])
				costs[member].SetInt64(0)
			}
		case least == 1 && most == 1:
			cheapest := slices.MinFunc(g.Members, func(a, b models.FeatureID) int { return costs[a].Cmp(costs[b]) })
			shared := new(big.Int).Set(costs[cheapest])
			parent.Add(parent, shared)
			for _, member := range g.Members {
				costs[member].Sub(costs[member], shared)
			}
		default:
			// The parent gets the gain of a member, and a product that has just the parent pays it back.
			for _, member := range g.Members {
				if gain := new(big.Int).Neg(costs[member]); gain.Sign() > 0 {
					parent.Sub(parent, gain)
					costs[member].SetInt64(0)
					objective = append(objective, Wish{without(formula, g.Parent, member).Not(), gain})
				}
			}
		}
	}
	for f, cost := range costs {
		if cost.Sign() != 0 {
			objective = append(objective, Wish{sat.Var(f).Is(cost.Sign() < 0), new(big.Int).Abs(cost)})
		}
	}
	return objective
}

// without returns a new literal, which says that a product has the parent and not the member.
func without(formula *sat.CNF, parent, member models.FeatureID) sat.Lit {
	lacks := formula.NewVar().Is(true)
	formula.Add(lacks.Not(), analysis.Selected(parent))
	formula.Add(lacks.Not(), analysis.Selected(member).Not())
	formula.Add(lacks, analysis.Selected(parent).Not(), analysis.Selected(member))
	return lacks
}
