// Package vibes reads the XML in which VIBeS keeps featured transition systems, with or without its
// namespace. The features come from a separate feature model.
package vibes

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
	"spinal/models/internal/xmlscan"
)

type reader struct {
	*xmlscan.Scanner
	file   *text.File
	model  *build.Behaviour
	listed map[models.StateID]bool
}

// Read reads the content of an <fts> element. It may fail.
func Read(f *text.File, s *xmlscan.Scanner, options build.Options) *models.Behaviour {
	r := &reader{Scanner: s, file: f, model: build.NewBehaviour(f.Name, options), listed: map[models.StateID]bool{}}
	var start models.Position
	for element, ok := r.Child(); ok; element, ok = r.Child() {
		switch element {
		case "start":
			start = r.Position()
			r.model.SetInitial(r.model.State(strings.TrimSpace(r.Text())), start)
		case "states":
			r.each("state", r.state)
		default:
			syntax.Fail(r.Position(), "expected <start> or <states>, found <%s>", element)
		}
	}
	b := r.model.Finish("<start>")
	if !r.listed[b.Initial] {
		syntax.Fail(start, "no <state> has the id %s", text.Excerpt(string(b.States[b.Initial])))
	}
	return b
}

func (r *reader) each(want string, read func()) {
	for element, ok := r.Child(); ok; element, ok = r.Child() {
		if element != want {
			syntax.Fail(r.Position(), "expected <%s>, found <%s>", want, element)
		}
		read()
	}
}

func (r *reader) state() {
	from := r.model.State(strings.TrimSpace(r.Required("id")))
	r.listed[from] = true
	r.each("transition", func() {
		t := models.Transition{From: from, Action: models.Tau(), Position: r.Position()}
		t.To = r.model.State(strings.TrimSpace(r.Required("target")))
		if label, _, _ := r.Attribute("action"); strings.TrimSpace(label) != "" {
			t.Action = r.model.Action(strings.TrimSpace(label))
		}
		if guard, offset, _ := r.Attribute("fexpression"); strings.TrimSpace(guard) != "" {
			t.Guard = syntax.WholeFormula(guard, r.file.At(offset))
		}
		r.model.Add(t)
		r.Skip()
	})
}
