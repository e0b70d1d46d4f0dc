package iofts

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
)

// Label returns a written transition of b without its source and target.
func Label(b *models.Behaviour, t models.Transition) string {
	return strings.TrimPrefix(t.Written.Text, arrow(b.States[t.From], b.States[t.To])+" ")
}

// A bodyWriter spells the components of a network as they were read, so that they and their transitions keep their
// order, and shorthand stays short.
type bodyWriter struct {
	lines []string
	// outside has the transitions outside any component that are still to be written.
	outside []*transition
}

// body returns the lines that follow the declarations.
func body(source *networkParser) []string {
	var w bodyWriter
	for _, c := range source.components {
		w.component(c)
	}
	w.transitions(w.outside, "")
	for i, r := range source.requirements {
		if i == 0 {
			w.lines = append(w.lines, "")
		}
		w.lines = append(w.lines, r.String())
	}
	return w.lines
}

func (w *bodyWriter) component(c *component) {
	earlier := 0
	for len(c.transitions) > 0 && earlier < len(w.outside) && w.outside[earlier].at.Line < c.at.Line {
		earlier++
	}
	w.transitions(w.outside[:earlier], "")
	w.outside = w.outside[earlier:]
	w.lines = append(w.lines, "")
	if c.name == "" {
		w.states(c, "")
		w.outside = c.transitions
		return
	}
	const indent = "  "
	w.lines = append(w.lines, c.String())
	w.states(c, indent)
	w.transitions(c.transitions, indent)
	w.lines = append(w.lines, "end")
}

// states writes the initial state, and the states that no transition names.
func (w *bodyWriter) states(c *component, indent string) {
	w.lines = append(w.lines, indent+"initial "+models.Quote(c.initial.name))
	named := map[models.StateName]bool{models.StateName(c.initial.name): true}
	for _, t := range c.transitions {
		if len(t.parameters) == 0 { // or else it may stand for none
			named[t.from] = true
			named[t.to] = true
		}
	}
	var isolated []models.StateName
	for _, state := range c.states {
		if !named[state] {
			named[state] = true
			isolated = append(isolated, state)
		}
	}
	if len(isolated) > 0 {
		w.lines = append(w.lines, indent+"states "+build.List(isolated))
	}
}

func (w *bodyWriter) transitions(transitions []*transition, indent string) {
	for _, t := range transitions {
		w.lines = append(w.lines, indent+t.String())
	}
}
