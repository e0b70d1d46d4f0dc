package bounds

import (
	"cmp"
	"context"
	"slices"

	"spinal/sat"
)

// A few hubs, such as MODULES and PCI in Linux, are in most tables. They take up the width of the mini-buckets, though
// nearly all solutions agree on them. So they are fixed several at a time, as the first variables of a cutset (Pearl,
// 1988). If a, b and c are their likely literals, the cubes are
//
//	¬a,   a ¬b,   a b ¬c,   a b c.
//
// The last has nearly all solutions, and is far narrower than the whole. Each of the others loses about a bit for each
// neighbour of its hub. If that is more than the bounds are apart, a rough bound is enough to put it aside.

const (
	// minHubs is how many hubs are fixed at first. A cube that already has more literals gets as many again.
	minHubs = 4
	// A hub has a neighbour for every bitsPerNeighbour by which the bounds are apart. They will be closer without it.
	bitsPerNeighbour = 3
)

// likelyHubs returns the likely literals of the hubs on which to divide a cube next, given its relaxation.
func (w *worker) likelyHubs(c *cube, core network, logOdds []float64) []sat.Lit {
	least := max(w.hubDegree, int(w.looseness()/bitsPerNeighbour))
	e := newElimination(core)
	degrees := make([]int, len(core.hidden))
	var hubs []sat.Lit
	for _, v := range core.vars {
		if degrees[v] = e.findNeighbours(v); degrees[v] >= least && !core.isHidden(v) {
			hubs = append(hubs, v.Is(logOdds[v] > 0))
		}
	}
	slices.SortStableFunc(hubs, func(a, b sat.Lit) int { return cmp.Compare(degrees[b.Var()], degrees[a.Var()]) })
	return hubs[:min(len(hubs), max(minHubs, len(c.literals)))]
}

// divideOnHubs replaces a cube by one for each of its hubs, and one that has them all. These share its network.
func (w *worker) divideOnHubs(ctx context.Context, c *cube) error {
	n, err := w.networkOf(ctx, c, w.keptWidth)
	if err != nil {
		return err
	}
	// That may have summed out a hub, which then cannot be fixed.
	hubs := slices.DeleteFunc(c.hubs, func(l sat.Lit) bool { return !slices.Contains(n.vars, l.Var()) })
	part := func(literals ...sat.Lit) *cube {
		return &cube{
			literals: slices.Concat(c.literals, literals),
			network:  n,
			unfixed:  literals,
			bytes:    n.bytes() / (len(hubs) + 1),
			width:    w.firstWidth,
		}
	}
	parts := []*cube{part(hubs...)}
	for i, l := range hubs {
		parts = append(parts, part(append(slices.Clone(hubs[:i]), l.Not())...))
	}
	return w.replace(ctx, c, parts)
}
