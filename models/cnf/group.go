package cnf

import (
	"slices"

	"spinal/models"
)

const (
	// maxPairwise is the largest group whose members exclude each other pair by pair. That is what
	// a counter likes best, but it takes n² clauses.
	maxPairwise = 64
	// blockSize is how many members of a larger group share an auxiliary variable.
	blockSize = 16
)

func (e *encoder) group(index int32) {
	g := &e.model.Groups[index]
	parent, members := variable(g.Parent), make([]int32, len(g.Members))
	for i, member := range g.Members {
		members[i] = variable(member)
		e.rule = Rule{Kind: Parent, Index: index, Member: member}
		e.add(-members[i], parent)
		if g.Kind == models.Mandatory {
			e.rule.Kind = Mandatory
			e.add(-parent, members[i])
		}
	}
	if g.Kind == models.Mandatory {
		return
	}
	e.rule = Rule{Kind: Bounds, Index: index}
	least, most := g.Bounds()
	if least > most {
		e.add(-parent)
		return
	}
	if most == 1 {
		members = e.atMostOne(members)
	} else if most < len(members) {
		e.add(-e.atLeast(most+1, members))
	}
	if least == 1 {
		e.add(append(members, -parent)...)
	} else if least > 1 {
		e.add(-parent, e.atLeast(least, members))
	}
}

// atMostOne allows one of the literals at most, and returns a few whose disjunction is the same.
// A large group becomes a tree of blocks (Klieber and Kwon's commander encoding).
func (e *encoder) atMostOne(literals []int32) []int32 {
	for len(literals) > maxPairwise {
		var blocks []int32
		for block := range slices.Chunk(literals, blockSize) {
			blocks = append(blocks, e.or(e.atMostOne(block)...))
		}
		literals = blocks
	}
	for i, a := range literals {
		for _, b := range literals[:i] {
			e.add(-b, -a)
		}
	}
	return literals
}

// atLeast returns a literal that is true exactly if k of the given ones are, for k from 1 to their
// number. It is a sequential counter (Sinz, CP 2005) of the true or the false ones, whichever is shorter.
func (e *encoder) atLeast(k int, literals []int32) int32 {
	if opposite := len(literals) - k + 1; opposite < k {
		return -e.atLeast(opposite, negated(literals))
	}
	reached := make([]int32, 0, k) // reached[j]: more than j of the literals so far are true
	for _, l := range literals {
		before := len(reached)
		reached = reached[:min(before+1, k)]
		for j := len(reached) - 1; j >= 0; j-- {
			now := l
			if j > 0 {
				now = e.and(reached[j-1], l)
			}
			if j < before {
				now = e.or(reached[j], now)
			}
			reached[j] = now
		}
	}
	return reached[k-1]
}
