// Package eliminate removes variables from a formula, and keeps the solutions over the others.
//
// Resolution removes one variable at a time (Davis and Putnam, 1960), the cheapest first, and what
// the resolvents make redundant is dropped (Krieter et al., SPLC 2016). That blows up on variables
// that are in many clauses, though the result may be small. So a solver lists the clauses that such
// variables give rise to. Neither way is always the quicker, so they take turns with growing budgets.
// Where few variables are kept, few.go has a shorter way.
//
// At the end of its context, everything here abandons the work as package halt describes.
package eliminate

import (
	"context"
	"errors"

	"spinal/engine/internal/features/entail"
	"spinal/engine/internal/halt"
	"spinal/sat"
)

const (
	// budgetGrowth is what the budget is multiplied by when a round has removed few variables.
	budgetGrowth = 4
	// fewInverse says what is few: less than 1/fewInverse of those that were left.
	fewInverse = 8
	// enumerationBudget is the budget from which the solver takes its turn. Below it, resolution is cheap.
	enumerationBudget = 256
)

// Project returns clauses over the kept variables, with the numbers that they have in f, whose
// solutions are just those that extend to one of f. If there are none, it is the empty clause.
func Project(ctx context.Context, f *sat.CNF, kept []bool) *sat.CNF {
	f, done := Quickly(ctx, f, kept)
	if done {
		return f
	}
	return project(ctx, f, kept, func(budget int) (growth, queries int) {
		if budget < enumerationBudget {
			return budget, 0
		}
		return budget, budget
	})
}

// A schedule shares out the budget of a round: how many clauses one variable's resolvents may add,
// and how often the solver may be asked about one component.
type schedule func(budget int) (growth, queries int)

func project(ctx context.Context, f *sat.CNF, kept []bool, share schedule) *sat.CNF {
	f, ok := withBackbone(ctx, f)
	if !ok {
		return f
	}
	left := countHidden(f, kept)
	all := left
	for budget := 1; left > 0; {
		halt.Progress(ctx, "slicing", float64(all-left)/float64(all))
		growth, queries := share(budget)
		if queries > 0 {
			f = enumerate(ctx, f, kept, queries, plain)
		}
		r := newResolver(ctx, f, kept)
		r.eliminateCheap(growth)
		f = entail.Pruned(ctx, r.formula())
		before := left
		left = countHidden(f, kept)
		if (before-left)*fewInverse < before {
			budget *= budgetGrowth
		}
	}
	return f
}

// withBackbone returns f after a unit for each variable that has one value in all solutions. If there
// are none, it returns the empty clause and false.
func withBackbone(ctx context.Context, f *sat.CNF) (*sat.CNF, bool) {
	result := &sat.CNF{Vars: f.Vars}
	backbone, err := sat.Backbone(ctx, f, f.Vars)
	if errors.Is(err, sat.ErrNoSolution) {
		result.Add()
		return result, false
	}
	halt.Check(err)
	for _, l := range backbone {
		result.Add(l)
	}
	for clause := range f.Clauses() {
		result.Add(clause...)
	}
	return result, true
}

// countHidden returns how many variables are in a clause and are not kept.
func countHidden(f *sat.CNF, kept []bool) int {
	seen := make([]bool, f.Vars)
	n := 0
	for _, l := range f.Literals() {
		if !kept[l.Var()] && !seen[l.Var()] {
			seen[l.Var()] = true
			n++
		}
	}
	return n
}

// hiddenIn returns a variable of the clause that is not kept, if there is one.
func hiddenIn(clause []sat.Lit, kept []bool) (sat.Var, bool) {
	for _, l := range clause {
		if !kept[l.Var()] {
			return l.Var(), true
		}
	}
	return 0, false
}
