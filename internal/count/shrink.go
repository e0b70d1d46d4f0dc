package count

import (
	"context"
	"errors"
	"slices"

	"spinal/sat"
)

// A model extracted from Kconfig has many variables that are constant, equal to another or defined by others,
// and many literals that say nothing. Few of them show in the clauses, but a solver finds them quickly, since
// most of its queries are answered by mending the latest solution (Korhonen and Järvisalo, 2023).

const (
	// maxStrengthened is the longest clause that is tried, which costs the square of its length.
	maxStrengthened = 200
	// strengthenEffort bounds one pass, in literals assumed.
	strengthenEffort = 2_000_000
	// multipliedOut is the number of literals for each variable from which most clauses are likely to be subsumed.
	// They then go first, which is ten times as quick as vivifying them. On other formulas that gains nothing.
	multipliedOut = 32
)

// shrink returns a smaller formula with the same count, in which defined variables may be eliminated. If ctx
// ends, it does less.
func shrink(ctx context.Context, f formula, eliminating bool) formula {
	return withBlocks(reduced(ctx, f, eliminating))
}

// reduced is the part of [shrink] that adds no variable.
func reduced(ctx context.Context, f formula, eliminating bool) formula {
	// Each round lets the elimination of a variable add growth clauses.
	rounds := func(growths ...int) {
		for _, growth := range growths {
			if ctx.Err() != nil {
				return
			}
			f = simplify(vivify(ctx, f), identity(f.vars))
			if eliminating {
				f = simplify(eliminate(ctx, f, growth))
			}
		}
	}
	if f.clauses.Size() > multipliedOut*f.vars {
		f = simplify(selfSubsume(ctx, f), identity(f.vars))
	}
	f = project(ctx, withoutEqual(ctx, withoutBackbone(ctx, f)))
	rounds(0, 0)
	f = simplify(strengthen(ctx, f), identity(f.vars))
	rounds(4, 16)
	f = simplify(vivify(ctx, f), identity(f.vars))
	return withGroups(f, minGroup)
}

// asCNF returns the clauses of f, and its groups as binary clauses.
func (f formula) asCNF() *sat.CNF {
	pairs := 0
	for group := range f.groups.Clauses() {
		pairs += len(group) * (len(group) - 1) / 2
	}
	cnf := f.clauses.Clone()
	cnf.Grow(pairs, 2*pairs)
	for group := range f.groups.Clauses() {
		exclusions(group, cnf.Add)
	}
	return cnf
}

// withoutBackbone fixes the literals that every solution has, and simplifies. If ctx ends, it fixes none.
func withoutBackbone(ctx context.Context, f formula) formula {
	backbone, err := sat.Backbone(ctx, f.asCNF(), f.vars)
	if errors.Is(err, sat.ErrNoSolution) {
		return f.contradiction()
	}
	return simplify(f, fixing(f.vars, backbone))
}

// withoutEqual keeps one of the variables that have the same value in every solution, and simplifies. If ctx
// ends, it keeps all.
func withoutEqual(ctx context.Context, f formula) formula {
	classes, err := sat.Classes(ctx, sat.NewSolver(f.asCNF()), f.vars)
	if err != nil {
		return f
	}
	equal := identity(f.vars)
	for _, class := range classes {
		for _, v := range class[1:] {
			equal.set(v.Is(true), image(class[0].Is(true)))
		}
	}
	return simplify(f, equal)
}

// strengthen returns an equivalent formula, in which a long clause lacks each literal without which f still
// implies it. If ctx ends, it does less.
func strengthen(ctx context.Context, f formula) formula {
	solver := sat.NewSolver(f.asCNF())
	effort := strengthenEffort
	var others []sat.Lit
	// needed reports whether some solution has no literal of the clause but the i'th.
	needed := func(clause []sat.Lit, i int) bool {
		others = others[:0]
		for k, l := range clause {
			if k != i {
				others = append(others, l.Not())
			}
		}
		effort -= len(others)
		satisfiable, err := solver.Solve(ctx, others...)
		return satisfiable || err != nil
	}

	out := &sat.CNF{Vars: f.vars}
	for clause := range f.clauses.Clauses() {
		if len(clause) > 2 && len(clause) <= maxStrengthened && effort > 0 && ctx.Err() == nil {
			clause = slices.Clone(clause)
			for i := len(clause) - 1; i >= 0; i-- {
				if !needed(clause, i) {
					clause = slices.Delete(clause, i, i+1)
				}
			}
		}
		out.Add(clause...)
	}
	f.clauses = out
	return f
}
