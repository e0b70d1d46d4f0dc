package bounds

import (
	"cmp"
	"context"
	"math"
	"slices"

	"spinal/sat"
)

// The lower bound counts the solutions that agree with one likely solution on a w-cutset (Bidyuk and Dechter, 2007):
// variables without which the rest can be eliminated. The hubs of a feature model cut the most, and nearly all
// solutions have the same value for them.

// A guide says which variables to fix, and to what.
type guide struct {
	logOdds []float64  // as in a [relaxation]
	solver  sat.Solver // its latest solution has the values
}

// solve finds a solution with the assumptions, which must have one. It has the likelier value of as many of the
// variables as it can, the most certain first.
func (g guide) solve(ctx context.Context, vars []sat.Var, assumptions []sat.Lit) error {
	likely := make([]sat.Lit, len(vars))
	for i, v := range vars {
		likely[i] = v.Is(g.logOdds[v] > 0)
	}
	slices.SortStableFunc(likely, func(a, b sat.Lit) int {
		return cmp.Compare(math.Abs(g.logOdds[b.Var()]), math.Abs(g.logOdds[a.Var()]))
	})
	g.solver.Prefer(likely...)
	_, err := g.solver.Solve(ctx, assumptions...)
	return err
}

func (g guide) literal(v sat.Var) sat.Lit { return v.Is(g.solver.Value(v.Is(true))) }

// cost guesses the logarithm of the factor that is lost by fixing v. It is positive, since a guess may be wrong.
func (g guide) cost(v sat.Var) float64 {
	const least = 0.02
	against := g.logOdds[v]
	if g.literal(v).Positive() {
		against = -against
	}
	return least + max(against, 0) + math.Log1p(math.Exp(-math.Abs(against)))
}

// byWorth orders variables by how many neighbours they have for what it costs to fix them.
func (e *elimination) byWorth(g guide) func(a, b sat.Var) int {
	return func(a, b sat.Var) int {
		return cmp.Compare(float64(e.queue.degree[a])/g.cost(a), float64(e.queue.degree[b])/g.cost(b))
	}
}

// restrict eliminates every variable, and fixes some wherever one has more than width neighbours. The constant is then
// a lower bound. It reports whether it has fixed none, so that the bound is the count. The error is the cause of ctx.
func (e *elimination) restrict(ctx context.Context, g guide, width int) (exact bool, err error) {
	byWorth := e.byWorth(g)
	exact = true
	err = e.visitAll(ctx, func(v sat.Var) {
		for !e.gone[v] && e.findNeighbours(v) > width {
			exact = false
			e.fix(g.literal(slices.MaxFunc(append(e.neighbours, v), byWorth)))
		}
		if !e.gone[v] {
			e.eliminate(v)
		}
	})
	return exact, err
}
