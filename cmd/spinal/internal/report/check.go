package report

import (
	"cmp"
	"slices"
	"strings"

	"spinal/engine"
	"spinal/models"
)

// Check is the verdicts on an implementation: on all four properties, or on one.
type Check struct {
	Spec, Impl *models.Behaviour
	// Program is nil unless Impl has just been learned from one.
	Program *Program
	// Options must list the properties.
	Options engine.CheckOptions
	Result  *engine.Report
	// Stopped is the limit that was reached before every verdict and set was known, or nil.
	Stopped error

	// TestedTexts are the values of --tested, and ScopeFlags are the flags that another command needs to be
	// about the same products.
	TestedTexts []string
	ScopeFlags  []string
	// Command is the command line of the check itself, to which a flag can be added.
	Command []string
}

// Status is that of the worst verdict.
func (r Check) Status() Status { return statusFor(r.Result.Outcome()) }

func statusFor(outcome engine.Outcome) Status {
	switch outcome {
	case engine.Holds:
		return Holds
	case engine.Fails:
		return Fails
	default:
		return Undecided
	}
}

// tested returns all the tested products.
func (r Check) tested() []models.Product {
	if r.Options.Tested == nil {
		return nil
	}
	return append([]models.Product{r.Options.Tested}, r.Options.AlsoTested...)
}

// single returns the property that was checked, if it is the only one.
func (r Check) single() (engine.Property, bool) {
	return r.Options.Properties[0], len(r.Options.Properties) == 1
}

// properties returns those that were checked, in the order in which they are shown.
func (r Check) properties() []engine.Property {
	return slices.Sorted(slices.Values(r.Options.Properties))
}

func (r Check) propertiesWhere(matches func(engine.Verdict) bool) []engine.Property {
	return slices.DeleteFunc(r.properties(), func(p engine.Property) bool { return !matches(r.Result.Verdicts[p]) })
}

func (r Check) outcome(p engine.Property) engine.Outcome { return r.Result.Verdicts[p].Outcome }

// some reports whether any of the properties has the outcome.
func (r Check) some(outcome engine.Outcome) bool {
	return slices.ContainsFunc(r.Options.Properties, func(p engine.Property) bool { return r.outcome(p) == outcome })
}

// Witness returns the witness that says most, or nil.
func (r Check) Witness() *engine.Witness {
	for _, p := range []engine.Property{engine.Orthogonal, engine.Old, engine.Spinal, engine.Full} {
		if w := r.Result.Verdicts[p].Witness; w != nil {
			return w
		}
	}
	return nil
}

// Conclusion says in a sentence what the verdicts mean.
func (r Check) Conclusion() string {
	sentence := cmp.Or(r.subject().unanswered(), r.meaning())
	if r.Result.Inputs.Outcome == engine.Fails && r.Result.Outcome() == engine.Holds {
		return strings.TrimSuffix(sentence, ".") + ", as far as it takes the inputs."
	}
	return sentence
}

func (r Check) meaning() string {
	if p, ok := r.single(); ok {
		return outcomeSentences[p][r.outcome(p)]
	}
	switch r.Result.Conclusion() {
	case engine.OldFails:
		return "The implementation fails on old behaviour, which the spinal suite takes to be tested already."
	case engine.SpinalFails:
		return "The spinal suite finds a failure."
	case engine.ConformsButNotOrthogonal:
		return "The implementation conforms, but it is not orthogonal: the spinal suite alone could not show that."
	case engine.PassesButNotOrthogonal:
		return "The spinal suite passes, but that cannot be trusted: the implementation is not orthogonal."
	case engine.NotOrthogonal:
		return "The spinal suite cannot be trusted: the implementation is not orthogonal."
	case engine.FullFails:
		return "The implementation does not conform. A limit was reached before the other checks were decided."
	case engine.Trusted:
		return "The spinal suite passes, and that can be trusted: the implementation conforms."
	default:
		return "A limit was reached, so it is undecided whether the spinal suite can be trusted."
	}
}

// outcomeSentences has the conclusions for the properties that can be checked alone.
var outcomeSentences = map[engine.Property]map[engine.Outcome]string{
	engine.Full: {
		engine.Undecided: "Conformance is undecided.",
		engine.Holds:     "The implementation conforms.",
		engine.Fails:     "The implementation does not conform.",
	},
	engine.Spinal: {
		engine.Undecided: "The spinal suite is undecided.",
		engine.Holds:     "The spinal suite passes.",
		engine.Fails:     "The spinal suite finds a failure.",
	},
	engine.Orthogonal: {
		engine.Undecided: "Orthogonality is undecided.",
		engine.Holds:     "The implementation is orthogonal.",
		engine.Fails:     "The implementation is not orthogonal.",
	},
}
