// Package dot reads behaviour models from Graphviz files, in three dialects that can be mixed:
//
//   - FTS4VMC: FM="formula", a node with initial=True, and labels "action | guard". The actions tau
//     and - are silent, and the node FeatureModel is only a caption.
//   - AALpy: labels "?a" and "!x", an arrow from __start0, and QUIESCENCE loops, which are dropped.
//   - spinal's own: the graph attributes features, featuremodel, inputs and outputs, names quoted
//     as in .iofts, and an attribute transition after a label that has notes in it.
//
// Without features or featuremodel, the features are those that FM and the guards mention.
package dot

import (
	"fmt"
	"strconv"
	"strings"

	gonum "gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

type reader struct {
	*build.Behaviour
	marks
	escapes  *strings.Replacer
	declared bool // the file says which features there are
}

type attribute struct {
	value string
	at    models.Position
	html  bool
}

// Read reads a model. It declares the features that are mentioned only if implicit is true.
func Read(f *text.File, options build.Options, implicit bool) (_ *models.Behaviour, err error) {
	defer syntax.Catch(&err)
	r := &reader{
		Behaviour: build.NewBehaviour(f.Name, options),
		escapes:   strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, " ", `\l`, " ", `\r`, " ", "&amp;", "&"),
	}
	var plain []byte
	r.marks, plain = findMarks(f)
	file, err := gonum.ParseBytes(plain)
	if err != nil {
		return nil, syntaxError(f, err)
	}
	if len(file.Graphs) != 1 || !file.Graphs[0].Directed {
		syntax.Fail(f.At(0), "expected one digraph")
	}
	r.statements(file.Graphs[0].Stmts, attribute{})
	b := r.Finish("a node with initial=True, or an arrow from __start0")
	if implicit && !r.declared {
		r.declareMentioned()
	}
	return b, nil
}

// syntaxError rewords gonum's "line:column: error: message".
func syntaxError(f *text.File, err error) error {
	const maxMessage = 200
	at := f.At(0)
	place, message, ok := strings.Cut(err.Error(), ": error: ")
	if _, bad := fmt.Sscanf(place, "%d:%d", &at.Line, &at.Column); !ok || bad != nil {
		return f.At(0).Errorf("expected one digraph")
	}
	return at.Errorf("%.*s", maxMessage, strings.NewReplacer("; got: ", ", found ", "graphx", "graph").Replace(message))
}

func (r *reader) unquote(id string) string {
	if len(id) >= 2 && id[0] == '"' {
		return r.escapes.Replace(id[1 : len(id)-1])
	}
	return id
}

// attributes must see every attribute of the file once, in order, to keep up with the marks.
func (r *reader) attributes(list []*ast.Attr, visit func(key string, a attribute)) {
	for _, a := range list {
		visit(r.unquote(a.Key), attribute{r.unquote(a.Val), take(&r.values), strings.HasPrefix(a.Val, "<")})
	}
}

// label returns the label in the list, or else the given one.
func (r *reader) label(list []*ast.Attr, label attribute) attribute {
	r.attributes(list, func(key string, a attribute) {
		if key == "label" || key == "transition" {
			label = a
		}
	})
	return label
}

func (r *reader) statements(list []ast.Stmt, defaultLabel attribute) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *ast.Attr:
			r.attributes([]*ast.Attr{s}, r.graphAttribute)
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.GraphKind:
				r.attributes(s.Attrs, r.graphAttribute)
			case ast.EdgeKind:
				defaultLabel = r.label(s.Attrs, defaultLabel)
			case ast.NodeKind:
				r.attributes(s.Attrs, func(string, attribute) {})
			}
		case *ast.NodeStmt:
			r.node(s)
		case *ast.EdgeStmt:
			r.edge(s, defaultLabel)
		case *ast.Subgraph:
			r.statements(s.Stmts, defaultLabel)
		}
	}
}

func (r *reader) graphAttribute(key string, a attribute) {
	switch key {
	case "FM":
		if strings.TrimSpace(a.value) == "" {
			return
		}
		f := syntax.WholeFormula(a.value, a.at)
		conjuncts := []*models.Formula{f}
		if f.Op == models.OpAnd {
			conjuncts = f.Operands
		}
		for _, c := range conjuncts {
			r.Constrain(c, a.at)
		}
	case "features":
		p := syntax.Fragment(a.value, a.at)
		p.List(func() { r.DeclareFeature(p) })
		r.declared = true
	case "featuremodel":
		r.UseFeatureFile(a.value, a.at)
		r.declared = true
	case "inputs":
		r.DeclareActions(syntax.Fragment(a.value, a.at), models.Input)
	case "outputs":
		r.DeclareActions(syntax.Fragment(a.value, a.at), models.Output)
	}
}

func isStart(id string) bool   { return strings.HasPrefix(id, "__start") }
func isCaption(id string) bool { return id == "FeatureModel" }

// state returns the state of a node. See nodeName for the names that start with e".
func (r *reader) state(id string) models.StateID {
	if strings.HasPrefix(id, `e"`) {
		if name, err := strconv.Unquote(id[1:]); err == nil {
			id = strings.ToValidUTF8(name, "\uFFFD")
		}
	}
	return r.State(id)
}

func (r *reader) node(s *ast.NodeStmt) {
	id := r.unquote(s.Node.ID)
	isState := !isStart(id) && !isCaption(id)
	if isState {
		r.state(id)
	}
	r.attributes(s.Attrs, func(key string, a attribute) {
		if isState && key == "initial" && strings.EqualFold(a.value, "true") {
			r.SetInitial(r.state(id), a.at)
		}
	})
}

func (r *reader) edge(s *ast.EdgeStmt, label attribute) {
	end := func(v ast.Vertex) string {
		node, ok := v.(*ast.Node)
		if !ok {
			syntax.Fail(r.edges[0], subgraphEnd)
		}
		return r.unquote(node.ID)
	}
	from := end(s.From)
	label = r.label(s.Attrs, label)
	for next := s.To; next != nil; next = next.To {
		to := end(next.Vertex)
		if at := take(&r.edges); isStart(from) {
			r.SetInitial(r.state(to), at)
		} else {
			t := models.Transition{From: r.state(from), To: r.state(to), Position: at}
			r.readLabel(&t, label)
			r.Add(t)
		}
		from = to
	}
}

// readLabel reads "action" or "action | guard".
func (r *reader) readLabel(t *models.Transition, label attribute) {
	if label.html {
		syntax.Fail(label.at, "expected a label in double quotes, not an HTML label")
	}
	action, guard, _ := strings.Cut(label.value, "|")
	if name := strings.TrimLeft(label.value, "?! "); strings.HasPrefix(name, `"`) || strings.HasPrefix(name, `e"`) {
		t.Action, guard = r.quotedAction(label)
	} else {
		switch action = strings.TrimSpace(action); action {
		case "":
			syntax.Fail(t.Position, `expected a label "action" or "action | guard" on this arrow`)
		case "-":
			t.Action = models.Tau()
		case "QUIESCENCE", "delta":
			t.Action = models.Delta()
		default:
			t.Action = r.Action(action)
		}
	}
	if strings.TrimSpace(guard) != "" {
		label.at.Column += len([]rune(label.value[:len(label.value)-len(guard)]))
		t.Guard = syntax.WholeFormula(guard, label.at)
	}
}

// quotedAction reads a label whose action has its name in quotes, and returns the guard's text too.
func (r *reader) quotedAction(label attribute) (action models.Action, guard string) {
	p := syntax.Fragment(label.value, label.at)
	action, directed := p.DirectedAction()
	if !directed {
		action = r.Directed(p.Name("the name of an action"))
	}
	if p.Token.Kind == syntax.End {
		return action, ""
	}
	offset := p.Token.Offset
	p.Expect("|")
	return action, label.value[offset+1:]
}

func (r *reader) declareMentioned() {
	for _, c := range r.Model.Conditions() {
		for leaf := range c.Formula.Leaves() {
			if _, known := r.Model.Features.Lookup(leaf.Feature); !known {
				r.Features.Add(models.Feature{Name: leaf.Feature, Position: c.Position})
			}
		}
	}
}
