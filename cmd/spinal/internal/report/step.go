package report

import (
	"context"
	"fmt"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Step is the place that a trace leads to.
type Step struct{ Place *engine.Place }

// Status fails if no product has the trace.
func (r Step) Status() Status { return statusOf(r.Place.Stuck != nil) }

func (r Step) writeText(ctx context.Context, p *page) {
	place := r.Place
	if place.Stuck != nil {
		p.printf("%s\n\n", WhyStuck(place.Stuck, fmt.Sprintf("as action %d of the trace", len(place.Trace)+1)))
	}
	byFormula := func(set engine.Products) tally { return tally{set, words.Products(set.Formula())} }
	shown := p.printPlace(place, false)
	p.printCounts(ctx, each(shown, byFormula)...)
}

// WhyStuck is the sentence about an action that cannot be taken. Where is like "here".
func WhyStuck(stuck *engine.StuckAction, where string) string {
	action := stuck.Action.Typed()
	switch {
	case !stuck.Unknown:
		return fmt.Sprintf("No product can take %s %s.", action, where)
	case stuck.Meant == nil:
		return fmt.Sprintf("The model has no visible action %s.", action)
	}
	return fmt.Sprintf("The model has no visible action %s; did you mean %s?", action, stuck.Meant.Typed())
}

// PrintChoices shows a place with a number for each action that can come next, and waits for no count.
func (p Printer) PrintChoices(place *engine.Place) {
	p.printf("\n")
	p.printPlace(place, true)
}

type stepJSON struct {
	StuckAt    *int             `json:"stuck_at,omitempty"`
	Suggestion *models.Action   `json:"suggestion,omitempty"`
	Products   *setJSON         `json:"products"`
	StateCount *int             `json:"state_count"`
	States     []placeStateJSON `json:"states"`
	Next       []nextJSON       `json:"next"`
	limited
}

type placeStateJSON struct {
	Name models.StateName `json:"name"`
	*stateJSON
	Products setJSON `json:"products"`
}

type nextJSON struct {
	Action   models.Action `json:"action"`
	Products setJSON       `json:"products"`
}

func (r Step) writeJSON(ctx context.Context, p *page) {
	place := r.Place
	sets := []engine.Products{place.Products}
	sets = append(sets, each(place.Next, func(n engine.NextAction) engine.Products { return n.Products })...)
	sets = append(sets, each(place.States, func(s engine.PlaceState) engine.Products { return s.Products })...)
	counts := p.count(ctx, sets...)
	object := stepJSON{
		Products:   new(counts.json(place.Products)),
		StateCount: &place.StateCount,
		States: each(place.States, func(s engine.PlaceState) placeStateJSON {
			return placeStateJSON{s.Name, stateOf(s.Bindings), counts.json(s.Products)}
		}),
		Next: each(place.Next, func(n engine.NextAction) nextJSON {
			return nextJSON{n.Action, counts.json(n.Products)}
		}),
	}
	if place.Stuck != nil {
		object.StuckAt = new(len(place.Trace))
		object.Suggestion = place.Stuck.Meant
	}
	p.encode(object)
}

func (Step) unknown(l limited) object { return stepJSON{limited: l} }

// Stepped is the end of a dialogue, which is never held in JSON.
type Stepped struct {
	informative
	// Command leads to the last place. It is empty if that is the start.
	Command []string
}

func (r Stepped) writeText(_ context.Context, p *page) {
	if len(r.Command) > 0 {
		p.printf("To see this place again:  %s\n", words.Printable(words.Command(r.Command...)))
	}
}

func (Stepped) writeJSON(_ context.Context, p *page) { p.encode(limited{}) }

func (Stepped) unknown(l limited) object { return l }
