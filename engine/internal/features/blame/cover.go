package blame

// One cause can hide another. If every product with x & y has also had the cause a, the sample has said nothing about
// x & y. So what only failing products had is covered again without the causes, as in the feedback-driven testing of
// Dumlu, Yilmaz, Cohen and Porter. A skipped run hides its pairs just as well. Triples are not covered again,
// which would take many times the runs.
//
// A product is packed first fit: it must have the first open interaction that is possible, and prefers each later one
// that does not contradict those before. Confirming a cause covers other interactions in the same way.

import (
	"iter"
	"slices"

	"spinal/sat"
)

// For one product, the open interactions of mostMerged others are looked at, but no more than mostPacked.
const (
	mostMerged = 16
	mostPacked = 200_000
)

// A cover chooses products for the interactions that no product has had so far.
type cover struct {
	*chooser
	// required literals are in each product.
	required []sat.Lit
	// seen has the products so far.
	seen []literalSet
	// possible remembers which interactions go with the required literals.
	possible map[interactionKey]bool
}

// maxCovered is the size of the largest interactions that are covered. Those of 4 features already take some 30 runs.
const maxCovered = 4

// An interactionKey has one more than each literal, and then zeros.
type interactionKey [maxCovered]sat.Lit

func (c *chooser) newCover(required []sat.Lit, seen []literalSet) *cover {
	return &cover{chooser: c, required: required, seen: slices.Clone(seen), possible: map[interactionKey]bool{}}
}

// reveal returns products without the causes, which have each pair that only failed or skipped products had.
func (c *chooser) reveal(causes []Interaction) []literalSet {
	return c.newCover(c.without(causes...), c.passed).within(slices.Concat(c.failed, c.skipped), min(pair, c.size))
}

// within returns products with all the open interactions of some others, up to a size. Each is otherwise like the one
// for which it was begun, so that it has most of its larger interactions too.
func (c *cover) within(others []literalSet, size int) (products []literalSet) {
	for len(others) > 0 {
		first, found := c.firstOpen(others[0], size)
		if !found {
			others = others[1:]
			continue
		}
		open := c.open(others[:min(len(others), mostMerged)], size)
		products = append(products, c.pack(first, open, c.literalsOf(others[0])))
	}
	return products
}

// anywhere returns random products with the open interactions of any features up to a size, the shortest first. It
// stops when none is open, or the given number of products has been seen.
func (c *cover) anywhere(size, mostSeen int) (products []literalSet) {
	const evenly = 2
	for len(c.seen) < mostSeen {
		first, found := c.firstOpen(c.named, size)
		if !found {
			break
		}
		products = append(products, c.pack(first, c.open([]literalSet{c.named}, size), c.mutated(c.seen[0], evenly)))
	}
	return products
}

// open yields the minimal interactions within each of some sets that have not been seen, up to a size.
func (c *cover) open(sets []literalSet, size int) iter.Seq[Interaction] {
	return func(yield func(Interaction) bool) {
		for _, set := range sets {
			q := query{among: c.named.inAll(set), absentFrom: c.seen}
			for q.size = range size + 1 {
				for i := range q.interactions(c.ctx) {
					if !yield(i) {
						return
					}
				}
			}
		}
	}
}

func (c *cover) firstOpen(set literalSet, size int) (Interaction, bool) {
	for i := range c.open([]literalSet{set}, size) {
		if c.allows(i) {
			return slices.Clone(i), true
		}
	}
	return nil, false
}

// allows reports whether some product has an interaction and the required literals.
func (c *cover) allows(i Interaction) bool {
	var key interactionKey
	for n, l := range i {
		key[n] = l + 1
	}
	slices.Sort(key[:len(i)])
	possible, isKnown := c.possible[key]
	if !isKnown {
		possible = c.isPossible(slices.Concat(c.required, i)...)
		c.possible[key] = possible
	}
	return possible
}

// pack returns a product that has the first interaction, many of the others, and then much of the rest. It counts as
// seen from now on.
func (c *cover) pack(first Interaction, others iter.Seq[Interaction], rest []sat.Lit) literalSet {
	var preferred []sat.Lit
	isPreferred := newLiteralSet(len(c.Model.Features))
	prefer := func(i Interaction) {
		preferred = append(preferred, i...)
		for _, l := range i {
			isPreferred.add(l)
		}
	}
	contradicts := func(l sat.Lit) bool { return isPreferred.has(l.Not()) }
	prefer(first)
	packed := 0
	for i := range others {
		if !isPreferred.hasAll(i) && !slices.ContainsFunc(i, contradicts) && c.allows(i) {
			prefer(i)
		}
		if packed++; packed == mostPacked {
			break
		}
	}
	product := c.find(slices.Concat(c.required, first), append(preferred, rest...))
	c.seen = append(c.seen, product)
	return product
}
