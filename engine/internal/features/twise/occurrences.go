package twise

import (
	"cmp"
	"slices"

	"spinal/sat"
)

// A constraint that was multiplied out into clauses puts one literal into thousands of them, which share
// their other literals too. So the clauses with a literal are kept as a trie, in which one true literal
// answers for all those below it.

// An occurrence is a node of such a trie, which is laid out in preorder.
type occurrence struct {
	literal sat.Lit // none for a leaf
	// next is the index that follows the node's subtree, or for a leaf the number of its clause.
	next int32
}

// trieDepth is how many of a clause's literals are in a trie. Without a limit, the tries would grow with the
// square of a clause's length.
const trieDepth = 12

// occurrences returns for each literal the trie of the clauses of three literals or more that have it.
func occurrences(f *sat.CNF) [][]occurrence {
	frequency := make([]int, 2*f.Vars)
	for _, l := range f.Literals() {
		frequency[l]++
	}
	type path struct {
		literals []sat.Lit // the most frequent ones of the clause
		clause   int
	}
	var paths []path
	for c := range f.Len() {
		if clause := f.Clause(c); len(clause) > 2 {
			sorted := slices.SortedFunc(slices.Values(clause), func(a, b sat.Lit) int {
				return cmp.Or(frequency[b]-frequency[a], int(a-b))
			})
			paths = append(paths, path{sorted[:min(trieDepth, len(sorted))], c})
		}
	}
	slices.SortStableFunc(paths, func(a, b path) int { return slices.Compare(a.literals, b.literals) })
	tries := make([][]occurrence, 2*f.Vars)
	branches := make([][]int, 2*f.Vars) // by literal: the nodes on the way to the latest leaf
	for _, p := range paths {
		for _, l := range f.Clause(p.clause) {
			tries[l], branches[l] = addPath(tries[l], branches[l], p.literals, p.clause)
		}
	}
	return tries
}

// addPath adds a leaf to a trie, sharing what it can of the latest branch. It returns both as they then are.
func addPath(trie []occurrence, branch []int, literals []sat.Lit, clause int) ([]occurrence, []int) {
	shared := 0
	for shared < min(len(branch), len(literals)) && trie[branch[shared]].literal == literals[shared] {
		shared++
	}
	branch = branch[:shared]
	for _, l := range literals[shared:] {
		branch = append(branch, len(trie))
		trie = append(trie, occurrence{literal: l})
	}
	trie = append(trie, occurrence{none, int32(clause)})
	for _, node := range branch {
		trie[node].next = int32(len(trie))
	}
	return trie, branch
}

// withoutRedundancy returns an equivalent formula. It takes the clauses from the shortest up, and leaves out
// the clauses and the literals that propagation over the earlier ones shows to be needless. No variable of f
// may be constant.
func withoutRedundancy(f *sat.CNF, poll func()) *sat.CNF {
	out := &sat.CNF{Vars: f.Vars}
	p := newPropagator(out)
	var needed []sat.Lit
	for _, clause := range slices.SortedStableFunc(f.Clauses(), func(a, b []sat.Lit) int { return len(a) - len(b) }) {
		poll()
		needed = needed[:0]
		redundant := false
		for _, l := range clause {
			if p.refutes(l) {
				continue
			}
			needed = append(needed, l)
			if len(clause) > 2 && !p.assume(l.Not()) {
				redundant = true
				break
			}
		}
		p.undo(0)
		if !redundant {
			out.Add(needed...)
			p.add(needed)
		}
	}
	return out
}
