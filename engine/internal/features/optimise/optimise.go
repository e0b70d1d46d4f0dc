// Package optimise finds the best solution of a formula, by several objectives in order.
//
// A greedy solution comes first, so that there is one whenever the time is up. Then a core-guided search (cores.go,
// totalizer.go) raises a lower bound until a solution meets it. That is quick where few wishes have to be given up,
// however large the formula is, and slow where many must, as under a budget. So if it is not done at once, the other
// core of the machine tries to read the best solution off the formula's circuit (circuit.go). Sums are hard for a
// solver, so a formula that has any is first tried without them (sums.go).
package optimise

import (
	"context"
	"math/big"
	"slices"
	"time"

	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/sat"
)

// A Wish is a literal, and the positive cost of a solution that lacks it.
type Wish struct {
	Literal sat.Lit
	Cost    *big.Int
}

// An Objective is wishes whose costs are to add up to least.
type Objective []Wish

// Fewest returns the objective of lacking as few of the literals as can be.
func Fewest(literals []sat.Lit) Objective {
	one := big.NewInt(1)
	objective := make(Objective, len(literals))
	for i, l := range literals {
		objective[i] = Wish{l, one}
	}
	return objective
}

// A Problem says what is best.
type Problem struct {
	Formula *sat.CNF
	// Cardinalities may point out sums in the formula. No wish is for a variable of their own.
	Cardinalities []count.Cardinality
	// Objectives lists the most important first. Each decides only among the solutions that are best by the earlier.
	Objectives []Objective
	// TieBreaks is how many of the last objectives get only a brief search each, and may be left unproven.
	TieBreaks int
	// SearchTime limits the search for a better solution than the first.
	SearchTime time.Duration

	// tuning, if a test sets it, takes the place of the default.
	tuning *tuning
}

// A tuning has the budgets of a search. No optimum depends on them.
type tuning struct {
	// headStart is how long the core-guided search runs alone. Whatever it settles by then comes out the same each
	// time.
	headStart time.Duration
	// greedyPolls limits the search for the greedy solution, and shrinkPolls each try to drop a wish from a core.
	// A solver polls about once in a thousand decisions and conflicts.
	greedyPolls, shrinkPolls int
	// shrinkTries is how many wishes of a core may prove needed before it is taken as it is.
	shrinkTries int
	// tieBreakPolls limits the search for each tie-break.
	tieBreakPolls int
}

var defaultTuning = tuning{
	headStart:     250 * time.Millisecond,
	greedyPolls:   10,
	shrinkPolls:   1,
	shrinkTries:   40,
	tieBreakPolls: 3000,
}

// A Solution is the best that was found.
type Solution struct {
	// Values is by variable of the formula.
	Values []bool
	// Proven is by how many of the objectives, from the first on, no solution is better.
	Proven int
}

// Has reports whether l is true.
func (s *Solution) Has(l sat.Lit) bool { return s.Values[l.Var()] == l.Positive() }

// Best returns nil if the formula has no solution. The work is abandoned if ctx ends before any is found. If it ends
// later, that only ends the search.
func Best(ctx context.Context, p Problem) *Solution {
	if p.tuning == nil {
		p.tuning = &defaultTuning
	}
	end := time.Now().Add(p.SearchTime)
	s := &search{Problem: p, solver: sat.NewSolver(p.Formula)}
	if len(p.Cardinalities) > 0 && !s.startWithoutSums(ctx) {
		return nil
	}
	if s.best.Proven == len(p.Objectives) && s.best.Values != nil {
		return &s.best
	}
	if !halt.Must(s.solver.Solve(ctx)) {
		return nil
	}
	s.consider()
	return s.improve(ctx, end)
}

// improve runs both searches until one is over, or the time is.
func (s *search) improve(outer context.Context, end time.Time) *Solution {
	ctx, stop := context.WithDeadline(outer, end)
	defer stop()
	fromCircuit := make(chan *Solution, 1)
	go func() {
		best := s.fromCircuit(ctx)
		fromCircuit <- best
		if best != nil {
			stop()
		}
	}()
	s.ctx = ctx
	if len(s.Cardinalities) == 0 {
		s.tryGreedy(outer) // which is quick, and worth having even without any time
	} else {
		s.tryGreedy(ctx)
	}
	err := halt.Try(func() {
		for objective := range len(s.Objectives) - s.TieBreaks {
			halt.Progress(ctx, "finding the best product", 0)
			s.minimise(objective)
			s.best.Proven = max(s.best.Proven, objective+1)
		}
	})
	if err == nil {
		s.breakTies(ctx)
	} else if best := <-fromCircuit; best != nil {
		return best
	}
	return &s.best
}

// breakTies goes on from the best solution by the other objectives, until a tie-break takes too long.
func (s *search) breakTies(ctx context.Context) {
	for objective := len(s.Objectives) - s.TieBreaks; objective < len(s.Objectives); objective++ {
		s.tryGreedy(ctx)
		s.ctx = halt.Briefly(ctx, s.tuning.tieBreakPolls)
		if halt.Try(func() { s.minimise(objective) }) != nil {
			return
		}
		s.best.Proven = max(s.best.Proven, objective+1)
	}
}

// A search has a solver, which learns more about the objectives as it goes, and the best solution so far.
type search struct {
	Problem
	ctx    context.Context
	solver sat.Solver
	best   Solution
	costs  []*big.Int // of best, by objective
}

// consider keeps the solver's latest solution if it is the best so far.
func (s *search) consider() {
	costs := make([]*big.Int, len(s.Objectives))
	for i, objective := range s.Objectives {
		costs[i] = new(big.Int)
		for _, wish := range objective {
			if !s.solver.Value(wish.Literal) {
				costs[i].Add(costs[i], wish.Cost)
			}
		}
	}
	if s.best.Values == nil || slices.CompareFunc(costs, s.costs, (*big.Int).Cmp) < 0 {
		s.best.Values = valuesOf(s.solver, s.Formula.Vars)
		s.costs = costs
	}
}

func valuesOf(solver sat.Solver, vars int) []bool {
	values := make([]bool, vars)
	for v := range sat.Var(vars) {
		values[v] = solver.Value(v.Is(true))
	}
	return values
}

// tryGreedy grants the wishes one by one, the most important first, as far as they fit.
func (s *search) tryGreedy(ctx context.Context) {
	for _, objective := range s.Objectives {
		for _, wish := range dearestFirst(objective) {
			s.solver.Prefer(wish.Literal)
		}
	}
	// Each conflict sends the solver back over many of the wishes, so a large formula gets more polls.
	if found, _ := s.solver.Solve(halt.Briefly(ctx, s.tuning.greedyPolls*(1+s.Formula.Vars/stepsPerPoll))); found {
		s.consider()
	}
}

// stepsPerPoll is about how many decisions and conflicts a solver makes between two looks at its context.
const stepsPerPoll = 1000

func dearestFirst(objective Objective) Objective {
	return slices.SortedStableFunc(slices.Values(objective), func(a, b Wish) int { return b.Cost.Cmp(a.Cost) })
}
