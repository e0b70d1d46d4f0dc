package eliminate

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Most of a model has no bearing on a few of its features. Take any solution, and fix hidden variables as it has them.
// If that satisfies every clause which has a fixed variable, no selection is lost, since any solution can take over
// those values: they are an autarky (Monien and Speckenmeyer, 1985). Nor is one lost by fixing a variable that has the
// same value in all solutions.
//
// So all hidden variables start out fixed. A clause that no fixed variable satisfies releases its own, but for the
// constant ones, until nothing changes. What has been released is the cone of the kept variables.
//
// Say that only Camera is kept, in a solution without optional features. The clause "Camera needs Media" is satisfied
// only by the lack of Camera, so it releases Media, and "Media needs Camera or Music" then Music. "Stylus needs Touch"
// is satisfied by the lack of Stylus, and goes.

// coneOf returns clauses with the same selections of the kept variables as f. Without any, it is the empty clause.
func coneOf(ctx context.Context, f *sat.CNF, kept []bool) *sat.CNF {
	cone := &sat.CNF{Vars: f.Vars}
	solver := sat.NewSolver(f)
	if !halt.Must(solver.Solve(ctx)) {
		cone.Add()
		return cone
	}
	r := newReleaser(f, solver.Value)
	for _, l := range halt.Must(sat.Backbone(ctx, f, f.Vars)) {
		r.constant[l.Var()] = true
		if kept[l.Var()] {
			cone.Add(l)
		}
	}
	for v := range sat.Var(f.Vars) {
		if kept[v] {
			r.release(v)
		}
	}
	next := 0
	for next < len(r.unsatisfied) { // which grows meanwhile
		for _, l := range f.Clause(r.unsatisfied[next]) {
			r.release(l.Var())
		}
		next++
	}

	slices.Sort(r.unsatisfied)
	var rest []sat.Lit
	for _, i := range r.unsatisfied {
		rest = slices.DeleteFunc(append(rest[:0], f.Clause(i)...), func(l sat.Lit) bool { return r.constant[l.Var()] })
		cone.Add(rest...)
	}
	return cone
}

// A releaser keeps track of the clauses that fixed variables satisfy.
type releaser struct {
	constant    []bool  // by variable
	satisfies   [][]int // by variable: the clauses that it satisfies, until it is released
	satisfiers  []int32 // by clause: how many of its literals are fixed, and true
	unsatisfied []int   // the clauses without any
}

// newReleaser fixes every variable as in a solution of f.
func newReleaser(f *sat.CNF, solution func(sat.Lit) bool) *releaser {
	r := &releaser{
		constant:   make([]bool, f.Vars),
		satisfies:  make([][]int, f.Vars),
		satisfiers: make([]int32, f.Len()),
	}
	for i := range f.Len() {
		for _, l := range f.Clause(i) {
			if solution(l) {
				r.satisfies[l.Var()] = append(r.satisfies[l.Var()], i)
				r.satisfiers[i]++
			}
		}
	}
	return r
}

// release does nothing to a variable that is constant, or has been released.
func (r *releaser) release(v sat.Var) {
	if r.constant[v] {
		return
	}
	for _, i := range r.satisfies[v] {
		r.satisfiers[i]--
		if r.satisfiers[i] == 0 {
			r.unsatisfied = append(r.unsatisfied, i)
		}
	}
	r.satisfies[v] = nil
}
