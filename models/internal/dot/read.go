// Package dot reads behaviour models from Graphviz files, in three styles that can be mixed:
//
//   - FTS4VMC: FM="formula", a node with initial=True, and labels "action | guard". The actions tau
//     and - are silent, and the node FeatureModel is only a caption.
//   - Input-output transition systems: labels "?a" and "!x", an arrow from __start0, and QUIESCENCE
//     loops, which are dropped.
//   - spinal's own: the graph attributes features, featuremodel, inputs, outputs and learned, names
//     quoted as in .iofts, and an attribute transition after a label that has notes in it.
//
// Without features or featuremodel, the features are those that FM and the guards mention.
//
// It also reads the Mealy and Moore machines that AALpy and LearnLib write. They have an arrow from
// __start0, and either "input/output" on every other arrow or "state|output" on every state.
package dot

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/iofts"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A reader makes a model from a graph.
type reader struct {
	*build.Behaviour
	names    *nameTable
	declared bool // the file says which features there are
}

// Read reads a model. It declares the features that are mentioned only if implicit is true.
func Read(f *text.File, options build.Options, implicit bool) (_ *models.Behaviour, err error) {
	defer syntax.Catch(&err)
	g := parseGraph(f)
	r := &reader{Behaviour: build.NewBehaviour(f.Name, options), names: nameStates(f, g)}
	for _, s := range g.settings {
		r.setting(s)
	}
	r.states(g)
	steps := g.steps()
	d := dialectOf(f, g, steps, options)
	if d == plain {
		for _, a := range steps {
			r.transition(a)
		}
	} else {
		r.machine(steps, d)
	}
	b := r.Finish("a node with initial=True, or an arrow from __start0")
	if implicit && !r.declared {
		r.declareMentioned()
	}
	return b, nil
}

func (r *reader) setting(s setting) {
	switch s.key {
	case componentsKey:
		syntax.Fail(s.at, "this is a picture of components, not a model; read the .iofts file that it was drawn from")
	case "FM":
		r.constrain(s.attribute)
	case "features":
		p := syntax.Fragment(s.value, s.at)
		p.List(func() { r.DeclareFeature(p) })
		r.declared = true
	case "featuremodel":
		r.UseFeatureFile(s.value, s.at)
		r.declared = true
	case "inputs":
		r.DeclareActions(syntax.Fragment(s.value, s.at), models.Input)
	case "outputs":
		r.DeclareActions(syntax.Fragment(s.value, s.at), models.Output)
	case learnedKey:
		r.learned(s.attribute)
	}
}

// learned reads how the model was learned.
func (r *reader) learned(mark *attribute) {
	if r.Model.Learned != nil {
		syntax.Fail(mark.at, "a model has one learned attribute, and this one has it already")
	}
	p := syntax.Fragment(mark.value, mark.at)
	r.Model.Learned = iofts.ReadLearning(p)
	if p.Token.Kind != syntax.End {
		p.Expected(`"," or the end of the attribute`)
	}
}

// constrain adds each conjunct of a formula as a constraint, so that an explanation can name just one.
func (r *reader) constrain(formula *attribute) {
	if strings.TrimSpace(formula.value) == "" {
		return
	}
	f := syntax.WholeFormulaWith(syntax.Equalities|syntax.Arithmetic, formula.value, formula.at)
	conjuncts := []*models.Formula{f}
	if f.Op == models.OpAnd {
		conjuncts = f.Operands
	}
	for _, c := range conjuncts {
		r.Constrain(c, formula.at)
	}
}

func isStart(id string) bool   { return strings.HasPrefix(id, "__start") }
func isCaption(id string) bool { return id == "FeatureModel" }

func (n *node) isState() bool { return !isStart(n.id) && !isCaption(n.id) }

func (n *node) isMarkedInitial() bool {
	return n.isState() && strings.EqualFold(n.initial.text(), "true")
}

// steps returns the arrows that are transitions, which are all but those that point out the initial state.
func (g *graph) steps() []*arrow {
	return filter(g.arrows, func(a *arrow) bool { return !isStart(a.from.id) })
}

// step returns the attribute that says what an arrow does, or nil if it has none.
func (a *arrow) step() *attribute { return cmp.Or(a.transition, a.label) }

// states adds every state of the file, and names the initial one.
func (r *reader) states(g *graph) {
	for _, n := range g.nodes {
		if n.isState() {
			r.state(n)
		}
		if n.isMarkedInitial() {
			r.SetInitial(r.state(n), n.initial.at)
		}
	}
	for _, a := range g.arrows {
		if isStart(a.from.id) {
			r.SetInitial(r.state(a.to), a.at)
		}
	}
}

func (r *reader) state(n *node) models.StateID { return r.State(r.names.of(n)) }

// transition adds an arrow whose label is "action" or "action | guard".
func (r *reader) transition(a *arrow) {
	label := a.step()
	refuseHTML(label)
	t := models.Transition{From: r.state(a.from), To: r.state(a.to), Position: a.at}
	var guard string
	if hasQuotedAction(label.text()) {
		t.Action, guard = r.quotedAction(label)
	} else {
		t.Action, guard = r.bareAction(label.codedText(), a.at)
	}
	if strings.TrimSpace(guard) != "" {
		at := label.at
		at.Column += utf8.RuneCountInString(strings.TrimSuffix(label.value, guard))
		t.Guard = r.Guard(guard, at)
	}
	r.Add(t)
}

func refuseHTML(label *attribute) {
	if label.isHTML() {
		syntax.Fail(label.at, "expected a label in double quotes, not an HTML label, as the file is no Mealy machine")
	}
}

func hasQuotedAction(label string) bool {
	name := strings.TrimLeft(label, "?! ")
	return strings.HasPrefix(name, `"`) || strings.HasPrefix(name, `e"`)
}

// bareAction reads the action of a label, which is all before a "|", and returns the guard's text too.
func (r *reader) bareAction(label string, at models.Position) (action models.Action, guard string) {
	name, guard, _ := strings.Cut(label, "|")
	name = shown(name)
	guard = decodeEntities(guard)
	switch name {
	case "":
		syntax.Fail(at, `expected a label "action" or "action | guard" on this arrow`)
	case "-":
		return models.Tau(), guard
	case "QUIESCENCE", "delta":
		return models.Delta(), guard
	}
	action = r.Action(name)
	action.Name = strings.TrimSpace(action.Name) // as in .iofts, "? a" is "?a"
	return action, guard
}

// quotedAction reads a label whose action has its name in quotes, and returns the guard's text too.
func (r *reader) quotedAction(label *attribute) (action models.Action, guard string) {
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
	return action, label.value[offset+len("|"):]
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
