package report

import (
	"cmp"
	"slices"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
)

// printGuarantees says what the tests show, once for each run of steps that show the same.
func printGuarantees(p *page, guarantees []engine.Guarantee) {
	first := 0
	for i, g := range guarantees {
		if i+1 < len(guarantees) && guarantees[i+1] == g {
			continue
		}
		switch {
		case i+1-first == len(guarantees):
			p.printf("Guarantee: ")
		case i == first:
			p.printf("Guarantee of step %d: ", i+1)
		default:
			p.printf("Guarantee of steps %d to %d: ", first+1, i+1)
		}
		p.printf("%s. %s\n", g.Strength, explainGuarantee(g))
		if g.Reason != "" {
			p.printf("  It is not complete, since %s.\n", g.Reason)
		}
		first = i + 1
	}
}

func explainGuarantee(g engine.Guarantee) string {
	switch g.Strength {
	case engine.Complete:
		states := words.Count(g.MaxStates, "stable state")
		return "Every faulty deterministic program with at most " + states + " fails."
	case engine.Arriving:
		others := "the other states"
		if g.Partial {
			others = "some of the other states"
		}
		if g.InParts {
			others += " of its part"
		}
		return "Each target is told apart from " + others + ", where anything can."
	default:
		return "Each transition is taken, but where it arrives is not checked."
	}
}

// weakest returns the strength that all steps have, or nothing if there is no step.
func weakest(guarantees []engine.Guarantee) string {
	if len(guarantees) == 0 {
		return ""
	}
	byStrength := func(a, b engine.Guarantee) int { return cmp.Compare(a.Strength, b.Strength) }
	return slices.MinFunc(guarantees, byStrength).Strength.String()
}

// guaranteeJSON is what the tests of one product show.
type guaranteeJSON struct {
	Guarantee string `json:"guarantee,omitempty"`
	MaxStates int    `json:"max_states,omitempty"`
	Partial   bool   `json:"partial,omitempty"`
	Reason    string `json:"not_complete_since,omitempty"`
}

func guaranteeOf(g engine.Guarantee) guaranteeJSON {
	return guaranteeJSON{Guarantee: g.Strength.String(), MaxStates: g.MaxStates, Partial: g.Partial, Reason: g.Reason}
}
