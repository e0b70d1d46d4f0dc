package learn

import "slices"

// A node is the number of a word in a tree. A parent has a lower one than its children.
type node int32

const (
	root   node = 0
	noNode node = -1
)

// An exchange is an input with its answer, and the place that the specification is in afterwards.
// That of the greeting has no input.
type exchange struct {
	input  Input
	answer Answer
	place  *place
}

type treeNode struct {
	exchange
	parent, firstChild, sibling node
	depth                       int32
}

// A tree is the observation tree: every word that has been sent, with the program's answers. It is
// empty until the greeting is known.
type tree []treeNode

func (t tree) child(parent node, input Input) node {
	c := t[parent].firstChild
	for c != noNode && t[c].input != input {
		c = t[c].sibling
	}
	return c
}

// add adds a run, which starts with the greeting and must agree with the tree.
func (t *tree) add(run []exchange) {
	if len(*t) == 0 {
		*t = append(*t, treeNode{exchange: run[0], parent: noNode, firstChild: noNode, sibling: noNode})
	}
	at := root
	for _, e := range run[1:] {
		next := t.child(at, e.input)
		if next == noNode {
			next = node(len(*t))
			parent := (*t)[at]
			*t = append(*t, treeNode{
				exchange:   e,
				parent:     at,
				firstChild: noNode,
				sibling:    parent.firstChild,
				depth:      parent.depth + 1,
			})
			(*t)[at].firstChild = next
		}
		at = next
	}
}

// addWord adds a word without answers.
func (t *tree) addWord(word Word) {
	run := make([]exchange, 1+len(word))
	for i, input := range word {
		run[1+i].input = input
	}
	t.add(run)
}

// has reports whether a tree that is not empty has all of a word.
func (t tree) has(word Word) bool {
	at := root
	for _, input := range word {
		at = t.child(at, input)
		if at == noNode {
			return false
		}
	}
	return true
}

// conflict returns the node whose answer differs from that of a run, or noNode.
func (t tree) conflict(run []exchange) node {
	if len(t) == 0 {
		return noNode
	}
	at := root
	for i, e := range run {
		if i > 0 {
			at = t.child(at, e.input)
		}
		if at == noNode || t[at].answer != e.answer {
			return at
		}
	}
	return noNode
}

// follow returns the node of a word, or of as much of it as is offered. It returns noNode if that
// has not been asked.
func (t tree) follow(word Word) node {
	if len(t) == 0 {
		return noNode
	}
	at := root
	for _, input := range word {
		next := t.child(at, input)
		if next == noNode && t[at].place.offers(input) {
			return noNode
		}
		if next == noNode {
			break
		}
		at = next
	}
	return at
}

func (t tree) word(n node) Word {
	word := make(Word, t[n].depth)
	for ; n != root; n = t[n].parent {
		word[t[n].depth-1] = t[n].input
	}
	return word
}

// run returns the exchanges that lead to a node.
func (t tree) run(n node) []exchange {
	var run []exchange
	for ; n != noNode; n = t[n].parent {
		run = append(run, t[n].exchange)
	}
	slices.Reverse(run)
	return run
}

// apart reports whether some word has been seen to get different answers after two nodes.
func (t tree) apart(a, b node) bool {
	for x := t[a].firstChild; x != noNode; x = t[x].sibling {
		y := t.child(b, t[x].input)
		if y != noNode && (t[x].answer != t[y].answer || t.apart(x, y)) {
			return true
		}
	}
	return false
}

// separator returns a shortest word that shows two nodes to be apart, or nil.
func (t tree) separator(a, b node) Word {
	queue := [][2]node{{a, b}}
	for i := 0; i < len(queue); i++ {
		for x := t[queue[i][0]].firstChild; x != noNode; x = t[x].sibling {
			y := t.child(queue[i][1], t[x].input)
			if y == noNode {
				continue
			}
			if t[x].answer != t[y].answer {
				return t.word(x)[t[a].depth:]
			}
			queue = append(queue, [2]node{x, y})
		}
	}
	return nil
}

// disagreement returns the first node along a word whose answer is not the machine's, or noNode.
func (t tree) disagreement(m *Machine, word Word) node {
	if t[root].answer != m.greeting {
		return root
	}
	at := root
	s := m.initial()
	for _, input := range word {
		at = t.child(at, input)
		if at == noNode {
			break
		}
		next := m.step(s, input)
		if t[at].answer != next.answer {
			return at
		}
		s = next.to
	}
	return noNode
}

// counterexample returns a shallowest node whose answer is not the machine's, or noNode.
func (t tree) counterexample(m *Machine) node {
	if t[root].answer != m.greeting {
		return root
	}
	found := noNode
	states := make([]state, len(t))
	states[root] = m.initial()
	for n := root + 1; int(n) < len(t); n++ {
		next := m.step(states[t[n].parent], t[n].input)
		states[n] = next.to
		if next.answer == t[n].answer {
			continue
		}
		states[n] = stopped
		if found == noNode || t[n].depth < t[found].depth {
			found = n
		}
	}
	return found
}
