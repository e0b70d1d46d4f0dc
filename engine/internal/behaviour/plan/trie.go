package plan

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
)

// A trie holds traces by their common prefixes. Its leaves are the tests: a test does all that its
// prefixes do.
type trie struct {
	nodes    []trieNode
	children map[trieEdge]prefix
}

// A prefix is a node of a trie.
type prefix int32

const emptyPrefix prefix = 0

type trieEdge struct {
	parent prefix
	action system.Action
}

type trieNode struct {
	trieEdge
	length int32
	// isTest says that a trace has been added which ends here, and none that goes further.
	isTest bool
	// isInner says that a trace has been added which goes further.
	isInner bool
}

func newTrie() *trie { return &trie{nodes: []trieNode{{}}, children: map[trieEdge]prefix{}} }

// extend returns the node of a longer trace, without making that a test.
func (t *trie) extend(p prefix, actions ...system.Action) prefix {
	for _, action := range actions {
		edge := trieEdge{p, action}
		child, known := t.children[edge]
		if !known {
			child = prefix(len(t.nodes))
			t.children[edge] = child
			t.nodes = append(t.nodes, trieNode{trieEdge: edge, length: t.nodes[p].length + 1})
		}
		p = child
	}
	return p
}

// has reports whether a trace has a node.
func (t *trie) has(trace []system.Action) bool {
	at := emptyPrefix
	for _, action := range trace {
		child, known := t.children[trieEdge{at, action}]
		if !known {
			return false
		}
		at = child
	}
	return true
}

// add adds the trace of a node, with some more actions.
func (t *trie) add(p prefix, actions ...system.Action) {
	p = t.extend(p, actions...)
	t.nodes[p].isTest = !t.nodes[p].isInner
	for p != emptyPrefix && !t.nodes[t.nodes[p].parent].isInner {
		p = t.nodes[p].parent
		t.nodes[p].isInner = true
		t.nodes[p].isTest = false
	}
}

func (t *trie) addAll(traces [][]system.Action) {
	for _, trace := range traces {
		t.add(emptyPrefix, trace...)
	}
}

// length returns the number of actions in all the tests.
func (t *trie) length() int {
	length := 0
	for _, n := range t.nodes {
		if n.isTest {
			length += int(n.length)
		}
	}
	return length
}

// tests returns, in lexical order, the traces that are no prefix of another.
func (t *trie) tests() [][]system.Action {
	var tests [][]system.Action
	for _, n := range t.nodes[1:] {
		if !n.isTest {
			continue
		}
		test := make([]system.Action, n.length)
		for ; n.length > 0; n = t.nodes[n.parent] {
			test[n.length-1] = n.action
		}
		tests = append(tests, test)
	}
	slices.SortFunc(tests, slices.Compare)
	return tests
}
