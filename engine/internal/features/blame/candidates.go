package blame

// An interaction is in no passing product exactly if it has, for each of those, a literal which that one lacks. So the
// candidates for a failure are the minimal hitting sets of its differences from the passing products, as diagnoses are
// those of conflicts in Reiter's theory of diagnosis.
//
// Say a,b,c,d has failed, and a,b,!c,!d and !a,b,c,d have passed. The differences are {c,d} and {a}, so the candidates
// are a & c and a & d.
//
// They are found by branching on the smallest difference that is not yet hit. A literal whose branch is over is left
// out of the later ones, so that no set comes twice. The last literal must hit all that is left, which takes an
// intersection and no branching. Nothing is stored, since BusyBox has millions of candidates after a sample.

import (
	"context"
	"iter"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A query asks for the interactions that none of some products has, though each of their parts is in one.
type query struct {
	// among has the literals to make them of, and size is how many each has.
	among literalSet
	size  int
	// absentFrom lists the products.
	absentFrom []literalSet
	// admits, if set, can rule out an interaction together with all that extend it.
	admits func(Interaction) bool
}

// interactions yields each answer once. It is valid until the next, and its literals are in no particular order.
func (q query) interactions(ctx context.Context) iter.Seq[Interaction] {
	return func(yield func(Interaction) bool) {
		switch {
		case q.size == 0 && len(q.absentFrom) == 0:
			yield(Interaction{})
		case q.size > 0 && len(q.absentFrom) > 0:
			w := walk{query: q, ctx: ctx, yield: yield, last: slices.Clone(q.among)}
			w.extend(make(Interaction, 0, q.size), q.among, q.absentFrom)
		}
	}
}

// A walk is a query that is being answered.
type walk struct {
	query
	ctx   context.Context
	yield func(Interaction) bool
	// last is room for the choices of the last literal.
	last literalSet
}

// extend yields the answers that add allowed literals to a part, and reports whether more are wanted. It is given the
// products that have the part, of which there is one at least.
func (w *walk) extend(part Interaction, allowed literalSet, products []literalSet) bool {
	if len(part) == w.size-1 {
		return w.finish(part, allowed, products)
	}
	halt.Poll(w.ctx)
	allowed = allowed.inSome(products) // any other literal would end the interaction too soon
	difference := slices.Clone(allowed)
	difference.subtract(nearest(products, allowed))
	var left []literalSet
	for l := range difference.all() {
		allowed.remove(l)
		longer := append(part, l)
		if !w.isAdmitted(longer) {
			continue
		}
		left = left[:0]
		for _, product := range products {
			if product.has(l) {
				left = append(left, product)
			}
		}
		if !w.extend(longer, allowed, left) {
			return false
		}
	}
	return true
}

// finish is extend for a part that lacks one literal.
func (w *walk) finish(part Interaction, allowed literalSet, products []literalSet) bool {
	copy(w.last, allowed)
	for _, l := range part {
		w.last.remove(l.Not())
	}
	for _, product := range products {
		if !w.last.subtract(product) {
			return true
		}
	}
	for l := range w.last.all() {
		whole := append(part, l)
		if w.isAdmitted(whole) && w.isMinimal(whole) && !w.yield(whole) {
			return false
		}
	}
	return true
}

func (w *walk) isAdmitted(i Interaction) bool { return w.admits == nil || w.admits(i) }

// isMinimal reports whether some product has the interaction but for one literal, whichever that is.
func (w *walk) isMinimal(i Interaction) bool {
	for _, spared := range i[:len(i)-1] { // some product has all before the last
		if !slices.ContainsFunc(w.absentFrom, func(product literalSet) bool { return hasAllBut(product, i, spared) }) {
			return false
		}
	}
	return true
}

func hasAllBut(product literalSet, i Interaction, spared sat.Lit) bool {
	for _, l := range i {
		if l != spared && !product.has(l) {
			return false
		}
	}
	return true
}

// nearest returns the product that lacks the fewest of some literals.
func nearest(products []literalSet, literals literalSet) literalSet {
	best := products[0]
	fewest := literals.countWithout(best)
	for _, product := range products[1:] {
		if n := literals.countWithout(product); n < fewest {
			best = product
			fewest = n
		}
	}
	return best
}
