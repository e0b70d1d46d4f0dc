package report

import (
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
)

// proofClauses has the proofs that the text names. Exploration is what a reader expects, and the sufficient condition
// and the syntactic criterion have sentences of their own.
var proofClauses = []struct {
	proof  engine.Proof
	clause string
}{
	{engine.SameTraces, "the implementation has just the traces of its specification"},
	{engine.SameInterface, "the components that differ look the same to the others"},
	{engine.Slices, "no slice with a component that differs allows a witness"},
	{engine.NothingNew, "no action is ever new"},
}

func reasonsOf(v engine.Verdict) []engine.PassReason {
	if v.Grounds == nil {
		return nil
	}
	return v.Grounds.Reasons
}

// printReasons says why the checks hold. Beside a failure that is no news, and only the sufficient condition is named.
func (r Check) printReasons(p *page) {
	if r.Result.Verdicts[engine.Orthogonal].Sufficient {
		p.printf("It is orthogonal by the sufficient condition: whatever the implementation does after an old trace\n" +
			"and a new action, it can also do once the loops are cut out of that trace.\n")
	}
	criterionApplies := r.Result.Criterion != nil && len(r.Result.Criterion.Differences) == 0
	if r.Result.Outcome() != engine.Holds || criterionApplies {
		return
	}
	for _, named := range proofClauses {
		r.printProof(p, named.proof, named.clause)
	}
}

// printProof gives one sentence to all the properties that a proof serves.
func (r Check) printProof(p *page, proof engine.Proof, clause string) {
	var properties, components []string
	where := ""
	for _, property := range r.properties() {
		reasons := reasonsOf(r.Result.Verdicts[property])
		for _, reason := range reasons {
			if reason.Proof != proof {
				continue
			}
			properties = append(properties, property.String())
			components = append(components, reason.Components...)
			if slices.ContainsFunc(reasons, func(other engine.PassReason) bool { return other.Proof != proof }) {
				where = "in some products, "
			}
		}
	}
	if len(properties) == 0 {
		return
	}
	p.printf("For %s: %s%s", strings.Join(distinct(properties), ", "), where, clause)
	if len(components) > 0 {
		p.printf(" (explored: %s)", words.List(words.Names(distinct(components)), ", ", listWidth))
	}
	p.printf(".\n")
}

type passReasonJSON struct {
	Proof      string   `json:"proof"`
	Components []string `json:"components,omitempty"`
	Formula    string   `json:"formula,omitempty"`
}

func passReasonOf(reason engine.PassReason) passReasonJSON {
	entry := passReasonJSON{Proof: strings.ReplaceAll(reason.Proof.String(), " ", "_"), Components: reason.Components}
	if reason.Products != nil && reason.Products.Formula() != nil {
		entry.Formula = reason.Products.Formula().String()
	}
	return entry
}
