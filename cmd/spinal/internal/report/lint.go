package report

import (
	"context"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// FewFindings is how many findings of each kind the text lists, unless all are asked for.
const FewFindings = 10

// Lint is the likely mistakes in a behaviour model.
type Lint struct {
	Model    *models.Behaviour
	Findings *engine.Findings
	// All lists every finding in the text. Without it, false-optional transitions are only counted.
	All bool
	// Stopped is the limit that has cut the work short, or nil.
	Stopped error
}

// Status is Fails for any finding other than a false-optional transition, and for a violation.
func (r Lint) Status() Status {
	f := r.Findings
	status := statusOf(len(f.Dead)+len(f.HiddenDeadlocks)+len(f.Divergent)+len(r.verdicts(engine.Fails)) > 0)
	if status == Holds && (f.Unfinished || len(r.verdicts(engine.Undecided)) > 0) {
		return Undecided
	}
	return status
}

func (r Lint) writeText(ctx context.Context, p *page) {
	traps := r.printMistakes(p)
	violations := r.printRequirements(p)
	if r.Stopped != nil {
		p.printf("\nTo find out the rest, %s%s.\n", remedyFor(r.Stopped), r.narrowingHint())
	}
	p.printCounts(ctx, slices.Concat([]tally{{r.Findings.Products, "in all"}}, traps, violations)...)
}

func (r Lint) narrowingHint() string {
	if len(r.Model.Features.Features) == 0 {
		return ""
	}
	return ", or ask about fewer products with --where or --product"
}

// printMistakes returns the sets that it has named.
func (r Lint) printMistakes(p *page) []tally {
	f := r.Findings
	r.printTransitions(p, "dead transition", f.Dead)
	deadlocks := r.printTraps(p, "hidden deadlock in", "disabled", f.HiddenDeadlocks)
	divergences := r.printTraps(p, "divergence through", "on the cycle", f.Divergent)
	hint := ""
	if r.All {
		r.printTransitions(p, "note: false-optional transition", f.FalseOptional)
	} else if len(f.FalseOptional) > 0 {
		hint = " (see --all)"
	}
	if r.Model.Network != nil {
		p.printf("%s, ", words.Count(len(r.Model.Network.ComponentNames()), "component"))
	}
	p.printf("%s, %s: ", words.Count(len(r.Model.States), "state"), words.Count(len(r.Model.Transitions), "transition"))
	if f.Unfinished {
		p.printf("dead transitions, hidden deadlocks and divergences are undecided\n")
		return nil
	}
	p.printf("%s, %s, %s, %d false optional%s\n",
		words.Count(len(f.Dead), "dead transition"),
		words.Count(len(f.HiddenDeadlocks), "hidden deadlock"),
		words.Count(len(f.Divergent), "divergence"),
		len(f.FalseOptional),
		hint)
	return slices.Concat(deadlocks, divergences)
}

// shown returns how many of n findings of one kind the text lists.
func (r Lint) shown(n int) int {
	if r.All {
		return n
	}
	return min(n, FewFindings)
}

func (r Lint) printOmitted(p *page, n int) {
	if omitted := n - r.shown(n); omitted > 0 {
		p.printf("... and %d more; --all lists them\n", omitted)
	}
}

func (r Lint) printTransitions(p *page, what string, transitions []models.Transition) {
	for _, t := range transitions[:r.shown(len(transitions))] {
		if t.Written != nil {
			p.printf("%s:%d: %s%s: %s\n", r.Model.File, t.Position.Line, what, ofComponent(t.Written), t.Written.Text)
			continue
		}
		p.printf("%s:%d: %s: %s [%s]\n", r.Model.File, t.Position.Line, what, words.Transition(r.Model, t), t.Guard)
	}
	r.printOmitted(p, len(transitions))
}

// flatState writes a state of a network, which is cut short unless all is asked for.
func (r Lint) flatState(bindings []models.Binding) string {
	const width = 200
	if r.All {
		return spellBindings(bindings)
	}
	return words.List(each(bindings, models.Binding.String), " ", width)
}

func spellBindings(bindings []models.Binding) string {
	return strings.Join(each(bindings, models.Binding.String), " ")
}

// ofComponent returns " of window", or nothing for a transition outside any component.
func ofComponent(w *models.Written) string {
	if w.Component == "" {
		return ""
	}
	return " of " + words.Component(w.Component)
}

// printTraps returns the sets that it has named, other than that of all products. Role says what the
// written transition of a trap in a network has to do with it.
func (r Lint) printTraps(p *page, what, role string, traps []engine.Trap) []tally {
	var tallies []tally
	for _, t := range traps[:r.shown(len(traps))] {
		state := models.Quote(r.Model.States[t.State])
		if t.Written != nil {
			state += ofComponent(t.Written)
		}
		products := words.Products(t.Products.Formula())
		p.printf("%s:%d: %s %s, for %s, after the trace %s\n",
			r.Model.File, t.Position.Line, what, state, products, words.Trace(t.Trace))
		if t.Written != nil {
			p.printf("  %s: %s\n  in the state: %s\n", role, t.Written.Text, r.flatState(t.Bindings))
		}
		if t.Products != r.Findings.Products {
			tallies = append(tallies, tally{t.Products, products})
		}
	}
	r.printOmitted(p, len(traps))
	return tallies
}

type lintJSON struct {
	States      int     `json:"states"`
	Transitions int     `json:"transitions"`
	Products    setJSON `json:"products"`
	// The mistakes are left out if a limit came before they were known.
	*mistakesJSON
	Requirements []requirementJSON `json:"requirements"`
	Violations   []violationJSON   `json:"violations"`
	limited
}

type mistakesJSON struct {
	Dead            []transitionJSON `json:"dead"`
	FalseOptional   []transitionJSON `json:"false_optional"`
	HiddenDeadlocks []trapJSON       `json:"hidden_deadlocks"`
	Divergent       []trapJSON       `json:"divergent"`
}

type trapJSON struct {
	State     models.StateName `json:"state"`
	Component string           `json:"component,omitempty"`
	Text      string           `json:"text,omitempty"`
	Line      int              `json:"line"`
	Products  setJSON          `json:"products"`
	Trace     models.Trace     `json:"trace"`
}

func (r Lint) writeJSON(ctx context.Context, p *page) {
	f := r.Findings
	sets := []engine.Products{f.Products}
	for _, t := range slices.Concat(f.HiddenDeadlocks, f.Divergent) {
		sets = append(sets, t.Products)
	}
	for _, v := range r.verdicts(engine.Fails) {
		if v.Violation.AtMost == nil {
			sets = append(sets, v.Violation.Products)
		}
	}
	counts := p.count(ctx, sets...)
	trap := func(t engine.Trap) trapJSON {
		entry := trapJSON{
			State:    r.Model.States[t.State],
			Line:     t.Position.Line,
			Products: counts.json(t.Products),
			Trace:    t.Trace,
		}
		if t.Written != nil {
			entry.State = models.StateName(spellBindings(t.Bindings))
			entry.Component = t.Written.Component
			entry.Text = t.Written.Text
		}
		return entry
	}
	object := lintJSON{
		States:       len(r.Model.States),
		Transitions:  len(r.Model.Transitions),
		Products:     counts.json(f.Products),
		Requirements: each(f.Requirements, requirementOf),
		Violations:   each(r.verdicts(engine.Fails), counts.violationJSON),
		limited:      limitedBy(r.Stopped),
	}
	if !f.Unfinished {
		object.mistakesJSON = &mistakesJSON{
			Dead:            transitionsOf(r.Model, f.Dead),
			FalseOptional:   transitionsOf(r.Model, f.FalseOptional),
			HiddenDeadlocks: each(f.HiddenDeadlocks, trap),
			Divergent:       each(f.Divergent, trap),
		}
	}
	p.encode(object)
}

func (Lint) unknown(l limited) object {
	return struct {
		Violations []violationJSON `json:"violations"`
		limited
	}{[]violationJSON{}, l}
}
