package report

import (
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// verdicts returns those on the requirements that have an outcome.
func (r Lint) verdicts(outcome engine.Outcome) []engine.RequirementVerdict {
	isOther := func(v engine.RequirementVerdict) bool { return v.Outcome != outcome }
	return slices.DeleteFunc(slices.Clone(r.Findings.Requirements), isOther)
}

// printRequirements gives each a line, and a violation its witness. It returns the sets that it has named.
func (r Lint) printRequirements(p *page) []tally {
	if len(r.Findings.Requirements) == 0 {
		return nil
	}
	p.printf("\n")
	var tallies []tally
	seen := map[engine.Outcome]int{}
	for _, v := range r.Findings.Requirements {
		seen[v.Outcome]++
		if seen[v.Outcome] > r.shown(seen[v.Outcome]) {
			continue
		}
		at := v.Requirement.Position
		p.printf("%s:%d: %s: %s\n", r.Model.File, at.Line, outcomeWords(v), words.Printable(v.Requirement.Text))
		if v.Violation == nil {
			continue
		}
		r.printViolation(p, v)
		if v.Violation.AtMost == nil {
			tallies = append(tallies, tally{v.Violation.Products, "violating " + r.nameOf(v.Requirement)})
		}
	}
	r.printSummary(p, seen)
	return tallies
}

// nameOf returns "line 12", or the text of a requirement that shares its line with others of a "for".
func (r Lint) nameOf(required models.Requirement) string {
	isSibling := func(other models.Requirement) bool {
		return other.Position.Line == required.Position.Line && other.Text != required.Text
	}
	if slices.ContainsFunc(r.Model.Requirements, isSibling) {
		return words.Printable(required.Text)
	}
	return fmt.Sprint("line ", required.Position.Line)
}

// Warnings has one for each line with a requirement that never comes into play.
func (r Lint) Warnings() (warnings []*models.Error) {
	isWarned := map[int]bool{}
	for _, v := range r.Findings.Requirements {
		if at := v.Requirement.Position; v.Vacuity != "" && !isWarned[at.Line] {
			isWarned[at.Line] = true
			message := fmt.Sprintf("the requirement \"%s\" never comes into play: %s", v.Requirement.Text, v.Vacuity)
			warnings = append(warnings, &models.Error{Position: at, Message: message})
		}
	}
	return warnings
}

func outcomeWords(v engine.RequirementVerdict) string {
	switch {
	case v.Outcome == engine.Fails:
		return "VIOLATED"
	case v.Outcome == engine.Undecided:
		return "undecided"
	case v.Vacuity != "":
		return "holds, but never comes into play"
	}
	return "holds"
}

func (r Lint) printViolation(p *page, verdict engine.RequirementVerdict) {
	v := verdict.Violation
	hasFeatures := len(r.Model.Features.Features) > 0
	switch {
	case !hasFeatures:
	case v.AtMost == nil:
		p.printf("  for %s\n", words.Products(v.Products.Formula()))
	default:
		p.printf("  for at least: %s\n", words.Products(v.Products.Formula()))
		p.printf("  for at most: %s\n", words.Products(v.AtMost.Formula()))
	}
	p.printf("  ")
	if hasFeatures {
		p.printf("in the product %s, ", words.Product(words.Mentioned(v.Product, r.Model)))
	}
	switch last := len(v.Trace) - 1; {
	case verdict.Requirement.IsInvariant():
		p.printf("it is false after  %s", words.Trace(v.Trace))
	case v.Trace[last].Kind == models.Quiescence:
		p.printf("it can be silent after  %s", words.Trace(v.Trace[:last]))
	default:
		p.printf("it can take %s after  %s", v.Trace[last:], words.Trace(v.Trace[:last]))
	}
	if !v.Shortest {
		p.printf("  (perhaps not the shortest)")
	}
	p.printf("\n")
	printState(p, v.State)
}

// printSummary counts the requirements by their outcomes.
func (r Lint) printSummary(p *page, seen map[engine.Outcome]int) {
	total := len(r.Findings.Requirements)
	listed := 0
	for _, n := range seen {
		listed += r.shown(n)
	}
	if listed < total {
		p.printf("... and %d more; --all lists them\n", total-listed)
	}
	counts := []string{fmt.Sprint(seen[engine.Holds], " met"), fmt.Sprint(seen[engine.Fails], " violated")}
	if n := seen[engine.Undecided]; n > 0 {
		counts = append(counts, fmt.Sprint(n, " undecided"))
	}
	p.printf("%s: %s\n", words.Count(total, "requirement"), strings.Join(counts, ", "))
}

type requirementJSON struct {
	Line    int    `json:"line"`
	Text    string `json:"text"`
	Holds   *bool  `json:"holds"`
	Vacuity string `json:"vacuity,omitempty"`
}

func requirementOf(v engine.RequirementVerdict) requirementJSON {
	return requirementJSON{v.Requirement.Position.Line, v.Requirement.Text, holdsJSON(v.Outcome), v.Vacuity}
}

type violationJSON struct {
	Line     int            `json:"line"`
	Text     string         `json:"text"`
	Products failingJSON    `json:"products"`
	Product  models.Product `json:"product"`
	Trace    models.Trace   `json:"trace"`
	Shortest bool           `json:"shortest"`
	State    *stateJSON     `json:"state,omitempty"`
}

func (c counts) violationJSON(verdict engine.RequirementVerdict) violationJSON {
	v := verdict.Violation
	products := failingJSON{setJSON: c.json(v.Products)}
	if v.AtMost != nil {
		products = failingJSON{Certain: formulaOr(v.Products, "false"), Possible: formulaOr(*v.AtMost, "true")}
	}
	return violationJSON{
		Line:     verdict.Requirement.Position.Line,
		Text:     verdict.Requirement.Text,
		Products: products,
		Product:  v.Product,
		Trace:    v.Trace,
		Shortest: v.Shortest,
		State:    stateOf(v.State),
	}
}
