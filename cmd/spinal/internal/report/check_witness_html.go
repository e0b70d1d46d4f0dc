package report

import (
	"fmt"
	"slices"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// A witness is drawn as two lanes, side by side. A lane starts with the initial state, so that the step
// for action i of its trace has the index i+1.
type lane []webpage.Step

func (r Check) drawWitness(id string, property engine.Property) webpage.Witness {
	w := r.Result.Verdicts[property].Witness
	if property == engine.Orthogonal {
		return r.drawBesideSpine(id, w)
	}
	if r.subject().crashed() && !r.hasProducts() { // not an earlier step of a plan
		return r.drawCrash(id, w)
	}
	last := len(w.Trace) - 1
	impl := r.implementationLane(w.Trace, w.Steps)
	impl[last+1].Mark = webpage.Mark{Tone: webpage.Bad, Word: "not allowed"}
	allowed := webpage.Step{
		Kind:    webpage.Taken,
		Actions: each(w.Allowed, models.Action.Quoted),
		Mark:    webpage.Mark{Tone: webpage.Good, Word: "allowed"},
	}
	if len(w.Allowed) == 0 {
		allowed = webpage.Step{Kind: webpage.Refused, Mark: webpage.Mark{Tone: webpage.Bad, Word: "no observation"}}
	}
	drawing := r.besideSpecification(id, w, impl, append(plainLane(w.Trace[:last]), allowed))
	drawing.Title = r.failureTitle(property)
	drawing.Summary = fmt.Sprintf("At step %d the implementation gives %s, which the specification does not allow.",
		last+1, w.Trace[last].Typed())
	return drawing
}

// drawCrash draws what a program did until it broke down, which may be nothing.
func (r Check) drawCrash(id string, w *engine.Witness) webpage.Witness {
	end := webpage.Step{Kind: webpage.Refused, Mark: webpage.Mark{Tone: webpage.Bad, Word: "breaks down"}}
	return webpage.Witness{
		ID:         id,
		Title:      "The program broke down",
		Product:    r.witnessProduct(w),
		Summary:    words.Printable(r.Program.Crash.Reason),
		Left:       "The program",
		Rows:       sideBySide(append(plainLane(w.Trace), end), nil),
		Transcript: r.wholeTranscript(w),
	}
}

func (r Check) drawMissingInput(id string) webpage.Witness {
	w := r.Result.Inputs.Witness
	drawing := r.besideSpecification(id, w, r.implementationLane(w.Trace, w.Steps), plainLane(w.Trace))
	drawing.Title = "The implementation lacks an input"
	drawing.Summary = fmt.Sprintf("At step %d it cannot take %s. The verdicts say nothing of what follows; %s.",
		len(w.Trace), w.Trace[len(w.Trace)-1].Typed(), r.missingInputHint())
	return drawing
}

func (r Check) besideSpecification(id string, w *engine.Witness, impl, spec lane) webpage.Witness {
	state := paragraphsOf(func(p *page) { printState(p, w.State) })
	if len(state) > 0 {
		state[0].Text = "Before the last step, the implementation is"
	}
	return webpage.Witness{
		ID:         id,
		Product:    r.witnessProduct(w),
		Left:       "The implementation",
		Right:      "The specification",
		Rows:       sideBySide(impl, spec),
		Notes:      state,
		Transcript: r.wholeTranscript(w),
	}
}

func (r Check) drawBesideSpine(id string, w *engine.Witness) webpage.Witness {
	old := w.Trace[:w.NewAt]
	rest := w.Trace[w.NewAt:]
	spine := w.Spines[0]
	trace := r.implementationLane(w.Trace, w.Steps)
	trace[w.NewAt+1].Mark = webpage.Mark{Tone: webpage.Novel, Word: "new"}
	shortened := r.implementationLane(slices.Concat(spine, rest), w.SpineSteps)
	return webpage.Witness{
		ID:      id,
		Title:   "Not orthogonal",
		Product: r.witnessProduct(w),
		Summary: fmt.Sprintf("Step %d is new. The implementation can do %s after the steps before it, "+
			"but not after their spine.", w.NewAt+1, rest),
		Left:        "The trace",
		Right:       "Its spine",
		Rows:        sideBySide(trace, shortened.stretched(spine, old)),
		Notes:       paragraphsOf(func(p *page) { printHistory(p, w) }),
		OtherSpines: each(w.Spines[1:], words.Trace),
		Transcript:  r.wholeTranscript(w),
	}
}

func (r Check) witnessProduct(w *engine.Witness) string {
	if w.Product == nil {
		return ""
	}
	return wholeProduct(words.Guarding(w.Product, r.Spec, r.Impl))
}

// plainLane returns the lane of a trace whose states are not known.
func plainLane(trace models.Trace) lane {
	l := lane{{Kind: webpage.Start}}
	for _, action := range trace {
		l = append(l, webpage.Step{Kind: webpage.Taken, Actions: []string{action.Typed()}})
	}
	return l
}

// implementationLane follows a trace as far as there are steps, and ends with the action that is refused, if any is.
func (r Check) implementationLane(trace models.Trace, steps [][]models.Transition) lane {
	l := plainLane(trace)
	if len(steps) < len(trace) {
		l = l[:len(steps)+2]
		l[len(l)-1].Kind = webpage.Refused
		l[len(l)-1].Mark = webpage.Mark{Tone: webpage.Bad, Word: "cannot"}
	}
	if r.Program != nil {
		return l // the steps are in a model that was made along the way, and that nobody has seen
	}
	isFlat := r.Impl.Network == nil
	if isFlat {
		l[0].State = models.Quote(r.Impl.States[r.Impl.Initial])
	}
	for i, step := range steps {
		l[i+1].Moves = r.moves(step)
		if isFlat {
			l[i+1].State = models.Quote(r.Impl.States[step[len(step)-1].To])
		}
	}
	return l
}

// moves describes the transitions of a step. Of a single one in a flat model, the drawing shows all but the line.
func (r Check) moves(step []models.Transition) []webpage.Move {
	return each(step, func(t models.Transition) webpage.Move {
		move := webpage.Move{Line: t.Position.Line}
		if t.Written != nil || len(step) > 1 {
			move.Text = transitionWords(r.Impl, t)
		}
		return move
	})
}

// transitionWords writes a transition of a network as it was written, after the name of its component.
func transitionWords(b *models.Behaviour, t models.Transition) string {
	switch {
	case t.Written == nil:
		return words.Transition(b, t)
	case t.Written.Component == "":
		return words.Printable(t.Written.Text)
	}
	return words.Component(t.Written.Component) + ": " + words.Printable(t.Written.Text)
}

// stretched takes a lane that starts with a spine, and gives it a gap for each action of the trace that the
// spine leaves out. A spine is a subsequence of its trace.
func (l lane) stretched(spine, trace models.Trace) lane {
	wide := lane{l[0]}
	rest := l[1:]
	for _, action := range trace {
		switch {
		case len(rest) == 0:
		case len(spine) > 0 && spine[0] == action:
			wide = append(wide, rest[0])
			rest = rest[1:]
			spine = spine[1:]
		default:
			wide = append(wide, webpage.Step{Kind: webpage.Skipped})
		}
	}
	return append(wide, rest...)
}

// sideBySide pairs the steps of two lanes, of which the right one may end first.
func sideBySide(left, right lane) []webpage.Row {
	rows := make([]webpage.Row, len(left))
	for i, step := range left {
		rows[i] = webpage.Row{Number: i, Left: step}
		if i < len(right) {
			rows[i].Right = right[i]
		}
	}
	return rows
}
