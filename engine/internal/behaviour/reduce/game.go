package reduce

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// Bisimilarity is a game (Stirling, 1995). An attacker gives the variables values and makes a move on
// one side, and the defender answers with the same label on the other. The products for which the
// defender gets stuck are a least fixed point over the pairs of local states.

// A game has, for each position, the attacks that can be made there. It starts in position 0.
type game struct {
	space   *sets.Space
	attacks [][]attack
}

type attack struct {
	label    label
	guard    bdd.Set
	defences []defence
}

// defended returns the products that have some defence.
func (a attack) defended(s *sets.Space) bdd.Set {
	products := bdd.Empty
	for _, d := range a.defences {
		products = s.Or(products, d.guard)
	}
	return products
}

type defence struct {
	guard bdd.Set
	to    int
}

// A label is all that the rest of a network can tell of a move.
type label struct {
	action models.Action
	role   network.Role
	// effect spells the common variables that change, with their new values.
	effect string
}

// lost returns the products for which the defender can be made to get stuck.
func (g *game) lost(by Equivalence) bdd.Set {
	s := g.space
	lost := make([]bdd.Set, len(g.attacks))
	for changed := true; changed; {
		changed = false
		for at, attacks := range slices.Backward(g.attacks) {
			s.Poll()
			now := lost[at]
			for _, a := range attacks {
				now = s.Or(now, g.succeeds(a, lost, by))
			}
			now = s.Pruned(now)
			if by.Uniform && now != bdd.Empty {
				now = bdd.All
			}
			changed = changed || now != lost[at]
			lost[at] = now
		}
	}
	return lost[0]
}

// succeeds returns the products that have an attack, and no defence but into a position that is lost.
func (g *game) succeeds(a attack, lost []bdd.Set, by Equivalence) bdd.Set {
	s := g.space
	isShown := a.label.role == network.External || a.label.role == network.Visible
	ends := isShown && by.Follows != nil && !by.Follows(a.label.action)
	if ends && a.label.role == network.External {
		return bdd.Empty
	}
	products := a.guard
	for _, d := range a.defences {
		if ends {
			products = s.Without(products, d.guard)
		} else {
			products = s.Without(products, s.Without(d.guard, lost[d.to]))
		}
	}
	return products
}
