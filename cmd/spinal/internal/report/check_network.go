package report

import (
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

const (
	// stateWidth is the room for the components and variables of a state.
	stateWidth = 100
	// shownDifferences is how many of the components that break the criterion get a line.
	shownDifferences = 5
)

// printCriterion says that the syntactic criterion applies, or what breaks it.
func (r Check) printCriterion(p *page) {
	criterion := r.Result.Criterion
	switch {
	case criterion == nil:
		return
	case len(criterion.Differences) == 0:
		if r.Result.Outcome() == engine.Holds {
			p.printf("The syntactic criterion applies: each component is bisimilar to its specification, with the\n" +
				"same effect on the variables that they share, so the two have the same traces.\n")
		}
		return
	}
	p.printf("\nThe syntactic criterion does not apply:\n")
	for _, d := range criterion.Differences[:min(len(criterion.Differences), shownDifferences)] {
		p.printf("  %s:%d: %s\n", d.Position.File, d.Position.Line, r.differenceWords(d))
		printUnmatched(p, d)
	}
	if more := len(criterion.Differences) - shownDifferences; more > 0 {
		p.printf("  and %s more\n", words.Count(more, "component"))
	}
}

func (r Check) differenceWords(d engine.Difference) string {
	component := componentWords(d.Component)
	switch {
	case !slices.Contains(r.Impl.Network.ComponentNames(), d.Component):
		return component + " is not in the implementation"
	case !slices.Contains(r.Spec.Network.ComponentNames(), d.Component):
		return component + " is not in the specification"
	case len(d.Variables) > 0:
		variables := words.List(words.Variables(d.Variables), ", ", listWidth)
		return fmt.Sprintf("%s depends on %s, which the specification does not have", component, variables)
	}
	if d.Unmatched == nil {
		return component + " is too large to compare, or assigns in another order than in the specification"
	}
	return component + " differs from its specification"
}

// printUnmatched shows the transition at which two components part, unless a variable explains more.
func printUnmatched(p *page, d engine.Difference) {
	if d.Unmatched == nil || len(d.Variables) > 0 {
		return
	}
	how := "the other model cannot always match"
	if len(d.Effects) > 0 {
		how = "the specification does otherwise to " + words.List(words.Variables(d.Effects), ", ", listWidth) + " than"
	}
	at := d.Unmatched.Position
	p.printf("    %s:%d: %s  %s\n", at.File, at.Line, how, words.Cut(d.Unmatched.Written.Text, stateWidth))
}

func componentWords(name string) string {
	if name == "" {
		return "what stands outside the components"
	}
	return "the component " + words.Component(name)
}

// printState shows where the components and variables of a witness are, if it has any. Of many, it shows
// those that have changed.
func printState(p *page, state []models.Binding) {
	all := strings.Join(each(state, printableBinding), " ")
	changed := slices.DeleteFunc(slices.Clone(state), func(b models.Binding) bool { return !b.Changed })
	switch {
	case len(state) == 0:
	case len(all) <= stateWidth:
		p.printf("  in the state  %s\n", all)
	case len(changed) == 0:
		p.printf("  in the initial state\n")
	default:
		listed := words.List(each(changed, printableBinding), " ", stateWidth)
		p.printf("  in the state  %s  and otherwise as at the start\n", listed)
	}
}

func printableBinding(b models.Binding) string { return words.Printable(b.String()) }

// printHistory shows what the implementation has after the trace of a witness, and not after its spine.
func printHistory(p *page, w *engine.Witness) {
	var afterTrace, afterSpine []string
	for i, binding := range w.State {
		if binding != w.SpineState[i] {
			afterTrace = append(afterTrace, printableBinding(binding))
			afterSpine = append(afterSpine, printableBinding(w.SpineState[i]))
		}
	}
	if len(afterTrace) == 0 {
		printState(p, w.State)
		return
	}
	p.printf("  the history is carried by  %s  where the spine leaves  %s\n",
		words.List(afterTrace, " ", listWidth), words.List(afterSpine, " ", listWidth))
}

type criterionJSON struct {
	Applies     bool             `json:"applies"`
	Differences []differenceJSON `json:"differences"`
}

type differenceJSON struct {
	Component string   `json:"component"`
	File      string   `json:"file"`
	Line      int      `json:"line"`
	Variables []string `json:"variables"`
	Unmatched string   `json:"unmatched,omitempty"`
	Effects   []string `json:"effects,omitempty"`
}

func criterionOf(criterion *engine.Criterion) *criterionJSON {
	if criterion == nil {
		return nil
	}
	object := &criterionJSON{Applies: len(criterion.Differences) == 0, Differences: []differenceJSON{}}
	for _, d := range criterion.Differences {
		difference := differenceJSON{
			Component: d.Component,
			File:      d.Position.File,
			Line:      d.Position.Line,
			Variables: append([]string{}, d.Variables...),
			Effects:   d.Effects,
		}
		if d.Unmatched != nil {
			difference.Unmatched = d.Unmatched.Position.String()
		}
		object.Differences = append(object.Differences, difference)
	}
	return object
}
