package cnf

import (
	"math/big"
	"slices"

	"spinal/models"
)

const (
	// maxPairwise is the largest group whose members exclude each other pair by pair. That is what
	// a counter likes best, but it takes n² clauses.
	maxPairwise = 64
	// blockSize is how many members of a larger group share an auxiliary variable.
	blockSize = 16
	// minWide is the size from which a group whose members are added up is a [Sum].
	minWide = 16
)

// group emits the rules of a group.
func (e *encoder) group(index int32) {
	g := &e.model.Groups[index]
	parent := variable(g.Parent)
	members := make([]int32, len(g.Members))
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
	addedUp := most > 1 && least <= most && (least > 1 || most < len(members))
	if !addedUp || len(members) < minWide {
		e.bounds(parent, members, least, most)
		return
	}
	sum := e.apart(func() { e.bounds(parent, members, least, most) })
	sum.Members = members
	sum.Weights = slices.Repeat([]int{1}, len(members))
	sum.Least, sum.Most = least, most
	if least > 0 { // the lack of the parent, which leaves no member, counts for as many as are needed
		sum.Defined, sum.DefinedWeight = -parent, least
	}
	e.sums = append(e.sums, sum)
}

// bounds requires that the parent has from least to most members. The upper bound need not mention
// the parent, since a product that lacks it has no members.
func (e *encoder) bounds(parent int32, members []int32, least, most int) {
	if least > most {
		e.add(-parent)
		return
	}
	var sum number
	switch {
	case most == 1:
		members = e.atMostOne(members)
	case most < len(members):
		sum = e.howMany(members, most+1)
		e.add(-e.atLeast(sum, big.NewInt(int64(most+1))))
	case least > 1:
		sum = e.howMany(members, least)
	}
	if least == 1 {
		e.add(append(members, -parent)...)
	} else if least > 1 {
		e.add(-parent, e.atLeast(sum, big.NewInt(int64(least))))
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
