package plan

import (
	"context"
	"math/rand/v2"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Covering sets with few products is colouring a hypergraph. Its vertices are the sets, here called
// goals. Its edges are the conflicts: groups of goals that no one product meets, which only the SAT
// solver knows. A greedy cover bounds the answer from above, and a clique of goals that conflict two by
// two bounds it from below. The search in colouring.go closes the gap.

// cliqueRounds is how many greedy searches for a clique are made. Each costs about as much as the
// greedy cover, and the exact search makes up for what they miss.
const cliqueRounds = 8

// A goal is an index into the distinct sets to cover.
type goal int32

// A coverer searches for a smallest cover. Between any two queries to a solver, best covers every goal
// and no cover is smaller than bound, so the search can be abandoned at any query.
type coverer struct {
	oracle   *sets.Oracle
	all      []goal
	literals []sat.Lit // by goal
	goals    map[sat.Lit]goal

	best  []sets.Product
	bound int
}

// Cover returns products such that each of the sets holds one, and a number that no such list can go
// below. Each set must hold a valid product. Once there is a cover, Cover looks for a smaller one and a
// higher bound until they meet or search ends.
func Cover(search context.Context, s *sets.Space, sets []bdd.Set) (products []sets.Product, lowerBound int) {
	c := newCoverer(s, sets)
	hardestFirst := c.start()

	// From here on, running out of time loses nothing but the proof. The space stays fit for use: all
	// its BDDs were read by newCoverer, and the search only asks solvers of its own. They alone see
	// the search context, and are dropped when it ends.
	c.oracle.Context = search
	_ = halt.Try(func() { c.closeGap(c.clique(hardestFirst)) })
	return c.best, c.bound
}

func newCoverer(s *sets.Space, sets []bdd.Set) *coverer {
	c := &coverer{oracle: s.NewOracle(), goals: map[sat.Lit]goal{}}
	for _, set := range sets {
		literal := c.oracle.Literal(set)
		if _, known := c.goals[literal]; known {
			continue
		}
		g := goal(len(c.all))
		c.all = append(c.all, g)
		c.literals = append(c.literals, literal)
		c.goals[literal] = g
	}
	return c
}

// start finds a first cover. It returns the goals, beginning with those that the cover met last.
func (c *coverer) start() (hardestFirst []goal) {
	products, order := c.greedy(c.all)
	c.best = products
	c.bound = min(len(products), 1)
	slices.Reverse(order)
	return order
}

// closeGap makes the best cover as small as the bound, which must be at least the size of the clique.
func (c *coverer) closeGap(clique []goal) {
	for c.bound < len(c.best) {
		if !newColouring(c, c.bound, clique).search() {
			c.bound++
		}
	}
}

func (c *coverer) literalsOf(goals []goal) []sat.Lit {
	literals := make([]sat.Lit, len(goals))
	for i, g := range goals {
		literals[i] = c.literals[g]
	}
	return literals
}

// isMet reports whether the oracle's latest product meets the goal.
func (c *coverer) isMet(g goal) bool { return c.oracle.Value(c.literals[g]) }

// pick returns a product that meets the required goals, which must not conflict, and as many of the
// open ones as it can. It divides the open ones into those that the product meets and the rest.
func (c *coverer) pick(required, open []goal) (p sets.Product, met, rest []goal) {
	p = c.oracle.Least(c.literalsOf(open), c.literalsOf(required)...)
	for _, g := range open {
		if c.isMet(g) {
			met = append(met, g)
		} else {
			rest = append(rest, g)
		}
	}
	return p, met, rest
}

// greedy returns products that meet the open goals, and the goals in the order in which they are met.
func (c *coverer) greedy(open []goal) (products []sets.Product, order []goal) {
	for len(open) > 0 {
		p, met, rest := c.pick(nil, open)
		products = append(products, p)
		order = append(order, met...)
		open = rest
	}
	return products, order
}

// clique returns goals of which no product meets two, and raises the bound to their number.
// It tries the candidates in their order, which it may change.
func (c *coverer) clique(candidates []goal) (largest []goal) {
	rng := rand.New(rand.NewPCG(1, 1)) // the same model always gets the same plan
	for round := 0; round < cliqueRounds && c.bound < len(c.best); round++ {
		clique := c.greedyClique(candidates)
		if len(clique) > len(largest) {
			largest = clique
			c.bound = max(c.bound, len(clique))
		}
		// The next round starts from another of the first few candidates.
		i := rng.IntN(min(len(candidates), len(c.best)))
		candidates[0], candidates[i] = candidates[i], candidates[0]
	}
	return largest
}

// greedyClique takes each candidate in turn that conflicts with all those taken before it.
func (c *coverer) greedyClique(candidates []goal) (clique []goal) {
	for len(candidates) > 0 {
		clique = append(clique, candidates[0])
		candidates = c.conflicting(candidates[0], candidates[1:])
	}
	return clique
}

// conflicting returns those of the others that no product meets together with g.
func (c *coverer) conflicting(g goal, others []goal) []goal {
	for len(others) > 0 {
		// The solver meets one of the preferred goals if any can go with g.
		c.oracle.Prefer(c.literalsOf(others)...)
		c.oracle.Allows(c.literals[g])
		rest := slices.DeleteFunc(slices.Clone(others), c.isMet)
		if len(rest) == len(others) {
			break
		}
		others = rest
	}
	return others
}
