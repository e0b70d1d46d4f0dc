package mealy

import (
	"cmp"
	"slices"
	"sort"
)

// A splitting tree (Lee and Yannakakis) records how the states fall apart into their classes. Each inner
// node is a block of states with a word, which states of different children answer differently. Blocks
// are split by shorter words first, so the word of the lowest block that has two states is a shortest
// one that separates them.

// A Tree is the splitting tree of a machine. Its leaves are the classes of equivalent states.
type Tree struct {
	machine Machine
	meter   Meter
	// order lists the states so that each block is a stretch of it.
	order []State
	place []int    // by state: its index in order
	leaf  []*block // by state
}

// A block is the states order[start:end].
type block struct {
	start, end int
	parent     *block
	children   []*block
	word       chain
}

// A chain is a word: an input, and then the word of rest, if that is not nil.
type chain struct {
	input  Input
	rest   *block
	length int
}

// Split returns the splitting tree of a machine.
func Split(m Machine, meter Meter) *Tree {
	root := &block{end: len(m)}
	t := &Tree{machine: m, meter: meter, leaf: slices.Repeat([]*block{root}, len(m))}
	for s := range m {
		t.order = append(t.order, State(s))
		t.place = append(t.place, s)
	}
	open := []*block{root}
	for length, progress := 1, true; progress; length++ {
		open, progress = t.splitAll(open, length)
	}
	return t
}

// splitAll splits the blocks, and then their children, by words of the given length. No shorter word may
// split one. It returns the leaves with several states, and reports whether it split any.
func (t *Tree) splitAll(blocks []*block, length int) (open []*block, progress bool) {
	for ; len(blocks) > 0; blocks = blocks[1:] {
		b := blocks[0]
		if b.end-b.start < 2 {
			continue
		}
		word, found := t.splitter(t.order[b.start:b.end], length)
		if !found {
			open = append(open, b)
			continue
		}
		t.divide(b, word)
		blocks = append(blocks, b.children...)
		progress = true
	}
	return open, progress
}

// splitter looks for a word of the given length that not all the states answer alike.
func (t *Tree) splitter(states []State, length int) (chain, bool) {
	targets := make([]State, len(states))
	for input := range t.machine.Inputs() {
		t.meter(len(states))
		for i, s := range states {
			if t.machine[s][input].Answer != t.machine[states[0]][input].Answer {
				return chain{input: input, length: 1}, true
			}
			targets[i] = t.machine[s][input].To
		}
		if rest := t.lowest(targets); rest.children != nil && rest.word.length < length {
			return chain{input: input, rest: rest, length: rest.word.length + 1}, true
		}
	}
	return chain{}, false
}

// divide gives a leaf its word and its children.
func (t *Tree) divide(b *block, word chain) {
	key := func(s State) int {
		step := t.machine[s][word.input]
		if word.rest == nil {
			return int(step.Answer)
		}
		children := word.rest.children
		return sort.Search(len(children), func(i int) bool { return children[i].end > t.place[step.To] })
	}
	states := t.order[b.start:b.end]
	slices.SortStableFunc(states, func(r, s State) int { return cmp.Compare(key(r), key(s)) })
	b.word = word
	var child *block
	for i, s := range states {
		if i == 0 || key(s) != key(states[i-1]) {
			child = &block{start: b.start + i, parent: b}
			b.children = append(b.children, child)
		}
		child.end = b.start + i + 1
		t.leaf[s] = child
	}
	for i, s := range states {
		t.place[s] = b.start + i
	}
}

// lowest returns the smallest block that has all the states, of which there must be one or more.
func (t *Tree) lowest(states []State) *block {
	b := t.leaf[states[0]]
	for _, s := range states {
		for t.place[s] < b.start || t.place[s] >= b.end {
			b = b.parent
		}
	}
	return b
}

// Separator returns a shortest word that not all the states answer alike, or nil if they are equivalent.
func (t *Tree) Separator(states ...State) Word {
	var w Word
	for b := t.lowest(states); b != nil && b.children != nil; b = b.word.rest {
		w = append(w, b.word.input)
	}
	return w
}

// Minimal returns the machine with one state for each class that can be reached, numbered breadth first.
func (t *Tree) Minimal() Machine {
	var minimal Machine
	members := []State{Initial} // one of each class
	numbers := map[*block]State{t.leaf[Initial]: Initial}
	for i := 0; i < len(members); i++ {
		steps := slices.Clone(t.machine[members[i]])
		for input, step := range steps {
			number, known := numbers[t.leaf[step.To]]
			if !known {
				number = State(len(members))
				numbers[t.leaf[step.To]] = number
				members = append(members, step.To)
			}
			steps[input].To = number
		}
		minimal = append(minimal, steps)
	}
	return minimal
}
