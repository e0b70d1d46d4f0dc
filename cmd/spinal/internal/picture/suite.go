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

const labelWidth = 40

// States writes the states of a suite's node.
func States(b *models.Behaviour, states []models.StateID) string {
	names := make([]string, len(states))
	for i, s := range states {
		names[i] = models.Quote(b.States[s])
	}
	return "{" + words.List(names, ", ", labelWidth) + "}"
}

// Suite draws a suite as a tree, as in Beohar and Mousavi's figures: each node has its states and
// its trace, and observations that lead to no node lead to a verdict. Parents must come first.
func Suite(b *models.Behaviour, nodes []engine.SuiteNode) *diagram.Graph {
	g := &diagram.Graph{TopDown: true}
	add := func(label string, style diagram.Style) int {
		g.Nodes = append(g.Nodes, diagram.Node{Name: strconv.Itoa(len(g.Nodes)), Label: label, Style: style})
		return len(g.Nodes) - 1
	}
	var path []int
	continued := make([][]models.Action, len(nodes))
	for i, n := range nodes {
		depth, trace, style := len(n.Trace), "ε", diagram.Plain
		if n.New {
			style = diagram.Fresh
		}
		if path = append(path[:depth], i); depth > 0 {
			parent, action := path[depth-1], n.Trace[depth-1]
			trace, continued[parent] = n.Trace.String(), append(continued[parent], action)
			g.Edges = append(g.Edges, diagram.Edge{From: parent, To: i, Label: action.Quoted(), Style: style})
		}
		add(fmt.Sprintf("%s, %s", States(b, n.States), trace), style)
	}
	for i, n := range nodes {
		leaf := func(label string, style diagram.Style, actions []models.Action) {
			g.Edges = append(g.Edges, diagram.Edge{From: i, To: add(label, style), Label: words.Actions(actions, labelWidth), Style: style})
		}
		if pass := slices.DeleteFunc(slices.Clone(n.Pass), func(a models.Action) bool { return slices.Contains(continued[i], a) }); len(pass) > 0 {
			leaf("pass", diagram.Good, pass)
		}
		if len(n.Fail) > 0 {
			leaf("fail", diagram.Bad, n.Fail)
		}
		if n.Cut {
			leaf("…", diagram.Ellipsis, nil)
		}
	}
	if len(nodes) == 0 {
		add("nothing is new", diagram.Ellipsis)
	}
	return g
}
