package eliminate

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// The clauses with hidden variables fall into components that share none, and each is replaced by
// itself. One solver proposes a selection of the kept variables, and another tries to extend it to
// the component. If it cannot, a minimal core of the selection gives a clause. If it can, the same
// hidden values serve every selection that satisfies what they leave of the component, and none of
// those is proposed again. When nothing is left to propose, the clauses say all that the component does.

// A strategy says how much work goes into each proposal.
type strategy uint8

const (
	plain    strategy = iota // once resolution has removed the variables that are cheap
	widening                 // before that: see widen.go
)

// enumerate replaces each component that takes no more proposals than queries allows.
func enumerate(ctx context.Context, f *sat.CNF, kept []bool, queries int, way strategy) *sat.CNF {
	finished, parts := components(f, kept)
	var unfinished []*sat.CNF
	for _, part := range parts {
		if !newEnumerator(ctx, finished, part, kept).run(queries, way) {
			unfinished = append(unfinished, part)
		}
	}
	for _, part := range unfinished {
		for clause := range part.Clauses() {
			finished.Add(clause...)
		}
	}
	return finished
}

// components returns the clauses without hidden variables, and the others by component.
func components(f *sat.CNF, kept []bool) (finished *sat.CNF, parts []*sat.CNF) {
	leaders := make([]sat.Var, f.Vars)
	for v := range leaders {
		leaders[v] = sat.Var(v)
	}
	leader := func(v sat.Var) sat.Var {
		for leaders[v] != v {
			leaders[v] = leaders[leaders[v]]
			v = leaders[v]
		}
		return v
	}
	for clause := range f.Clauses() {
		first, _ := hiddenIn(clause, kept)
		for _, l := range clause {
			if !kept[l.Var()] {
				leaders[leader(l.Var())] = leader(first)
			}
		}
	}
	finished = &sat.CNF{Vars: f.Vars}
	byLeader := map[sat.Var]*sat.CNF{}
	for clause := range f.Clauses() {
		v, hidden := hiddenIn(clause, kept)
		if !hidden {
			finished.Add(clause...)
			continue
		}
		part := byLeader[leader(v)]
		if part == nil {
			part = &sat.CNF{Vars: f.Vars}
			byLeader[leader(v)] = part
			parts = append(parts, part)
		}
		part.Add(clause...)
	}
	return finished, parts
}

// An enumerator adds to the finished clauses what one component implies.
type enumerator struct {
	ctx      context.Context
	finished *sat.CNF
	part     *sat.CNF
	kept     []bool
	border   []sat.Var // the kept variables of the component
	touching *sat.CNF  // the clauses of the component that have one of them
	proposer sat.Solver
	extender sat.Solver
	// conjunctions has the literals of the proposer that imply two others.
	conjunctions map[[2]sat.Lit]sat.Lit
	follows      []bool // by variable: see widen.go
	solutions    int    // how many the extender has found
	widenedAt    int    // how many it had found when the followers were last removed
}

func newEnumerator(ctx context.Context, finished, part *sat.CNF, kept []bool) *enumerator {
	var border []sat.Var
	touching := &sat.CNF{Vars: part.Vars}
	for clause := range part.Clauses() {
		before := len(border)
		for _, l := range clause {
			if kept[l.Var()] {
				border = append(border, l.Var())
			}
		}
		if len(border) > before {
			touching.Add(clause...)
		}
	}
	slices.Sort(border)
	return &enumerator{
		ctx:          ctx,
		finished:     finished,
		part:         part,
		touching:     touching,
		kept:         kept,
		border:       slices.Compact(border),
		proposer:     sat.NewSolver(finished),
		extender:     sat.NewSolver(part),
		conjunctions: map[[2]sat.Lit]sat.Lit{},
		follows:      make([]bool, part.Vars),
	}
}

// run reports whether every solution of the finished clauses extends to the component, after no more proposals
// than queries allows.
func (e *enumerator) run(queries int, way strategy) bool {
	selection := make([]sat.Lit, len(e.border))
	for range queries {
		if way == widening {
			e.preferLarge()
		}
		if !halt.Must(e.proposer.Solve(e.ctx)) {
			return true
		}
		for i, v := range e.border {
			selection[i] = v.Is(e.proposer.Value(v.Is(true)))
		}
		core, impossible, err := sat.MinimalCore(e.ctx, e.extender, nil, selection)
		halt.Check(err)
		if !impossible {
			e.excludeExtended(way)
			continue
		}
		for i, l := range core {
			core[i] = l.Not()
		}
		e.finished.Add(core...)
		e.proposer.Add(core...)
	}
	return false
}

// excludeExtended keeps the proposer from the selections that the extender's solution accounts for.
func (e *enumerator) excludeExtended(way strategy) {
	if way == widening {
		e.noteFollowers()
		if e.isTimeToWiden() {
			e.breakOneOf(e.withoutFollowers())
			return
		}
	}
	e.breakOneOf(e.touching)
}

// breakOneOf has the proposer break a clause of f that the extender's hidden values do not satisfy.
func (e *enumerator) breakOneOf(f *sat.CNF) {
	satisfies := func(l sat.Lit) bool { return !e.kept[l.Var()] && e.extender.Value(l) }
	var some []sat.Lit
	for clause := range f.Clauses() {
		if !slices.ContainsFunc(clause, satisfies) {
			some = append(some, e.breaking(clause))
		}
	}
	e.proposer.Add(some...)
}

// breaking returns a literal of the proposer that makes the kept literals of a clause false. There must be one.
func (e *enumerator) breaking(clause []sat.Lit) sat.Lit {
	all := noLiteral
	for _, l := range clause {
		switch {
		case !e.kept[l.Var()]:
		case all == noLiteral:
			all = l.Not()
		default:
			all = e.both(all, l.Not())
		}
	}
	return all
}

const noLiteral sat.Lit = -1

// both returns a literal of the proposer that implies a and b.
func (e *enumerator) both(a, b sat.Lit) sat.Lit {
	l, ok := e.conjunctions[[2]sat.Lit{a, b}]
	if !ok {
		l = e.proposer.NewVar().Is(true)
		e.proposer.Add(l.Not(), a)
		e.proposer.Add(l.Not(), b)
		e.conjunctions[[2]sat.Lit{a, b}] = l
	}
	return l
}
