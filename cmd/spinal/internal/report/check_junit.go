package report

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/junit"
	"spinal/engine"
)

// JUnit returns the JUnit XML, with a test for each property.
func (r Check) JUnit() ([]byte, error) { return junit.MarshalChecks(r.junitChecks("")) }

// JUnit returns the JUnit XML, with a suite for each step.
func (r PlanCheck) JUnit() ([]byte, error) {
	var all []junit.Checks
	names := r.names()
	for i, step := range r.steps() {
		step.Stopped = r.Stopped
		all = append(all, step.junitChecks(names[i]))
	}
	return junit.MarshalChecks(all...)
}

// JUnitOfFailedCheck returns the JUnit XML for a check of a specification that an error has kept from any verdict.
func JUnitOfFailedCheck(specFile string, err error) ([]byte, error) {
	whole := junit.Verdict{Name: "the check", Reason: err.Error()}
	return junit.MarshalChecks(junit.Checks{Name: filepath.Base(specFile), Verdicts: []junit.Verdict{whole}})
}

func (r Check) junitChecks(product string) junit.Checks {
	checks := junit.Checks{Name: filepath.Base(r.Spec.File), Product: product}
	properties := r.properties()
	if r.subject().crashed() && r.outcome(engine.Full) == engine.Fails && !slices.Contains(properties, engine.Full) {
		properties = append(properties, engine.Full) // whose witness is the crash
	}
	for _, property := range properties {
		checks.Verdicts = append(checks.Verdicts, r.junitVerdict(property))
	}
	if r.hasProducts() && r.subject().unanswered() == "" {
		checks.Note = textOf(func(p *page) {
			r.printHeading(p)
			p.printf("%s\n", r.Conclusion())
			r.subject().printGrounds(p, r.some(engine.Holds), r.some(engine.Fails))
			r.printMissingInputs(p)
		})
	}
	return checks
}

func (r Check) junitVerdict(property engine.Property) junit.Verdict {
	v := r.Result.Verdicts[property]
	verdict := junit.Verdict{Name: property.String(), Outcome: v.Outcome}
	switch {
	case v.Outcome == engine.Holds:
	case v.Outcome == engine.Undecided:
		verdict.Reason = "undecided: " + r.whyUndecided()
		verdict.Details = strings.Join(each(boundsOf(v), bound.String), "\n")
	case r.subject().crashed():
		verdict.Reason = r.subject().unanswered()
		verdict.Details = textOf(r.Program.printCrash)
	default:
		verdict.Reason = property.String() + " " + r.verdictWords(property)
		verdict.Details = textOf(func(p *page) {
			if property == engine.Orthogonal {
				r.printNotOrthogonal(p, v.Witness)
			} else {
				r.printFailure(p, property, v.Witness)
			}
		})
	}
	return verdict
}

func (r Check) whyUndecided() string {
	if r.Stopped != nil {
		return r.Stopped.Error()
	}
	return cmp.Or(r.subject().unanswered(), "a limit was reached")
}
