package count

import "spinal/sat"

// A formula is clauses, and groups of literals of which at most one is true. It stands for its number
// of solutions times 2^free, where those that differ only in hidden variables count as one. Every
// preprocessing technique keeps that number.
//
// After [rewrite], no clause or group has a variable twice. Only rewrite and [withGroups] accept a
// formula that has. No technique changes the formula that it is given, so the recipes can share one.
type formula struct {
	vars    int
	clauses *sat.CNF // its Vars equals vars
	groups  *sat.CNF
	free    uint      // how many shown variables were dropped because nothing constrains them
	hidden  hiddenSet // after a rewrite, nil if all are shown
	history *history
}

// contradiction returns what stands for f once that is known to have no solution.
func (f formula) contradiction() formula {
	none := formula{clauses: &sat.CNF{}, groups: &sat.CNF{}}
	none.clauses.Add()
	none.history = f.history.rewritten(identity(f.vars), make([]bool, f.vars))
	return none
}

// constraints returns the clauses and the groups, for what treats them alike.
func (f formula) constraints() [2]*sat.CNF { return [...]*sat.CNF{f.clauses, f.groups} }

// hasClauseUpTo reports whether some clause has at most length literals.
func (f formula) hasClauseUpTo(length int) bool {
	for clause := range f.clauses.Clauses() {
		if len(clause) <= length {
			return true
		}
	}
	return false
}

// exclusions calls add with the binary clauses that a group stands for.
func exclusions(group []sat.Lit, add func(...sat.Lit)) {
	pair := make([]sat.Lit, 2)
	for i, a := range group {
		for _, b := range group[:i] {
			pair[0] = a.Not()
			pair[1] = b.Not()
			add(pair...)
		}
	}
}

// implications returns the binary implication graph: for each literal, those that it implies through
// one binary clause.
func implications(clauses *sat.CNF) lists[sat.Lit] {
	graph := newLists[sat.Lit](2 * clauses.Vars)
	for clause := range clauses.Clauses() {
		if len(clause) == 2 {
			graph.expect(clause[0].Not())
			graph.expect(clause[1].Not())
		}
	}
	graph.allocate()
	for clause := range clauses.Clauses() {
		if len(clause) == 2 {
			graph.add(clause[0].Not(), clause[1])
			graph.add(clause[1].Not(), clause[0])
		}
	}
	return graph
}

// occurrences returns, for each literal, the indices of the constraints that have it.
func occurrences(vars int, constraints *sat.CNF) lists[int32] {
	occurs := newLists[int32](2 * vars)
	for _, l := range constraints.Literals() {
		occurs.expect(l)
	}
	occurs.allocate()
	for i := range constraints.Len() {
		for _, l := range constraints.Clause(i) {
			occurs.add(l, int32(i))
		}
	}
	return occurs
}
