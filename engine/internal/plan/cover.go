// Package plan chooses the products to test, and writes the tests for each.
package plan

import (
	"context"
	"math/rand/v2"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/space"
	"spinal/engine/internal/work"
	"spinal/sat"
)

// Covering sets with few products is colouring a hypergraph whose edges, the groups of sets that no
// one product meets, are known only to the SAT solver. A greedy cover bounds the answer from above,
// and sets that clash two by two bound it from below. To close the gap, a second solver deals the
// hardest sets out to as many products as the lower bound says. Either a hand cannot be met, which
// teaches it an edge; or the products miss a set, which joins the hard ones; or it cannot deal at
// all, and the bound rises. The feature model is never copied.

// cliqueRounds is how many greedy searches for clashing sets are made.
const cliqueRounds = 8

// A goal is an index into the sets to cover.
type goal int32

type coverer struct {
	space    *space.Space
	oracle   *space.Oracle
	literals []sat.Lit // by goal
	goals    map[sat.Lit]goal
	best     []space.Product
	bound    int
}

// Cover returns products such that each of the sets, all possible, holds one, and a number that no
// such list can go below. It looks for a better list and bound until they meet or search ends.
func Cover(search context.Context, s *space.Space, sets []bdd.Set) (products []space.Product, lowerBound int) {
	c := &coverer{space: s, oracle: s.NewOracle(), goals: map[sat.Lit]goal{}}
	var all []goal
	for _, set := range sets {
		l := c.oracle.Literal(set)
		if _, known := c.goals[l]; !known {
			c.goals[l], all, c.literals = goal(len(all)), append(all, goal(len(all))), append(c.literals, l)
		}
	}
	var hardestLast []goal
	c.best, hardestLast = c.greedy(nil, all)
	c.bound = min(len(c.best), 1)
	// Past the first cover, running out of time loses nothing but the proof.
	_ = work.Try(func() {
		c.oracle.Context = search
		clique := c.clique(hardestLast)
		for c.bound = max(c.bound, len(clique)); c.bound < len(c.best); {
			newDealer(c, clique).run(all)
		}
	})
	return c.best, c.bound
}

func (c *coverer) literalsOf(goals []goal) []sat.Lit {
	literals := make([]sat.Lit, len(goals))
	for i, g := range goals {
		literals[i] = c.literals[g]
	}
	return literals
}

// pick returns a product that meets the required goals and as many of the open ones as it can, and
// parts the open ones into those that it meets and the rest.
func (c *coverer) pick(required, open []goal) (p space.Product, met, rest []goal) {
	p = c.oracle.Least(c.literalsOf(open), c.literalsOf(required)...)
	for _, g := range open {
		if c.oracle.Value(c.literals[g]) {
			met = append(met, g)
		} else {
			rest = append(rest, g)
		}
	}
	return p, met, rest
}

// greedy adds products until the open goals are met, and returns those in the order that they were.
func (c *coverer) greedy(products []space.Product, open []goal) ([]space.Product, []goal) {
	var order []goal
	for len(open) > 0 {
		p, met, rest := c.pick(nil, open)
		products, order, open = append(products, p), append(order, met...), rest
	}
	return products, order
}

// clique returns goals of which no product meets two.
func (c *coverer) clique(hardestLast []goal) (best []goal) {
	rng, candidates := rand.New(rand.NewPCG(1, 1)), slices.Clone(hardestLast)
	slices.Reverse(candidates)
	for round := 0; round < cliqueRounds && max(len(best), c.bound) < len(c.best); round++ {
		var clique []goal
		for open := candidates; len(open) > 0; {
			clique, open = append(clique, open[0]), c.clashing(open[0], open[1:])
		}
		if len(clique) > len(best) {
			best, c.bound = clique, max(c.bound, len(clique))
		}
		// The next round starts from another of the goals that were met late.
		i := rng.IntN(min(len(candidates), len(c.best)))
		candidates[0], candidates[i] = candidates[i], candidates[0]
	}
	return best
}

// clashing returns those of the others that no product meets together with g.
func (c *coverer) clashing(g goal, others []goal) []goal {
	for len(others) > 0 {
		c.oracle.Prefer(c.literalsOf(others)...)
		c.oracle.Allows(c.literals[g])
		rest := slices.DeleteFunc(slices.Clone(others), func(o goal) bool { return c.oracle.Value(c.literals[o]) })
		if len(rest) == len(others) {
			break
		}
		others = rest
	}
	return others
}
