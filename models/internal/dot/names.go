package dot

import (
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/text"
)

// A nameTable gives every state a name of its own.
type nameTable struct {
	byNode []string
	taken  map[string]bool
	suffix int // the latest number that has told a name apart
}

// nameStates names the nodes of a graph as Graphviz shows them. It shows "a&b" and "a&amp;b" alike, but they
// are two nodes, so the later one gets a number.
func nameStates(f *text.File, g *graph) *nameTable {
	names := &nameTable{byNode: make([]string, len(g.nodes)), taken: make(map[string]bool, len(g.nodes))}
	var twins []*node
	for _, n := range g.nodes {
		name := n.stateName()
		names.byNode[n.index] = name
		if !n.isState() {
			continue
		}
		if names.taken[name] {
			twins = append(twins, n)
		}
		names.taken[name] = true
	}
	for _, n := range twins {
		names.byNode[n.index] = names.fresh(n.stateName())
	}
	if len(twins) > 0 {
		f.Warnf(models.Position{File: f.Name}, "two nodes are spelt differently but both shown as %s; "+
			"they are two states, and the later is called %s",
			text.Excerpt(twins[0].stateName()), text.Excerpt(names.of(twins[0])))
	}
	return names
}

func (t *nameTable) of(n *node) string { return t.byNode[n.index] }

// fresh takes the given name, with a number after it if another state has that name.
func (t *nameTable) fresh(name string) string {
	candidate := name
	for t.taken[candidate] {
		t.suffix++
		candidate = name + "_" + strconv.Itoa(t.suffix)
	}
	t.taken[candidate] = true
	return candidate
}

// stateName undoes [nodeName].
func (n *node) stateName() string {
	if strings.HasPrefix(n.id, `e"`) {
		if name, err := strconv.Unquote(n.id[len("e"):]); err == nil {
			return strings.ToValidUTF8(name, "\uFFFD")
		}
	}
	return n.id
}
