package analysis

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/flip"
	"spinal/sat"
)

// Telling the features below a large alternative group apart takes a product for each member, and the
// solver goes through the whole group for each. Local search finds those products in a few steps.

// Classes groups the shown features so that two are together exactly if every product has both or neither.
// Without products there are no classes.
func (e *Encoding) Classes(ctx context.Context) [][]sat.Var {
	for _, g := range e.Model.Groups {
		if len(g.Members) >= wideGroup {
			return e.classes(ctx, nearbySteps)
		}
	}
	return e.classes(ctx, 0)
}

// nearbySteps bounds one local search, so that one that fails adds little to the solver's work. A change
// of member takes some tens of steps for each level of its group's encoding.
const nearbySteps = 4096

// classes gives local search the given number of steps for each question, and does without it if steps is 0.
func (e *Encoding) classes(ctx context.Context, steps int) [][]sat.Var {
	solver := sat.NewSolver(e.Clauses)
	if !halt.Must(solver.Solve(ctx)) {
		return nil
	}
	if steps > 0 {
		solver = &nearbySolver{Solver: solver, search: flip.New(e.Clauses, e.Clauses.Vars, solver.Value), steps: steps}
	}
	if len(e.sums) > 0 {
		solver = Indifferent{solver}
	}
	classes := halt.Must(sat.Classes(ctx, solver, len(e.Model.Features)))
	shown := e.isShown()
	for i, class := range classes {
		classes[i] = slices.DeleteFunc(class, func(v sat.Var) bool { return !shown[v] })
	}
	classes = slices.DeleteFunc(classes, func(class []sat.Var) bool { return len(class) == 0 })
	slices.SortFunc(classes, func(a, b []sat.Var) int { return int(a[0] - b[0]) })
	return classes
}

// An Indifferent solver ignores preferences. It is for [sat.Classes] on a formula with sums: the random preferences that
// tell variables apart would overspend every budget, and adders take long to show which of them can stay.
type Indifferent struct{ sat.Solver }

// Prefer does nothing.
func (Indifferent) Prefer(...sat.Lit) {}

// A nearbySolver tries local search before it asks its solver. No clause or variable may be added to it.
//
// The search stands at the latest solution, which differs from the solver's only in strayed variables.
type nearbySolver struct {
	sat.Solver
	search  *flip.Search[sat.Lit]
	steps   int
	strayed []sat.Lit // what local search has flipped since the solver's latest solution
	flipped []sat.Lit
	prefers bool // the next solution must heed preferred literals, which only the solver can
}

func (s *nearbySolver) Value(l sat.Lit) bool { return s.search.Value(l) }

func (s *nearbySolver) Flipped() []sat.Lit { return s.flipped }

func (s *nearbySolver) Prefer(literals ...sat.Lit) {
	s.prefers = true
	s.Solver.Prefer(literals...)
}

func (s *nearbySolver) Solve(ctx context.Context, assumptions ...sat.Lit) (bool, error) {
	if ctx.Err() == nil && !s.prefers && s.search.ReachWithin(s.steps, assumptions...) {
		s.strayed = append(s.strayed, s.search.Flipped()...)
	} else {
		s.prefers = false
		found, err := s.Solver.Solve(ctx, assumptions...)
		if !found {
			return false, err
		}
		s.followSolver()
	}
	s.flipped = append(s.flipped[:0], s.search.Flipped()...)
	return true, nil
}

// followSolver moves the search to the solution that the solver has just found.
func (s *nearbySolver) followSolver() {
	target := append(s.strayed, s.Solver.Flipped()...)
	for i, l := range target {
		if !s.Solver.Value(l) {
			target[i] = l.Not()
		}
	}
	s.search.MoveTo(target)
	s.strayed = target[:0]
}
