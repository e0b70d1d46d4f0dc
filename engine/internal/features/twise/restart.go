package twise

// A large clique is built around a few groups of the model, and no short series of swaps leads from it to one
// around other groups. So a clique that has stopped growing is given up. In turn, the next starts from
// nothing, from a part of the best, and from the whole of it.

// The origins of a clique.
const (
	fromNothing = iota
	fromPart
	fromBest
	origins
)

// leastPart is which share of a clique a part of it must at least keep, and at least leave out.
const leastPart = 8

// restart replaces the clique that is being worked on.
func (b *bounder) restart() {
	switch b.restarts % origins {
	case fromNothing:
		b.clique = nil
	case fromPart:
		b.clique = b.anyPart(b.best)
	case fromBest:
		b.clique = b.best
	}
	b.restarts++
}

// anyPart returns the members of a clique that make some literal false, which leaves room for all
// interactions that make it true. It returns nil if no literal divides the clique.
func (b *bounder) anyPart(clique []interaction) (part []interaction) {
	var parts []bitset
	margin := len(clique) / leastPart
	for _, members := range b.refuting(clique) {
		if size := population(members); size > margin && size < len(clique)-margin {
			parts = append(parts, members)
		}
	}
	if len(parts) == 0 {
		return nil
	}
	for member := range parts[b.random.IntN(len(parts))].all() {
		part = append(part, clique[member])
	}
	return part
}
