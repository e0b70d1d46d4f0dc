package report

import (
	"context"

	"spinal/engine"
)

// An Early report has the verdicts of a job that goes on. Its text is printed at once, and that of the job's last
// report then has only the rest. If the job does not get as far as that, the early report stands in for it.
type Early interface {
	Report
	// CutShort returns the report as the last one of a job that a limit has stopped.
	CutShort(stopped error) Report

	writeEarly(p *page)
}

// PrintEarly renders the verdicts of a report. JSON is one object at the end, so it has nothing yet.
func (p Printer) PrintEarly(r Early) {
	if !p.JSON {
		r.writeEarly(&page{Printer: p})
		p.flush()
	}
}

// CutShort implements [Early].
func (r Check) CutShort(stopped error) Report {
	r.Stopped = stopped
	return r
}

// writeEarly prints what is final, and says what is still being worked on.
func (r Check) writeEarly(p *page) {
	r.printVerdicts(p, r.cell)
	r.printCriterion(p)
	r.printWitnesses(p)
	if r.Result.Inputs.Witness != nil {
		r.printMissingInputs(p)
	}
	r.printAdvice(p)
	switch {
	case len(r.withFailingSets()) > 0:
		p.printf("\nThe verdicts are final. Working out which products fail...\n")
	case r.awaitsOnlyInputs():
		p.printf("\nThe verdicts are final. Looking for inputs that the implementation lacks...\n")
	}
}

// writeRest prints what an early report did not have.
func (r Check) writeRest(ctx context.Context, p *page, early Check) {
	if early.awaitsOnlyInputs() && r.Result.Inputs.Outcome == engine.Holds {
		p.printf("There are none.\n")
	}
	if early.Result.Criterion == nil {
		r.printCriterion(p)
	}
	r.printSets(p, r.withFailingSets())
	if early.Result.Inputs.Witness == nil {
		r.printMissingInputs(p)
	}
	r.printHowToGoOn(p)
	p.printCounts(ctx, r.tallies()...)
}

// withFailingSets returns the properties for which there are failing products to name.
func (r Check) withFailingSets() []engine.Property {
	return r.propertiesWhere(func(v engine.Verdict) bool { return v.Outcome == engine.Fails && !r.Options.Merged })
}

func (r Check) awaitsOnlyInputs() bool {
	return len(r.withFailingSets()) == 0 && r.Result.Inputs.Outcome == engine.Undecided
}
