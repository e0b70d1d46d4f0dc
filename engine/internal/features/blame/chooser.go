package blame

import (
	"context"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A chooser finds the products to run after some evidence. It never finds one that was skipped.
type chooser struct {
	*space
	evidence
	ctx context.Context
	// size is the most features that a cause may have.
	size   int
	solver sat.Solver
	random *rand.Rand
	// againstSkips are preferred to all else. Each keeps out an interaction that seems to make runs skip.
	againstSkips []sat.Lit
	// untestable has the interactions that do so beyond much doubt. No product is found with one.
	untestable []Interaction
}

func (s *space) newChooser(ctx context.Context, e evidence, size int, seed uint64) *chooser {
	c := &chooser{
		space:    s,
		evidence: e,
		ctx:      ctx,
		size:     size,
		solver:   sat.NewSolver(s.Clauses),
		random:   rand.New(rand.NewPCG(seed, uint64(e.runs()))),
	}
	c.avoidSkips()
	return c
}

// without returns for each interaction a literal that keeps it out of a product.
func (c *chooser) without(interactions ...Interaction) (switches []sat.Lit) {
	for _, i := range interactions {
		on := c.solver.NewVar().Is(true)
		c.solver.Add(append(analysis.Negated(i), on.Not())...)
		switches = append(switches, on)
	}
	return switches
}

// isPossible reports whether some product has the required literals.
func (c *chooser) isPossible(required ...sat.Lit) bool {
	return halt.Must(c.solver.Solve(c.ctx, required...))
}

// find returns a product with the required literals, and with as many of the preferred ones as can be, in their order.
// It returns nil if there is none.
func (c *chooser) find(required, preferred []sat.Lit) literalSet {
	preferred = slices.Concat(c.againstSkips, preferred)
	c.solver.Prefer(preferred...)
	ctx := c.ctx
	if c.hasSums {
		ctx = halt.Briefly(ctx, pollsForProduct)
	}
	found, err := c.solver.Solve(ctx, required...)
	if err != nil {
		found = c.findGreedily(required, preferred)
	}
	if !found {
		return nil
	}
	return c.productWith(func(v sat.Var) bool { return c.solver.Value(v.Is(true)) })
}

// Where a budget is nearly spent, it takes the solver a knapsack to show that one more literal does not fit. So with
// sums it gets only so many polls for a whole product, and after that for each preferred literal.
const (
	pollsForProduct = 4
	pollsForLiteral = 1
)

// findGreedily leaves a solution in the solver that has the required literals, and the preferred ones that are easily
// added. It reports false if there is none.
func (c *chooser) findGreedily(required, preferred []sat.Lit) bool {
	if !c.isPossible(required...) {
		return false
	}
	taken := slices.Clone(required)
	for _, l := range preferred {
		if !c.solver.Value(l) {
			halt.Poll(c.ctx)
			_, _ = c.solver.Solve(halt.Briefly(c.ctx, pollsForLiteral), append(taken, l)...) // or the last solution stays
		}
		if c.solver.Value(l) {
			taken = append(taken, l)
		}
	}
	return true
}

// allAre returns the literals which say that each shown feature is on, or off.
func (c *chooser) allAre(on bool) []sat.Lit {
	literals := make([]sat.Lit, len(c.shown))
	for i, v := range c.shown {
		literals[i] = v.Is(on)
	}
	return literals
}

// literalsOf lists the named literals of a product.
func (c *chooser) literalsOf(product literalSet) []sat.Lit {
	return slices.Collect(c.named.inAll(product).all())
}

// mutated returns the named literals of a product in a random order, each negated with a chance of one in n.
func (c *chooser) mutated(product literalSet, n int) []sat.Lit {
	literals := c.shuffled(c.literalsOf(product))
	for i, l := range literals {
		if c.random.IntN(n) == 0 {
			literals[i] = l.Not()
		}
	}
	return literals
}

func (c *chooser) shuffled(literals []sat.Lit) []sat.Lit {
	c.random.Shuffle(len(literals), func(i, j int) { literals[i], literals[j] = literals[j], literals[i] })
	return literals
}
