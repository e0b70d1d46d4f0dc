package sets

import (
	"context"
	"slices"

	"spinal/internal/count"
	"spinal/sat"
)

// Each set gets its bounds by itself, with whatever time it has. So a subset can come out with a greater upper bound
// than a set that includes it, though that one holds for it too.

// Reconcile tightens bounds on the counts of sets, none of which is the zero Bounds. Afterwards neither bound of a
// set is greater than that of one which includes it, among the valid products of their space.
//
// Once ctx has ended, that is still so for the set of all products, but other pairs may be left as they are.
func Reconcile(ctx context.Context, bounds map[*Products]count.Bounds) {
	spaces := map[*counter][]*Products{}
	for p := range bounds {
		spaces[p.counter] = append(spaces[p.counter], p)
	}
	isInexact := func(p *Products) bool { return bounds[p].Exact() == nil }
	for _, sets := range spaces {
		if !slices.ContainsFunc(sets, isInexact) {
			continue
		}
		// One pass is enough, since a subset of a subset meets the whole as well.
		in := inclusions{sets: sets}
		for _, part := range sets {
			for _, whole := range sets {
				if canTighten(bounds[part], bounds[whole]) && in.holds(ctx, part, whole) {
					both := count.Bounds{AtLeast: bounds[part].AtLeast, AtMost: bounds[whole].AtMost}
					bounds[part] = bounds[part].Intersect(both)
					bounds[whole] = bounds[whole].Intersect(both)
				}
			}
		}
	}
}

// canTighten reports whether the first count may be the smaller, and knowing that would improve a bound.
func canTighten(part, whole count.Bounds) bool {
	return part.AtLeast.Cmp(whole.AtMost) <= 0 &&
		(part.AtMost.Cmp(whole.AtMost) > 0 || part.AtLeast.Cmp(whole.AtLeast) > 0)
}

// inclusions tells which of some sets of one space include which.
type inclusions struct {
	sets []*Products

	// These are made for the first question that needs them.
	solver          sat.Solver
	inside, outside map[*Products]sat.Lit
	solved          bool // the solver's values are those of a valid product
}

// holds reports whether whole is known to have every valid product of part.
func (in *inclusions) holds(ctx context.Context, part, whole *Products) bool {
	if whole.root == toAll {
		return true
	}
	if ctx.Err() != nil || in.solved && part.has(in.solver.Value) && !whole.has(in.solver.Value) {
		return false
	}
	if in.solver == nil {
		in.load()
	}
	found, err := in.solver.Solve(ctx, in.inside[part], in.outside[whole])
	in.solved = in.solved || found
	return !found && err == nil
}

func (in *inclusions) load() {
	f := in.sets[0].counter.Clauses.Clone()
	in.inside = map[*Products]sat.Lit{}
	in.outside = map[*Products]sat.Lit{}
	for _, p := range in.sets {
		in.inside[p] = p.addPaths(f, toAll)
		in.outside[p] = p.addPaths(f, toEmpty)
	}
	in.solver = sat.NewSolver(f)
}

// has reports whether the set has the product with the given values.
func (p *Products) has(value func(sat.Lit) bool) bool {
	at := p.root
	for !at.isEnd() {
		n := p.nodes[at]
		at = n.next[0]
		if value(n.feature) {
			at = n.next[1]
		}
	}
	return at == toAll
}
