package count

import (
	"slices"

	"spinal/sat"
)

// A constraint on n variables holds them in one component through up to n decisions, which costs n².
// So a very long one is replaced by a tree, with a new variable for the disjunction of each block.

const (
	maxLength = 1000
	blockSize = 16
)

func withBlocks(f formula) formula {
	clauses, groups := &sat.CNF{Vars: f.vars}, &sat.CNF{}
	shorten := func(literals []sat.Lit, isGroup bool) []sat.Lit {
		for long := len(literals) > maxLength; long; long = len(literals) > blockSize {
			var blocks []sat.Lit
			for block := range slices.Chunk(literals, blockSize) {
				some := clauses.NewVar().Is(true)
				for _, l := range block {
					clauses.Add(l.Not(), some)
				}
				clauses.Add(append(slices.Clone(block), some.Not())...)
				if blocks = append(blocks, some); isGroup {
					groups.Add(block...)
				}
			}
			literals = blocks
		}
		return literals
	}
	for clause := range f.clauses.Clauses() {
		clauses.Add(shorten(clause, false)...)
	}
	for group := range f.groups.Clauses() {
		groups.Add(shorten(group, true)...)
	}
	return formula{vars: clauses.Vars, clauses: clauses, groups: groups, free: f.free}
}
