package twise

import (
	"slices"

	"spinal/internal/count"
	"spinal/sat"
)

// The clauses of a sum are kept apart from the reduced formula, for the reason that budget.go gives.

// movedToEnd renumbers a formula so that the marked variables come last. It also returns the old numbers of the others.
func movedToEnd(f *sat.CNF, marked []bool) (_ *sat.CNF, original []sat.Var) {
	var last []sat.Var
	for v := range sat.Var(f.Vars) {
		if marked[v] {
			last = append(last, v)
		} else {
			original = append(original, v)
		}
	}
	if len(last) == 0 {
		return f, original
	}
	renumbering := &reduction{image: make([]sat.Var, f.Vars)}
	for n, v := range slices.Concat(original, last) {
		renumbering.image[v] = sat.Var(n)
	}
	moved := &sat.CNF{Vars: f.Vars}
	renumbering.mapClauses(f.Clauses(), moved)
	return moved, original
}

// mapSums makes the budgets and the adders. The variables that only those have are false afterwards.
func (r *reduction) mapSums(f *sat.CNF, sums []count.Cardinality, inAdders []bool) {
	r.adders = &sat.CNF{Vars: r.formula.Vars}
	for v, isOwn := range inAdders {
		if isOwn {
			r.image[v] = r.adders.NewVar()
		}
	}
	clauses := slices.Collect(f.Clauses())
	for _, sum := range sums {
		r.budgets = append(r.budgets, r.budgetsOf(sum)...)
		r.mapClauses(slices.Values(clauses[sum.First:sum.End]), r.adders)
	}
	for v, isOwn := range inAdders {
		if isOwn {
			r.image[v] = alwaysFalse
		}
	}
}

// withAdders returns a formula over the reduced variables together with the clauses of the budgets.
func (r *reduction) withAdders(f *sat.CNF) *sat.CNF {
	if len(r.budgets) == 0 {
		return f
	}
	whole := &sat.CNF{Vars: r.adders.Vars}
	for _, part := range []*sat.CNF{f, r.adders} {
		for clause := range part.Clauses() {
			whole.Add(clause...)
		}
	}
	return whole
}
