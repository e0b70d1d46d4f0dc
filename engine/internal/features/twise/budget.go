package twise

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/sat"
)

// In clauses, a bound on a sum is a tree of adders, through which propagation sees nothing until nearly all the
// addends have values. A greedy row would overspend without noticing, and the solver would then have to work out a
// knapsack to say which of its decisions can stay. So rows know nothing of adders. Propagation keeps count of what is
// spent instead, and only the question whether an interaction has any solution at all is left to the adders.

// A budget says that the true literals of its terms weigh at most a limit.
type budget struct {
	terms []term // of different variables, the heaviest first
	limit int
}

type term struct {
	literal sat.Lit
	weight  int // positive
}

// budgetsOf returns the two sides of a sum over the reduced variables, but not one that always holds.
func (r *reduction) budgetsOf(sum count.Cardinality) (budgets []budget) {
	constant := 0
	weights := map[sat.Var]int{} // what a variable adds by being true
	for n, l := range sum.Literals {
		weight := sum.Weights[n]
		if !l.Positive() { // 3·¬a is 3 - 3·a
			constant += weight
			weight = -weight
		}
		if image := r.image[l.Var()]; image >= 0 {
			weights[image] += weight
		} else if image == alwaysTrue {
			constant += weight
		}
	}
	for _, b := range []budget{newBudget(weights, 1, sum.Most-constant), newBudget(weights, -1, constant-sum.Least)} {
		if b.spentBy(func(sat.Lit) bool { return true }) > b.limit {
			budgets = append(budgets, b)
		}
	}
	return budgets
}

// newBudget says that sign times the weights of the true variables is at most the limit.
func newBudget(weights map[sat.Var]int, sign, limit int) budget {
	b := budget{limit: limit}
	for _, v := range slices.Sorted(maps.Keys(weights)) {
		if weight := sign * weights[v]; weight > 0 {
			b.terms = append(b.terms, term{v.Is(true), weight})
		} else if weight < 0 {
			b.terms = append(b.terms, term{v.Is(false), -weight})
			b.limit -= weight
		}
	}
	slices.SortStableFunc(b.terms, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
	return b
}

func (b budget) spentBy(holds func(sat.Lit) bool) (spent int) {
	for _, t := range b.terms {
		if holds(t.literal) {
			spent += t.weight
		}
	}
	return spent
}

// An account is a budget with what a propagator's trail has left of it.
type account struct {
	budget
	left int
}

// A charge is what a literal takes from an account.
type charge struct {
	account *account
	weight  int
}

// keepTo has propagation keep to the budgets. It requires an empty trail, and that no term alone is over its limit.
func (p *propagator) keepTo(budgets []budget) *propagator {
	if len(budgets) == 0 {
		return p
	}
	p.charges = make([][]charge, len(p.value))
	for _, b := range budgets {
		a := &account{b, b.limit}
		p.accounts = append(p.accounts, a)
		for _, t := range b.terms {
			p.charges[t.literal] = append(p.charges[t.literal], charge{a, t.weight})
		}
	}
	return p
}

// spend charges a literal of the trail to its accounts, and makes false what they can no longer afford.
func (p *propagator) spend(l sat.Lit) (consistent bool) {
	consistent = true
	for _, c := range p.charges[l] {
		a := c.account
		a.left -= c.weight
		consistent = consistent && a.left >= 0
		for n := 0; consistent && n < len(a.terms) && a.terms[n].weight > a.left; n++ {
			p.effort++
			if dear := a.terms[n].literal; p.value[dear] == unassigned {
				p.assign(dear.Not())
			}
		}
	}
	return consistent
}

// refund takes back what spend has charged for the literals.
func (p *propagator) refund(literals []sat.Lit) {
	for _, l := range literals {
		for _, c := range p.charges[l] {
			c.account.left += c.weight
		}
	}
}

// solveWithinBudgets has a solver that knows only the clauses look for a solution that keeps the budgets too. It has
// the literals, and many of the first wishes. The rest is made cheap, and while that is still too dear, more of the
// wishes are given up. So it may miss a solution. It requires an empty trail, and leaves one.
func (p *propagator) solveWithinBudgets(ctx context.Context, solver sat.Solver, literals, wishes []sat.Lit) bool {
	const firstShareGivenUp = 32
	for givenUp := 0; ; givenUp = min(len(wishes), max(2*givenUp, 1+len(wishes)/firstShareGivenUp)) {
		p.assume(literals...)
		for _, l := range wishes[:len(wishes)-givenUp] {
			p.assume(l)
		}
		solver.Prefer(p.trail...)
		p.preferSavings(solver)
		p.undo(0)
		if !halt.Must(solver.Solve(ctx, literals...)) {
			return false
		}
		if p.overspent(solver.Value) == nil {
			return true
		}
		if givenUp == len(wishes) {
			return false
		}
	}
}

// preferSavings asks for the dearest terms to be false, in the budgets that the trail leaves in doubt.
func (p *propagator) preferSavings(solver sat.Solver) {
	for _, a := range p.accounts {
		if a.spentBy(func(l sat.Lit) bool { return !p.refutes(l) }) > a.limit {
			for _, t := range a.terms {
				solver.Prefer(t.literal.Not())
			}
		}
	}
}

// overspent returns an account whose budget an assignment breaks, or nil.
func (p *propagator) overspent(holds func(sat.Lit) bool) *account {
	for _, a := range p.accounts {
		p.effort += len(a.terms)
		if a.spentBy(holds) > a.limit {
			return a
		}
	}
	return nil
}
