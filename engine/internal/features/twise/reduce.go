package twise

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A reduction is a formula without its constant variables, and with one variable for each class of equal
// ones. Its solutions correspond one to one to those of the original.
type reduction struct {
	formula *sat.CNF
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

// reduce requires that f has a solution, and that no variable is shown twice.
func reduce(ctx context.Context, f *sat.CNF, shown []sat.Var) *reduction {
	r := &reduction{formula: &sat.CNF{}, image: slices.Repeat([]sat.Var{unmapped}, f.Vars)}
	solver := sat.NewSolver(f)
	for _, l := range halt.Must(sat.Backbone(ctx, f, f.Vars)) {
		solver.Add(l)
		r.image[l.Var()] = alwaysFalse
		if l.Positive() {
			r.image[l.Var()] = alwaysTrue
		}
	}
	classOf := make([][]sat.Var, f.Vars)
	for _, class := range halt.Must(sat.Classes(ctx, solver, f.Vars)) {
		for _, v := range class {
			classOf[v] = class
		}
	}
	for _, v := range shown {
		r.mapClass(classOf[v])
	}
	r.shown = r.formula.Vars
	for _, class := range classOf {
		r.mapClass(class)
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
	r.mapClauses(f)
	return r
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

// mapClauses adds the image of each clause that can be false. None has fewer than two literals, since no
// variable of the reduced formula is constant.
func (r *reduction) mapClauses(f *sat.CNF) {
	var mapped []sat.Lit
	binaries := map[[2]sat.Lit]bool{}
	for clause := range f.Clauses() {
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
		r.formula.Add(mapped...)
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
