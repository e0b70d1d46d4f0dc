package merge

import (
	"fmt"
	"slices"

	"spinal/models"
)

// guards writes formulas for sets of parts. A formula need only be right for the products of the
// parts, because the constraint rules out all others.
type guards struct {
	features   *models.FeatureModel
	selections []Selection
	varying    []int // the features that some parts have and some lack
	preferred  []models.FeatureID
	known      map[string]*models.Formula
}

func newGuards(features *models.FeatureModel, selections []Selection, preferred []models.FeatureID) *guards {
	g := &guards{features: features, selections: selections, preferred: preferred, known: map[string]*models.Formula{}}
	for f, first := range selections[0] {
		if slices.ContainsFunc(selections, func(s Selection) bool { return s[f] != first }) {
			g.varying = append(g.varying, f)
		}
	}
	return g
}

// anyProduct returns the formula that holds for the products of the parts, and for no other.
func (g *guards) anyProduct() *models.Formula {
	var common, products []*models.Formula
	for f, selected := range g.selections[0] {
		if _, varies := slices.BinarySearch(g.varying, f); !varies {
			common = append(common, g.literal(f, selected))
		}
	}
	for _, s := range g.selections {
		var literals []*models.Formula
		for _, f := range g.varying {
			literals = append(literals, g.literal(f, s[f]))
		}
		products = append(products, models.And(literals...))
	}
	return models.And(models.And(common...), models.Or(products...))
}

func (g *guards) literal(feature int, selected bool) *models.Formula {
	f := models.Selected(g.features.Features[feature].Name)
	if selected {
		return f
	}
	return models.Not(f)
}

// of returns a short formula that holds for the given parts and for no other.
func (g *guards) of(parts []int) *models.Formula {
	key := fmt.Sprint(parts)
	if g.known[key] == nil {
		g.known[key] = g.cover(parts)
	}
	return g.known[key]
}

func (g *guards) cover(parts []int) *models.Formula {
	var wanted, unwanted []Selection
	for part, s := range g.selections {
		if slices.Contains(parts, part) {
			wanted = append(wanted, s)
		} else {
			unwanted = append(unwanted, s)
		}
	}
	var cubes []*models.Formula
	for len(wanted) > 0 {
		cube := g.cube(wanted, slices.Clone(unwanted))
		cubes = append(cubes, cube)
		wanted = slices.DeleteFunc(wanted, func(s Selection) bool { return s.Satisfies(g.features, cube) })
	}
	return models.Or(cubes...)
}

// cube returns a conjunction that holds for the first wanted product and for no unwanted one. Each
// literal is of a preferred feature if one is of use. It rules out most unwanted products, then fewest
// wanted ones, and is positive if it can be.
func (g *guards) cube(wanted, unwanted []Selection) *models.Formula {
	first := wanted[0]
	rank := func(f int) []int {
		ruledOut := differing(unwanted, f, first[f])
		isPreferred := ruledOut > 0 && slices.Contains(g.preferred, models.FeatureID(f))
		return []int{oneIf(isPreferred), ruledOut, -differing(wanted, f, first[f]), oneIf(first[f])}
	}
	var literals []*models.Formula
	for len(unwanted) > 0 {
		best := slices.MaxFunc(g.varying, func(a, b int) int { return slices.Compare(rank(a), rank(b)) })
		literals = append(literals, g.literal(best, first[best]))
		unwanted = slices.DeleteFunc(unwanted, func(s Selection) bool { return s[best] != first[best] })
	}
	return models.And(literals...)
}

// differing counts the selections in which a feature does not have the value.
func differing(selections []Selection, feature int, value bool) int {
	count := 0
	for _, s := range selections {
		if s[feature] != value {
			count++
		}
	}
	return count
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
