package dot

import (
	"cmp"
	"fmt"
	"strings"

	gonum "gonum.org/v1/gonum/graph/formats/dot"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A graph is what Graphviz makes of a file: defaults are applied, node lists and subgraphs are
// expanded, and repeated arrows are joined where the file asks for that.
type graph struct {
	nodes    []*node  // in the order of their first mention
	arrows   []*arrow // in the order in which they are made
	settings []setting
}

type node struct {
	id    string // as Graphviz shows it, which it may do alike for several nodes
	index int    // among the nodes of the graph
	attributes
}

type arrow struct {
	from, to *node
	at       models.Position
	attributes
}

// A setting is an attribute of the graph or of a subgraph.
type setting struct {
	key string
	*attribute
}

// An attribute is the value that follows an "=".
type attribute struct {
	raw   string // as the file spells it
	coded string // without quotes and escapes; it is here that labels are split, so an entity is never a separator
	value string // the same with characters in place of entities
	at    models.Position
}

// text returns the value of an attribute, which is empty if a is nil.
func (a *attribute) text() string {
	if a == nil {
		return ""
	}
	return a.value
}

// codedText is like text, but keeps the entities.
func (a *attribute) codedText() string {
	if a == nil {
		return ""
	}
	return a.coded
}

// isHTML reports whether an attribute is in angle brackets and has tags.
func (a *attribute) isHTML() bool {
	return a != nil && strings.HasPrefix(a.raw, "<") && strings.Contains(a.raw[len("<"):], "<")
}

// attributes holds the attributes of a node or an arrow that mean something in a model. Those that
// are not given are nil.
type attributes struct {
	label, transition, initial, shape *attribute
}

// field returns where the attribute with the given key is kept, or nil if it means nothing.
func (a *attributes) field(key string) **attribute {
	switch key {
	case "label":
		return &a.label
	case "transition":
		return &a.transition
	case "initial":
		return &a.initial
	case "shape":
		return &a.shape
	}
	return nil
}

// over returns a, with what it does not give taken from base.
func (a attributes) over(base attributes) attributes {
	return attributes{
		label:      cmp.Or(a.label, base.label),
		transition: cmp.Or(a.transition, base.transition),
		initial:    cmp.Or(a.initial, base.initial),
		shape:      cmp.Or(a.shape, base.shape),
	}
}

// parseGraph reads the one digraph of a file. It may fail.
func parseGraph(f *text.File) *graph {
	marks, prepared := findMarks(f)
	file, err := gonum.ParseBytes(prepared)
	if err != nil {
		syntax.Check(syntaxError(f, &marks, err))
	}
	if len(file.Graphs) != 1 || !file.Graphs[0].Directed {
		syntax.Fail(f.At(0), "expected one digraph")
	}
	return evaluate(f, marks, file.Graphs[0])
}

// syntaxError rewords gonum's "line:column: error: message".
func syntaxError(f *text.File, m *marks, err error) error {
	const maxMessage = 200 // the message quotes a token, which can be as long as the file
	at := f.At(0)
	place, message, placed := strings.Cut(err.Error(), ": error: ")
	if _, err := fmt.Sscanf(place, "%d:%d", &at.Line, &at.Column); err != nil || !placed {
		return f.At(0).Errorf("expected one digraph")
	}
	words := strings.NewReplacer("; got: ", ", found ", "graphx", "graph", `"`+listSign+`"`, `","`)
	return m.original(at).Errorf("%.*s", maxMessage, words.Replace(message))
}

var escapes = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, " ", `\l`, " ", `\r`, " ")

// unquote returns the text of a name, with its entities. Line breaks become blanks, and HTML keeps its
// angle brackets.
func unquote(id string) string {
	inside := spelling(id)
	if !strings.HasPrefix(id, `"`) || !strings.Contains(inside, `\`) {
		return inside
	}
	return escapes.Replace(inside)
}

// spelling returns a name without its quotes. Graphviz tells nodes apart by that, and not by how they are shown.
func spelling(id string) string {
	if strings.HasPrefix(id, `"`) {
		return id[1 : len(id)-1]
	}
	return id
}
