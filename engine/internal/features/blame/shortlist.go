package blame

import (
	"cmp"
	"slices"
)

const (
	// mostDrawn is how many candidates stand for all. Half of 256 is half of all to within a few percent.
	mostDrawn = 256
	// mostCounted is how many are gone through to draw those.
	mostCounted = 1_000_000
)

// A shortlist is the candidates of a group that have the fewest features.
type shortlist struct {
	group []literalSet
	// best is the one to name.
	best Interaction
	// drawn has some of them, each with the same chance, and count is their number up to mostCounted.
	drawn []Interaction
	count int
}

// shortlistOf draws by reservoir sampling.
func (c *chooser) shortlistOf(group []literalSet) shortlist {
	s := shortlist{group: group}
	q := query{among: c.named.inAll(group...), absentFrom: c.passed}
	for ; s.count == 0 && q.size <= c.size; q.size++ {
		for i := range q.interactions(c.ctx) {
			s.count++
			if s.count == 1 || c.rank(i) < c.rank(s.best) {
				s.best = sorted(i)
			}
			if s.count <= mostDrawn {
				s.drawn = append(s.drawn, sorted(i))
			} else if n := c.random.IntN(s.count); n < mostDrawn {
				s.drawn[n] = sorted(i)
			}
			if s.count == mostCounted {
				break
			}
		}
	}
	return s
}

// mostListed is how many candidates of a group are shown.
const mostListed = 100

// listed returns the first candidates of a group, the shortest and plainest first, and whether it has more.
func (c *chooser) listed(group []literalSet) (candidates []Interaction, hasMore bool) {
	q := query{among: c.named.inAll(group...), absentFrom: c.passed}
	for ; !hasMore && q.size <= c.size; q.size++ {
		for i := range q.interactions(c.ctx) {
			if hasMore = len(candidates) == mostListed; hasMore {
				break
			}
			candidates = append(candidates, sorted(i))
		}
	}
	slices.SortFunc(candidates, func(a, b Interaction) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(c.rank(a), c.rank(b)), slices.Compare(a, b))
	})
	return candidates, hasMore
}

// sorted returns a copy in the order of the features.
func sorted(i Interaction) Interaction { return slices.Sorted(slices.Values(i)) }
