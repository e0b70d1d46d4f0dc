package picture

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
	"spinal/models/format"
)

// A canvas is the picture of a model, on which findings are marked.
type canvas struct {
	*diagram.Graph
	edges map[edge]int // indices into Edges
}

// An edge is a transition without its guard, or a written transition of a network.
type edge struct {
	from, to models.StateID
	action   models.Action
	written  *models.Written
}

func edgeOf(t models.Transition) edge {
	if t.Written != nil {
		return edge{written: t.Written}
	}
	return edge{from: t.From, to: t.To, action: t.Action}
}

// newCanvas draws a model with all its transitions in one style.
func newCanvas(b *models.Behaviour, dir string, style diagram.Style) canvas {
	c := canvas{format.Writer{Dir: dir}.Diagram(b), map[edge]int{}}
	for i, t := range b.Transitions {
		c.edges[edgeOf(t)] = i
		c.Edges[i].Style = style
	}
	return c
}

// explain adds lines to the caption, which for a network starts with its variables.
func (c canvas) explain(lines ...string) { c.Caption = append(c.Caption, lines...) }

// edge returns the arrow of a transition, and draws one if it is a loop that the model does not have.
func (c canvas) edge(t models.Transition) *diagram.Edge {
	key := edgeOf(t)
	if _, drawn := c.edges[key]; !drawn {
		c.edges[key] = len(c.Edges)
		c.Edges = append(c.Edges, diagram.Edge{From: int(t.From), To: int(t.To), Label: t.Action.Typed()})
	}
	return &c.Edges[c.edges[key]]
}

// Projection draws a projection with its quiescence, for a file in the directory dir.
func Projection(p *engine.Projection, dir string) *diagram.Graph {
	b := *p.Model
	b.Transitions = slices.Concat(b.Transitions, p.Quiescence)
	g := format.Writer{Dir: dir}.Diagram(&b)
	for i := range p.Quiescence {
		g.Edges[len(p.Model.Transitions)+i].Style = diagram.Faint
	}
	return g
}

// NewTransitions draws the model with its new transitions standing out, each with its predicate.
func NewTransitions(b *models.Behaviour, found []engine.NewTransition, dir string) *diagram.Graph {
	c := newCanvas(b, dir, diagram.Faint)
	for _, t := range found {
		e := c.edge(t.Transition)
		e.Style = diagram.Fresh
		e.Note = "new for " + words.Products(t.Products.Formula())
	}
	c.explain("Thick blue: new transitions. Grey: the rest of the model.")
	return c.Graph
}

// Findings draws the model with what lint has found. Of the violations it shows the first, as a witness is shown.
func Findings(b *models.Behaviour, f *engine.Findings, dir string) *diagram.Graph {
	violated := slices.IndexFunc(f.Requirements, func(v engine.RequirementVerdict) bool { return v.Violation != nil })
	background := diagram.Plain
	if violated >= 0 {
		background = diagram.Faint
	}
	c := newCanvas(b, dir, background)
	for _, t := range f.FalseOptional {
		c.edge(t).Style = diagram.Doubt
	}
	for _, t := range f.Dead {
		e := c.edge(t)
		e.Style = diagram.Bad
		e.Note = "dead"
	}
	mark := func(traps []engine.Trap, what string) {
		for _, trap := range traps {
			n := &c.Nodes[trap.State]
			n.Style = diagram.Bad
			n.Notes = append(n.Notes, what+" for "+words.Products(trap.Products.Formula()))
		}
	}
	mark(f.HiddenDeadlocks, "deadlock")
	mark(f.Divergent, "diverges")
	c.explain("Orange: mistakes. Dashed purple: false-optional transitions.")
	if violated >= 0 {
		c.showViolation(b, f.Requirements[violated])
	}
	if f.Unfinished || slices.ContainsFunc(f.Requirements, isUndecided) {
		c.explain("A limit was reached, so there may be more.")
	}
	return c.Graph
}

func isUndecided(v engine.RequirementVerdict) bool { return v.Outcome == engine.Undecided }

func (c canvas) showViolation(b *models.Behaviour, v engine.RequirementVerdict) {
	product := words.Product(words.Mentioned(v.Violation.Product, b))
	line := v.Requirement.Position.Line
	c.explain(
		fmt.Sprintf("Line %d is violated in the product %s:  %s", line, product, v.Requirement.Text),
		"Numbered: the trace  "+words.Trace(v.Violation.Trace))
	c.follow(v.Violation.Run, "trace", diagram.Bad)
}

// Witness draws an implementation with the run of a witness, if there is one, and of its spine.
// The steps of each are numbered.
func Witness(impl *models.Behaviour, w *engine.Witness, headline, dir string) *diagram.Graph {
	if w == nil {
		c := newCanvas(impl, dir, diagram.Plain)
		c.explain(headline)
		return c.Graph
	}
	c := newCanvas(impl, dir, diagram.Faint)
	c.explain(headline, "Orange: the trace  "+w.Trace.String())
	if len(w.Spines) > 0 {
		spine := words.Trace(w.Spines[0])
		missing := w.Trace[w.NewAt:].String()
		c.explain("Thick blue: its spine  " + spine + "  after which  " + missing + "  is missing")
		c.follow(w.SpineRun, "spine", diagram.Fresh)
	}
	c.follow(w.Run, "trace", diagram.Bad)
	return c.Graph
}

// follow marks the transitions of a run with the numbers of their steps, and the state where it ends.
// In a network that is a state of each component that moves, and each of their moves is a step.
func (c canvas) follow(run []models.Transition, name string, style diagram.Style) {
	if len(c.Clusters) > 0 { // silence and ignored inputs are loops of the whole, and of no component
		run = slices.DeleteFunc(slices.Clone(run), func(t models.Transition) bool { return t.Written == nil })
	}
	var distinct []models.Transition
	steps := map[edge][]string{}
	for i, t := range run {
		key := edgeOf(t)
		if steps[key] == nil {
			distinct = append(distinct, t)
		}
		steps[key] = append(steps[key], strconv.Itoa(i+1))
	}
	for _, t := range distinct {
		e := c.edge(t)
		e.Style = style
		if e.Note != "" {
			e.Note += "; "
		}
		e.Note += name + " " + strings.Join(steps[edgeOf(t)], ", ")
	}
	for _, state := range ends(run) {
		c.Nodes[state].Style = style
	}
}

// ends returns the state in which a run leaves each component that moves. A flat model counts as one.
func ends(run []models.Transition) map[string]models.StateID {
	states := map[string]models.StateID{}
	for _, t := range run {
		component := ""
		if t.Written != nil {
			component = t.Written.Component
		}
		states[component] = t.To
	}
	return states
}
