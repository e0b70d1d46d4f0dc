package picture

import (
	"fmt"
	"slices"
	"strconv"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
)

// MaxSuiteNodes is where a picture of a suite stops being one that anybody can read, or dot can draw.
const MaxSuiteNodes = 1000

// labelWidth is where a list of states or actions is cut.
const labelWidth = 40

// States writes the states of a suite's node.
func States(n engine.SuiteNode) string {
	return "{" + words.List(words.Names(n.Names), ", ", labelWidth) + "}"
}

// Suite draws a suite as a tree, as in Beohar and Mousavi's figures: each node has its states and
// its trace, and observations that lead to no node lead to a verdict. Parents must come first.
func Suite(nodes []engine.SuiteNode) *diagram.Graph {
	t := tree{&diagram.Graph{TopDown: true}}
	continued := t.addTraces(nodes)
	for i, n := range nodes {
		t.addVerdicts(i, n, continued[i])
	}
	if len(nodes) == 0 {
		t.addNode("nothing is new", diagram.Ellipsis)
	}
	return t.Graph
}

// A tree is the picture of a suite. Its first nodes are those of the suite, with the same indices.
type tree struct{ *diagram.Graph }

func (t tree) addNode(label string, style diagram.Style) (index int) {
	index = len(t.Nodes)
	t.Nodes = append(t.Nodes, diagram.Node{Name: strconv.Itoa(index), Label: label, Style: style})
	return index
}

func (t tree) addEdge(from, to int, label string, style diagram.Style) {
	t.Edges = append(t.Edges, diagram.Edge{From: from, To: to, Label: label, Style: style})
}

// addTraces draws the nodes of the suite, and returns for each the actions that lead on to another.
func (t tree) addTraces(nodes []engine.SuiteNode) (continued [][]models.Action) {
	continued = make([][]models.Action, len(nodes))
	var path []int // from the root to the current node
	for i, n := range nodes {
		style := diagram.Plain
		if n.New {
			style = diagram.Fresh
		}
		depth := len(n.Trace)
		path = append(path[:depth], i)
		trace := "ε"
		if depth > 0 {
			trace = n.Trace.String()
			parent := path[depth-1]
			action := n.Trace[depth-1]
			continued[parent] = append(continued[parent], action)
			t.addEdge(parent, i, action.Typed(), style)
		}
		t.addNode(fmt.Sprintf("%s, %s", States(n), trace), style)
	}
	return continued
}

// addVerdicts draws the leaves under a node. An observation that is continued needs none.
func (t tree) addVerdicts(index int, n engine.SuiteNode, continued []models.Action) {
	addLeaf := func(label string, style diagram.Style, actions []models.Action) {
		leaf := t.addNode(label, style)
		t.addEdge(index, leaf, words.Actions(actions, labelWidth), style)
	}
	pass := slices.DeleteFunc(slices.Clone(n.Pass), func(a models.Action) bool { return slices.Contains(continued, a) })
	if len(pass) > 0 {
		addLeaf("pass", diagram.Good, pass)
	}
	if len(n.Fail) > 0 {
		addLeaf("fail", diagram.Bad, n.Fail)
	}
	if n.Cut {
		addLeaf("…", diagram.Ellipsis, nil)
	}
}
