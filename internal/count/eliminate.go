package count

import (
	"context"
	"slices"

	"spinal/sat"
)

// A variable whose value follows from the others can be eliminated by resolution without changing the
// count (Lagniez, Lonca and Marquis, IJCAI 2016). Models exported from Kconfig and CDL are full of
// them. A variable is found to be defined if its clauses, without it, contradict each other.

const (
	// These bound the work on one variable: the pairs of clauses that are resolved, and their length.
	maxResolutions = 2000
	maxResolved    = 100
	// eliminateEffort bounds the clauses that one pass looks at.
	eliminateEffort = 100_000_000
)

// A clauseID is an index into the clauses of an eliminator.
type clauseID int32

type eliminator struct {
	clauses     [][]sat.Lit  // nil once removed
	occurs      [][]clauseID // by literal; may name removed clauses
	marked      []bool       // by literal; all false between calls
	local       []sat.Var    // by variable: its number in a definition, plus one; all 0 between calls
	hidden      hiddenSet
	definitions []definition // of the variables that try has eliminated
	growth      int          // how many clauses the elimination of one variable may add
	effort      int          // how many more clauses may be looked at
}

// newEliminator needs a formula without an empty clause, which may be nil and so look removed.
func newEliminator(f formula, growth int) *eliminator {
	e := &eliminator{
		occurs: make([][]clauseID, 2*f.vars),
		marked: make([]bool, 2*f.vars),
		local:  make([]sat.Var, f.vars),
		hidden: f.hidden,
		growth: growth,
		effort: eliminateEffort,
	}
	for clause := range f.clauses.Clauses() {
		e.add(clause)
	}
	return e
}

// remaining returns the clauses that have not been removed.
func (e *eliminator) remaining(vars int) *sat.CNF {
	clauses := &sat.CNF{Vars: vars}
	for _, clause := range e.clauses {
		if clause != nil {
			clauses.Add(clause...)
		}
	}
	return clauses
}

// eliminate returns f without the clauses of some defined variables, and a substitution that gives those
// variables an arbitrary value. The count is that of f only once it is applied: until then they look free.
// Each variable may add growth clauses. If ctx ends, it does less.
func eliminate(ctx context.Context, f formula, growth int) (formula, substitution) {
	gone := identity(f.vars)
	if f.hasClauseUpTo(0) {
		return f, gone
	}
	e := newEliminator(f, growth)
	for _, v := range e.candidates(f) {
		if e.effort <= 0 || ctx.Err() != nil {
			break
		}
		eliminated := e.try(ctx, v)
		if eliminated {
			gone.set(v.Is(true), alwaysTrue)
		}
	}
	f.clauses = e.remaining(f.vars)
	f.history = f.history.defining(e.definitions)
	return f, gone
}

// candidates returns the variables to try, those with the fewest resolutions first. The members of groups
// are left out, since resolution sees only the clauses.
func (e *eliminator) candidates(f formula) []sat.Var {
	grouped := make([]bool, f.vars)
	for _, l := range f.groups.Literals() {
		grouped[l.Var()] = true
	}
	vars := make([]sat.Var, 0, f.vars)
	for v := range sat.Var(f.vars) {
		if !grouped[v] {
			vars = append(vars, v)
		}
	}
	resolutions := func(v sat.Var) int { return len(e.occurs[v.Is(true)]) * len(e.occurs[v.Is(false)]) }
	slices.SortStableFunc(vars, func(a, b sat.Var) int { return resolutions(a) - resolutions(b) })
	return vars
}

func (e *eliminator) add(clause []sat.Lit) {
	for _, l := range clause {
		e.occurs[l] = append(e.occurs[l], clauseID(len(e.clauses)))
	}
	e.clauses = append(e.clauses, clause)
}

// live returns the clauses with l that have not been removed.
func (e *eliminator) live(l sat.Lit) []clauseID {
	e.occurs[l] = slices.DeleteFunc(e.occurs[l], func(id clauseID) bool { return e.clauses[id] == nil })
	return e.occurs[l]
}

// try eliminates v if shown variables define it and that adds few enough clauses.
func (e *eliminator) try(ctx context.Context, v sat.Var) bool {
	positive := e.live(v.Is(true))
	negative := e.live(v.Is(false))
	resolutions := len(positive) * len(negative)
	if resolutions == 0 || resolutions > maxResolutions {
		return false
	}
	all := slices.Concat(positive, negative)
	unfit := func(id clauseID) bool { return len(e.clauses[id]) > maxResolved || e.hidden.hasAny(e.clauses[id]) }
	if slices.ContainsFunc(all, unfit) || !e.defined(ctx, v, all) {
		return false
	}
	resolvents, ok := e.resolvents(v, positive, negative)
	if !ok {
		return false
	}
	e.define(v, positive)
	e.replace(all, resolvents)
	return true
}

// define notes that v is true exactly if one of the clauses that have it positive needs it.
func (e *eliminator) define(v sat.Var, positive []clauseID) {
	d := definition{variable: v}
	for _, id := range positive {
		d.unless.Add(slices.DeleteFunc(slices.Clone(e.clauses[id]), func(l sat.Lit) bool { return l.Var() == v })...)
	}
	e.definitions = append(e.definitions, d)
}

// resolvents returns the resolvents on v that no clause subsumes, or false if they are too many.
func (e *eliminator) resolvents(v sat.Var, positive, negative []clauseID) ([][]sat.Lit, bool) {
	var resolvents [][]sat.Lit
	for _, a := range positive {
		for _, b := range negative {
			resolvent, tautology := e.resolve(v, e.clauses[a], e.clauses[b])
			e.effort -= len(resolvent)
			if tautology || e.subsumed(resolvent) {
				continue
			}
			resolvents = append(resolvents, resolvent)
			if len(resolvents) > len(positive)+len(negative)+e.growth {
				return nil, false
			}
		}
	}
	return resolvents, true
}

// resolve returns the resolvent of a and b on v, which is not nil even if it is empty.
func (e *eliminator) resolve(v sat.Var, a, b []sat.Lit) (resolvent []sat.Lit, tautology bool) {
	resolvent = make([]sat.Lit, 0, len(a)+len(b)-2)
	for _, clause := range [...][]sat.Lit{a, b} {
		for _, l := range clause {
			if l.Var() == v || e.marked[l] {
				continue
			}
			tautology = tautology || e.marked[l.Not()]
			e.marked[l] = true
			resolvent = append(resolvent, l)
		}
	}
	e.mark(resolvent, false)
	return resolvent, tautology
}

func (e *eliminator) mark(literals []sat.Lit, to bool) {
	for _, l := range literals {
		e.marked[l] = to
	}
}

// defined reports whether the given clauses leave v at most one value, whatever the rest is. If ctx
// ends, it may wrongly report false, which is safe.
func (e *eliminator) defined(ctx context.Context, v sat.Var, clauses []clauseID) bool {
	if !e.mayContradict(v, clauses) {
		return false
	}
	satisfiable, err := sat.NewSolver(e.without(v, clauses)).Solve(ctx)
	return err == nil && !satisfiable
}

// without returns the given clauses without v, and with their variables numbered from 0.
func (e *eliminator) without(v sat.Var, clauses []clauseID) *sat.CNF {
	rest := &sat.CNF{}
	var seen []sat.Var
	var literals []sat.Lit
	for _, id := range clauses {
		literals = literals[:0]
		for _, l := range e.clauses[id] {
			u := l.Var()
			if u == v {
				continue
			}
			if e.local[u] == 0 {
				e.local[u] = rest.NewVar() + 1
				seen = append(seen, u)
			}
			literals = append(literals, (e.local[u] - 1).Is(l.Positive()))
		}
		rest.Add(literals...)
	}
	for _, u := range seen {
		e.local[u] = 0
	}
	return rest
}

// mayContradict is a quick test that saves most calls of the solver. If every clause has a pure literal
// other than v's, which is one whose negation is in none, then those literals satisfy them all.
func (e *eliminator) mayContradict(v sat.Var, clauses []clauseID) bool {
	for _, id := range clauses {
		e.mark(e.clauses[id], true)
	}
	pure := func(l sat.Lit) bool { return l.Var() != v && !e.marked[l.Not()] }
	may := slices.ContainsFunc(clauses, func(id clauseID) bool { return !slices.ContainsFunc(e.clauses[id], pure) })
	for _, id := range clauses {
		e.mark(e.clauses[id], false)
	}
	return may
}
