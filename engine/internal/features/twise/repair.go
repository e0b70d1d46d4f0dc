package twise

import (
	"context"
	"math"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A repairer finds a solution that has the trail and is close to a row. Variables off the trail keep their
// values in the row, and a decision is made only for a clause that is then false.
type repairer struct {
	*propagator
	*repairClauses
	solver sat.Solver // nil until it is needed
	flips  []sat.Lit  // the result: the literals of the solution that the row lacks
}

const (
	// literalsTried is how many ways to mend a clause are compared.
	literalsTried = 4
	// largeTrie is the number of nodes from which it pays to start a trie again after mending a clause.
	largeTrie = 100
)

// repairClauses are what all repairers of a formula share.
type repairClauses struct {
	formula *sat.CNF
	budgets []budget
	whole   *sat.CNF       // the formula and the adders
	occurs  [][]occurrence // by literal
}

func newRepairClauses(ctx context.Context, r *reduction) *repairClauses {
	f := withoutRedundancy(r.formula, func() { halt.Poll(ctx) })
	return &repairClauses{f, r.budgets, r.withAdders(f), occurrences(f)}
}

// repair extends the trail until it makes a solution of row r. It never takes a decision back, so it may fail.
func (s *search) repair(r int) bool {
	values := s.rows[r]
	s.flips = s.flips[:0]
	next := 0
	for next < len(s.trail) || s.economise(r) { // the trail grows
		l := s.trail[next]
		next++
		if values.has(l) {
			continue
		}
		s.flips = append(s.flips, l)
		if !s.mendAll(s.occurs[l.Not()], r) {
			return false
		}
	}
	s.propagator.effort += len(s.trail)
	return s.overspent(s.filledFrom(r)) == nil
}

// filledFrom returns the assignment that has the trail, and otherwise the values of row r.
func (s *search) filledFrom(r int) (holds func(sat.Lit) bool) {
	values := s.rows[r]
	return func(l sat.Lit) bool { return s.value[l] == isTrue || (s.value[l] == unassigned && values.has(l)) }
}

// economise gives up a term of a budget that the repair of row r would break: the one that loses least for what it
// saves. It reports whether the trail has grown.
func (s *search) economise(r int) bool {
	a := s.overspent(s.filledFrom(r))
	if a == nil {
		return false
	}
	excess := a.spentBy(s.filledFrom(r)) - a.limit
	best := none
	least := math.Inf(1)
	for _, t := range a.terms {
		if s.value[t.literal] != unassigned || !s.rows[r].has(t.literal) {
			continue
		}
		loss := s.lossOf(r, []sat.Lit{t.literal.Not()})
		if perWeight := (float64(loss) + s.random.Float64()) / float64(min(t.weight, excess)); perWeight < least {
			best = t.literal
			least = perWeight
		}
	}
	return best != none && (s.assume(best.Not()) || s.assume(best))
}

// mendAll mends the clauses of a trie that are false under the trail, filled up from row r. A later change
// to one of their literals makes repair look at them again.
func (s *search) mendAll(trie []occurrence, r int) bool {
	holds := s.filledFrom(r)
	for n := 0; n < len(trie); {
		node := trie[n]
		n++
		s.propagator.effort++
		if node.literal != none {
			if holds(node.literal) {
				n = int(node.next)
			}
			continue
		}
		clause := s.formula.Clause(int(node.next))
		s.propagator.effort += len(clause) / 2
		if slices.ContainsFunc(clause, holds) {
			continue
		}
		if !s.mend(clause, r) {
			return false
		}
		if len(trie) > largeTrie {
			n = 0 // the new literals may answer for much of the trie
		}
	}
	return true
}

// mend assumes a literal of the clause: of a few, the one whose consequences lose least in row r.
func (s *search) mend(clause []sat.Lit, r int) bool {
	best := none
	least := int64(math.MaxInt64)
	mark := len(s.trail)
	offset := s.random.IntN(len(clause))
	tried := 0
	for n := 0; n < len(clause) && tried < literalsTried; n++ {
		l := clause[(n+offset)%len(clause)]
		if !s.assume(l) {
			continue
		}
		tried++
		loss := s.lossOf(r, s.trail[mark:])
		if loss == 0 {
			return true
		}
		s.undo(mark)
		if loss < least {
			best = l
			least = loss
		}
	}
	return best != none && s.assume(best)
}

// solveNear has the solver repair row r so that it has the literals, keeping first what would lose anything.
// It fails only if ctx ends, or a budget is in the way.
func (s *search) solveNear(ctx context.Context, literals []sat.Lit, r int) bool {
	if s.solver == nil {
		s.solver = sat.NewSolver(s.formula)
	}
	values := s.rows[r]
	var wishes []sat.Lit
	for v := range s.required.variables {
		if s.loss[v*len(s.rows)+r] > 0 {
			wishes = append(wishes, values.literal(v))
		}
	}
	for v := range s.formula.Vars {
		wishes = append(wishes, values.literal(v))
	}
	const effortPerVariable = 20
	s.propagator.effort += effortPerVariable*s.formula.Vars + s.formula.Size()
	var found bool
	_ = halt.Try(func() { // only the end of ctx abandons this
		if len(s.budgets) > 0 {
			found = s.solveWithinBudgets(ctx, s.solver, literals, wishes)
		} else {
			s.solver.Prefer(wishes...)
			found = halt.Must(s.solver.Solve(ctx, literals...))
		}
	})
	s.flips = s.flips[:0]
	for v := range s.formula.Vars {
		if l := values.literal(v).Not(); s.solver.Value(l) {
			s.flips = append(s.flips, l)
		}
	}
	return found
}
