package twise

import (
	"context"
	"iter"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/sat"
)

// A reduction is a formula without its constant variables, and with one variable for each class of equal
// ones. Its solutions correspond one to one to those of the original.
type reduction struct {
	formula *sat.CNF
	// budgets hold besides the formula. adders says the same in clauses, with further variables.
	budgets []budget
	adders  *sat.CNF
	// shown is the number of variables that stand for a feature to be covered. They come first.
	shown int
	// features says for each of those how many features it stands for.
	features []int64
	// merged holds those that stand for more than one.
	merged bitset
	// constants is the number of features to be covered that have one value in all solutions.
	constants int64

	image []sat.Var // by original variable: the one that stands for it, or alwaysTrue or alwaysFalse
}

const (
	alwaysTrue sat.Var = -1 - iota
	alwaysFalse
	unmapped
)

// reduce requires that f has a solution, and that no variable is shown twice. The variables of the sums' adders get no
// values of their own: they are false, as they are in the formula without those sums.
func reduce(ctx context.Context, f *sat.CNF, shown []sat.Var, sums ...count.Cardinality) *reduction {
	r := &reduction{formula: &sat.CNF{}, image: slices.Repeat([]sat.Var{unmapped}, f.Vars)}
	inAdders := count.OwnVariables(f, sums)
	constants, classOf := constantsAndClasses(ctx, f, inAdders)
	for _, l := range constants {
		r.image[l.Var()] = alwaysFalse
		if l.Positive() {
			r.image[l.Var()] = alwaysTrue
		}
	}
	for _, v := range shown {
		r.mapClass(classOf[v])
	}
	r.shown = r.formula.Vars
	for v, class := range classOf {
		if !inAdders[v] {
			r.mapClass(class)
		}
	}
	r.features = make([]int64, r.shown)
	for _, v := range shown {
		if r.image[v] < 0 {
			r.constants++
		} else {
			r.features[r.image[v]]++
		}
	}
	r.merged = newBitset(r.shown)
	for v, features := range r.features {
		if features > 1 {
			r.merged.add(v)
		}
	}
	if len(sums) > 0 {
		r.mapSums(f, sums, inAdders)
		f = count.WithoutClausesOf(f, sums)
	}
	r.mapClauses(f.Clauses(), r.formula)
	return r
}

// constantsAndClasses returns the literals of every solution, and by variable those that are equal to it. It leaves out
// the ignored variables.
func constantsAndClasses(ctx context.Context, f *sat.CNF, ignored []bool) (constants []sat.Lit, classOf [][]sat.Var) {
	f, original := movedToEnd(f, ignored)
	solver := sat.NewSolver(f)
	for _, l := range halt.Must(sat.Backbone(ctx, f, len(original))) {
		solver.Add(l)
		constants = append(constants, original[l.Var()].Is(l.Positive()))
	}
	if len(original) < f.Vars {
		solver = analysis.Indifferent{Solver: solver}
	}
	classOf = make([][]sat.Var, f.Vars)
	for _, class := range halt.Must(sat.Classes(ctx, solver, len(original))) {
		for n, v := range class {
			class[n] = original[v]
			classOf[original[v]] = class
		}
	}
	return constants, classOf
}

// mapClass gives a class of equal variables a new variable, unless it has an image already.
func (r *reduction) mapClass(class []sat.Var) {
	if r.image[class[0]] != unmapped {
		return
	}
	image := r.formula.NewVar()
	for _, v := range class {
		r.image[v] = image
	}
}

// mapClauses adds the image of each clause that can be false. In the reduced formula none has fewer than two literals,
// since no variable of it is constant.
func (r *reduction) mapClauses(clauses iter.Seq[[]sat.Lit], to *sat.CNF) {
	var mapped []sat.Lit
	binaries := map[[2]sat.Lit]bool{}
	for clause := range clauses {
		mapped = mapped[:0]
		satisfied := false
		for _, l := range clause {
			if image := r.image[l.Var()]; image >= 0 {
				mapped = append(mapped, image.Is(l.Positive()))
			} else if (image == alwaysTrue) == l.Positive() {
				satisfied = true
			}
		}
		slices.Sort(mapped)
		mapped = slices.Compact(mapped)
		if satisfied || isTautology(mapped) {
			continue
		}
		if len(mapped) == 2 {
			if binaries[[2]sat.Lit(mapped)] {
				continue
			}
			binaries[[2]sat.Lit(mapped)] = true
		}
		to.Add(mapped...)
	}
}

func isTautology(sorted []sat.Lit) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1].Not() {
			return true
		}
	}
	return false
}

// rowOf returns the row for a solution of the original formula.
func (r *reduction) rowOf(solution []bool) row {
	values := newBitset(r.formula.Vars)
	for v, image := range r.image {
		if image >= 0 && solution[v] {
			values.add(int(image))
		}
	}
	return row(values)
}

// value returns the value of an original variable in the solution that a row stands for.
func (r *reduction) value(values row, v sat.Var) bool {
	if image := r.image[v]; image >= 0 {
		return bitset(values).has(int(image))
	}
	return r.image[v] == alwaysTrue
}
