package sets

import (
	"math"
	"slices"

	"spinal/bdd"
)

// Having returns the products in which a feature has a value.
func (s *Space) Having(feature bdd.Var, on bool) bdd.Set {
	if on {
		return s.With(feature)
	}
	return s.Not(s.With(feature))
}

// Support returns, in order, the features on which a set depends.
func (s *Space) Support(set bdd.Set) []bdd.Var {
	nodes, _ := s.Nodes(set, math.MaxInt)
	features := make([]bdd.Var, len(nodes))
	for i, n := range nodes {
		features[i] = s.Node(n).Var
	}
	return slices.Compact(features)
}

// Cofactor returns the function that gives a feature a value in any set. If a is given the value off, "a | b"
// becomes "b".
func (s *Space) Cofactor(feature bdd.Var, on bool) func(bdd.Set) bdd.Set {
	known := map[bdd.Set]bdd.Set{}
	var cofactor func(bdd.Set) bdd.Set
	cofactor = func(set bdd.Set) bdd.Set {
		if set == bdd.Empty || set == bdd.All {
			return set
		}
		n := s.Node(set)
		switch {
		case n.Var > feature:
			return set
		case n.Var == feature && on:
			return n.High
		case n.Var == feature:
			return n.Low
		}
		result, isKnown := known[set]
		if !isKnown {
			top := s.With(n.Var)
			result = s.Or(s.And(top, cofactor(n.High)), s.Without(cofactor(n.Low), top))
			known[set] = result
		}
		return result
	}
	return cofactor
}
