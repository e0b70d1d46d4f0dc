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

// enumerate replaces each component that takes no more proposals than queries allows.
func enumerate(ctx context.Context, f *sat.CNF, kept []bool, queries int) *sat.CNF {
	finished, parts := components(f, kept)
	var unfinished []*sat.CNF
	for _, part := range parts {
		if !newEnumerator(ctx, finished, part, kept).run(queries) {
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
	kept     []bool
	border   []sat.Var // the kept variables of the component
	touching *sat.CNF  // the clauses of the component that have one of them
	proposer sat.Solver
	extender sat.Solver
	// breaks has, by touching clause, a literal of the proposer that makes its kept literals false.
	breaks map[int]sat.Lit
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
		ctx:      ctx,
		finished: finished,
		touching: touching,
		kept:     kept,
		border:   slices.Compact(border),
		proposer: sat.NewSolver(finished),
		extender: sat.NewSolver(part),
		breaks:   map[int]sat.Lit{},
	}
}

// run reports whether every solution of the finished clauses extends to the component, after no more proposals
// than queries allows.
func (e *enumerator) run(queries int) bool {
	selection := make([]sat.Lit, len(e.border))
	for range queries {
		if !halt.Must(e.proposer.Solve(e.ctx)) {
			return true
		}
		for i, v := range e.border {
			selection[i] = v.Is(e.proposer.Value(v.Is(true)))
		}
		core, impossible, err := sat.MinimalCore(e.ctx, e.extender, nil, selection)
		halt.Check(err)
		if !impossible {
			e.excludeExtended()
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

// excludeExtended has the proposer break a clause that the extender's hidden values do not satisfy.
func (e *enumerator) excludeExtended() {
	satisfies := func(l sat.Lit) bool { return !e.kept[l.Var()] && e.extender.Value(l) }
	var some []sat.Lit
	for i := range e.touching.Len() {
		if !slices.ContainsFunc(e.touching.Clause(i), satisfies) {
			some = append(some, e.breaking(i))
		}
	}
	e.proposer.Add(some...)
}

// breaking returns a literal of the proposer that makes the kept literals of a clause false.
func (e *enumerator) breaking(i int) sat.Lit {
	if l, ok := e.breaks[i]; ok {
		return l
	}
	var negated []sat.Lit
	for _, l := range e.touching.Clause(i) {
		if e.kept[l.Var()] {
			negated = append(negated, l.Not())
		}
	}
	all := negated[0]
	if len(negated) > 1 {
		all = e.proposer.NewVar().Is(true)
		for _, l := range negated {
			e.proposer.Add(all.Not(), l)
		}
	}
	e.breaks[i] = all
	return all
}
