package twise

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A cliqueSearch looks for a large clique in a dense graph by tabu search. It adds a vertex that is adjacent
// to all members, or else swaps in one that is adjacent to all but one, and now and then forces one in.
type cliqueSearch struct {
	// compatible returns the vertices that are not adjacent to one, which include itself.
	compatible func(v int) bitset
	vertices   int
	random     *rand.Rand
	effort     int

	members []int
	// misses counts for each vertex the members that it is not adjacent to. It holds one set for each
	// binary digit of the counts, so that 64 vertices are counted at a time.
	misses  []bitset
	allowed bitset // the vertices that are neither members nor tabu
	tabu    []int  // the oldest first

	addable, swappable bitset // used during a step
}

const (
	// tabuLength is how many former members may not come back.
	tabuLength = 10
	// forceEvery is, with the size of the clique added, after how many swaps on average a vertex is forced in.
	forceEvery = 200
)

func newCliqueSearch(vertices int, compatible func(int) bitset, random *rand.Rand) *cliqueSearch {
	c := &cliqueSearch{
		compatible: compatible,
		vertices:   vertices,
		random:     random,
		misses:     []bitset{newBitset(vertices)},
		allowed:    newBitset(vertices),
		addable:    newBitset(vertices),
		swappable:  newBitset(vertices),
	}
	for v := range vertices {
		c.allowed.add(v)
	}
	return c
}

// add requires that v is adjacent to every member.
func (c *cliqueSearch) add(v int) {
	c.members = append(c.members, v)
	c.allowed.remove(v)
	if bits.Len(uint(len(c.members))) > len(c.misses) {
		c.misses = append(c.misses, newBitset(c.vertices))
	}
	for w, carry := range c.compatible(v) {
		for digit := 0; carry != 0; digit++ {
			c.misses[digit][w] ^= carry
			carry &^= c.misses[digit][w]
		}
	}
	c.effort += 4 * len(c.allowed)
}

// force makes v a member in place of those that it is not adjacent to, which become tabu.
func (c *cliqueSearch) force(v int) {
	compatible := c.compatible(v)
	c.effort += len(c.members)
	c.members = slices.DeleteFunc(c.members, func(member int) bool {
		if !compatible.has(member) {
			return false
		}
		for w, borrow := range c.compatible(member) {
			for digit := 0; borrow != 0; digit++ {
				c.misses[digit][w] ^= borrow
				borrow &= c.misses[digit][w]
			}
		}
		c.effort += 4 * len(c.allowed)
		c.tabu = append(c.tabu, member)
		return true
	})
	for len(c.tabu) > tabuLength {
		c.release()
	}
	c.add(v)
}

func (c *cliqueSearch) release() {
	c.allowed.add(c.tabu[0])
	c.tabu = c.tabu[1:]
}

// step makes one move, and reports whether there was any to make.
func (c *cliqueSearch) step() bool {
	copy(c.addable, c.allowed)
	for _, digit := range c.misses[1:] {
		for w, word := range digit {
			c.addable[w] &^= word
		}
	}
	for w, odd := range c.misses[0] {
		c.swappable[w] = c.addable[w] & odd
		c.addable[w] &^= odd
	}
	c.effort += 20 + len(c.allowed)*(len(c.misses)+2)/2
	v := c.anyOf(c.addable)
	if v < 0 && c.random.IntN(forceEvery+len(c.members)) > 0 {
		v = c.anyOf(c.swappable)
	}
	if v < 0 {
		v = c.anyOf(c.allowed)
	}
	switch {
	case v >= 0:
		c.force(v)
	case len(c.tabu) > 0:
		c.release()
	default:
		return false
	}
	return true
}

// anyOf returns a member of the set, or -1.
func (c *cliqueSearch) anyOf(set bitset) int {
	size := population(set)
	if size == 0 {
		return -1
	}
	skip := c.random.IntN(size)
	w := 0
	for ; skip >= bits.OnesCount64(set[w]); w++ {
		skip -= bits.OnesCount64(set[w])
	}
	word := set[w]
	for range skip {
		word &= word - 1
	}
	return w*wordBits + bits.TrailingZeros64(word)
}
