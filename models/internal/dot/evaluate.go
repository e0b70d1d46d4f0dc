package dot

import (
	"slices"

	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// The statements of a file are carried out as Graphviz does:
//
//   - A node or an arrow gets the defaults that hold where it is first mentioned.
//   - Defaults hold to the end of their subgraph, and again where one of its name is reopened.
//   - A subgraph at the end of an arrow stands for all its nodes.
//   - An arrow that is repeated in a strict graph, or with the same key, is the same arrow. It takes
//     the attributes that the later statement spells out.

// An evaluator makes a graph from a syntax tree. It must visit every arrow and attribute once, in the
// order of the text, to keep up with the marks.
type evaluator struct {
	graph  graph
	file   *text.File
	marks  marks
	strict bool

	nodes    map[string]*node    // by spelling
	arrows   map[arrowKey]*arrow // those that a later statement can repeat
	expanded int                 // the work that node lists and subgraphs at arrows have caused
}

type arrowKey struct {
	from, to *node
	key      string
}

// A scope is the graph or one of its subgraphs.
type scope struct {
	own      defaults // those that its own statements set
	current  defaults // own, over those of the enclosing scopes; valid while it is open
	nodes    []*node  // those that its own statements mention, with repeats
	children []*scope
	named    map[string]*scope // the children that have names
}

type defaults struct{ node, arrow attributes }

// An end is what stands on one side of "->": a list of nodes and subgraphs.
type end struct {
	nodes     []*node
	subgraphs []*scope
	at        models.Position // of the arrow before it
}

// evaluate carries out the statements of a graph. It may fail.
func evaluate(f *text.File, m marks, tree *ast.Graph) *graph {
	e := &evaluator{
		file:   f,
		marks:  m,
		strict: tree.Strict,
		nodes:  map[string]*node{},
		arrows: map[arrowKey]*arrow{},
	}
	e.statements(tree.Stmts, &scope{})
	return &e.graph
}

func (e *evaluator) statements(list []ast.Stmt, in *scope) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *ast.Attr:
			e.set(s)
		case *ast.AttrStmt:
			e.attributeStatement(s, in)
		case *ast.NodeStmt:
			n := e.node(s.Node, in)
			given, _ := e.attributes(s.Attrs)
			n.attributes = given.over(n.attributes)
		case *ast.EdgeStmt:
			e.edgeStatement(s, in)
		case *ast.Subgraph:
			e.subgraph(s, in)
		}
	}
}

// value returns the value of the next attribute of the file, which is a.
func (e *evaluator) value(a *ast.Attr) *attribute {
	coded, isText := untagged(a.Val)
	if !isText {
		coded = unquote(a.Val)
	}
	return &attribute{raw: a.Val, coded: coded, value: decodeEntities(coded), at: take(&e.marks.values)}
}

func (e *evaluator) set(a *ast.Attr) {
	e.graph.settings = append(e.graph.settings, setting{key: unquote(a.Key), attribute: e.value(a)})
}

// attributes reads a list of attributes. The key, by which an arrow can be named, is nil if there is none.
func (e *evaluator) attributes(list []*ast.Attr) (given attributes, key *attribute) {
	for _, a := range list {
		name := unquote(a.Key)
		switch field := given.field(name); {
		case field != nil:
			*field = e.value(a)
		case name == "key":
			key = e.value(a)
		default:
			take(&e.marks.values)
		}
	}
	return given, key
}

// attributeStatement carries out "graph […]", "node […]" or "edge […]".
func (e *evaluator) attributeStatement(s *ast.AttrStmt, in *scope) {
	var given defaults
	switch s.Kind {
	case ast.GraphKind:
		for _, a := range s.Attrs {
			e.set(a)
		}
	case ast.NodeKind:
		given.node, _ = e.attributes(s.Attrs)
	case ast.EdgeKind:
		given.arrow, _ = e.attributes(s.Attrs)
	}
	in.own = given.over(in.own)
	in.current = given.over(in.current)
}

func (d defaults) over(base defaults) defaults {
	return defaults{node: d.node.over(base.node), arrow: d.arrow.over(base.arrow)}
}

// node returns the node that is mentioned, making it if it is new.
func (e *evaluator) node(mention *ast.Node, in *scope) *node {
	n, known := e.nodes[spelling(mention.ID)]
	if !known {
		id := decodeEntities(unquote(mention.ID))
		n = &node{id: id, index: len(e.graph.nodes), attributes: in.current.node}
		e.nodes[spelling(mention.ID)] = n
		e.graph.nodes = append(e.graph.nodes, n)
	}
	in.nodes = append(in.nodes, n)
	return n
}

// subgraph carries out the statements of a subgraph, and returns its scope.
func (e *evaluator) subgraph(s *ast.Subgraph, in *scope) *scope {
	child := in.child(s.ID)
	child.current = child.own.over(in.current)
	e.statements(s.Stmts, child)
	return child
}

// child returns the subgraph of s with the given id, making it if it is new or the id is empty.
func (s *scope) child(id string) *scope {
	name := spelling(id)
	if child, reopened := s.named[name]; reopened && id != "" {
		return child
	}
	child := &scope{}
	s.children = append(s.children, child)
	if id != "" {
		if s.named == nil {
			s.named = map[string]*scope{}
		}
		s.named[name] = child
	}
	return child
}

// edgeStatement carries out a chain of arrows, or a statement about a list of nodes.
func (e *evaluator) edgeStatement(s *ast.EdgeStmt, in *scope) {
	ends := make([]end, 1, 2) // most statements have two
	e.extend(&ends[0], s.From, in)
	for next := s.To; next != nil; next = next.To {
		if next.Directed { // any other edge is the comma of a list
			ends = append(ends, end{at: take(&e.marks.arrows)})
		}
		e.extend(&ends[len(ends)-1], next.Vertex, in)
	}
	given, key := e.attributes(s.Attrs)
	if len(ends) == 1 {
		for _, n := range ends[0].nodes {
			n.attributes = given.over(n.attributes)
		}
		return
	}
	sources := e.members(ends[0], ends[1].at)
	for _, next := range ends[1:] {
		targets := e.members(next, next.at)
		e.spend(max(len(sources)*len(targets)-1, 0), next.at) // one arrow is written out
		for _, from := range sources {
			for _, to := range targets {
				e.connect(&arrow{from: from, to: to, at: next.at, attributes: in.current.arrow}, given, key)
			}
		}
		sources = targets
	}
}

// extend adds a node or a subgraph to one end of an arrow.
func (e *evaluator) extend(to *end, vertex ast.Vertex, in *scope) {
	switch v := vertex.(type) {
	case *ast.Node:
		to.nodes = append(to.nodes, e.node(v, in))
	case *ast.Subgraph:
		to.subgraphs = append(to.subgraphs, e.subgraph(v, in))
	}
}

// members returns the nodes that an end stands for. Those of subgraphs come once each, oldest first.
func (e *evaluator) members(of end, at models.Position) []*node {
	var inside []*node
	for pending := slices.Clone(of.subgraphs); len(pending) > 0; {
		s := pending[0]
		e.spend(1+len(s.nodes), at)
		inside = append(inside, s.nodes...)
		pending = append(pending[1:], s.children...)
	}
	slices.SortFunc(inside, func(a, b *node) int { return a.index - b.index })
	return append(of.nodes, slices.Compact(inside)...)
}

// spend counts work that the length of the file does not bound, and fails past the limit.
func (e *evaluator) spend(work int, at models.Position) {
	e.expanded += work
	if e.expanded > limit.Expansion {
		syntax.Fail(at, "lists and subgraphs stand for more than the limit of %d nodes and arrows", limit.Expansion)
	}
}

// connect adds an arrow that has only its defaults so far, or else updates the one that it repeats.
func (e *evaluator) connect(a *arrow, given attributes, key *attribute) {
	if e.strict || key != nil {
		identity := arrowKey{from: a.from, to: a.to}
		if !e.strict {
			identity.key = spelling(key.raw)
		}
		if old, repeated := e.arrows[identity]; repeated {
			e.update(old, given, a.at)
			return
		}
		e.arrows[identity] = a
	}
	a.attributes = given.over(a.attributes)
	e.graph.arrows = append(e.graph.arrows, a)
}

// update gives an arrow the attributes of a repeat. The label that it loses was probably meant to be
// a transition of its own, hence the warning.
func (e *evaluator) update(old *arrow, given attributes, at models.Position) {
	if old.label.text() != "" && given.label != nil && given.label.value != old.label.value {
		e.file.Warnf(at, "this repeats the arrow of line %d, in a strict graph or by its key, so the label %s is lost",
			old.at.Line, text.Excerpt(old.label.value))
	}
	old.attributes = given.over(old.attributes)
}
