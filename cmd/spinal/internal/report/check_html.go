package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// propertyMeanings says what it is for each property to hold.
var propertyMeanings = map[engine.Property]string{
	engine.Old:        "Testing the tested product would have found nothing wrong.",
	engine.Spinal:     "New behaviour is right when it is reached without loops.",
	engine.Orthogonal: "New behaviour does not depend on the loops taken before it.",
	engine.Full:       "The implementation conforms (ioco).",
}

func (r Check) webPage(_ context.Context, p Printer) webpage.Page {
	var found counts
	if r.Program == nil && r.subject().unanswered() == "" { // only then does the text have counts
		found = p.Counted.sets
	}
	heading := sentencesOf(r.printHeading)
	grounds := paragraphsOf(func(p *page) { r.subject().printGrounds(p, r.some(engine.Holds), r.some(engine.Fails)) })
	notes := slices.Concat(heading, paragraphsOf(r.printReasons), grounds, r.warnings())
	if found != nil {
		notes = append(notes, sentence("Products checked: "+found.amounts()(r.Result.Products)+"."))
	}
	next := r.advice()
	if r.subject().unanswered() == "" {
		next = append(next, nextStepOf(r.printHowToGoOn)...)
	}
	return webpage.Page{
		Title:   r.subject().title(),
		Verdict: r.Conclusion(),
		Mark:    outcomeMark(r.Result.Outcome()),
		Next:    next,
		Notes:   append(notes, limitNote(r.Stopped)...),
		Body:    webpage.Check{Parts: []webpage.CheckPart{r.part("", found)}},
	}
}

// advice says what to do about a failure. Unless the text has a command for it, that is to mend it and check again.
func (r Check) advice() []webpage.NextStep {
	if r.Result.Outcome() != engine.Fails {
		return nil
	}
	if next := nextStepOf(r.printAdvice); len(next) > 0 && next[0].Command != "" {
		return next
	}
	return []webpage.NextStep{{Text: "Next: mend the failure, and check again.", Again: true}}
}

// warnings returns those that have no witness to draw.
func (r Check) warnings() []webpage.Paragraph {
	if r.subject().unanswered() != "" || r.Result.Inputs.Witness != nil {
		return nil
	}
	return paragraphsOf(r.printMissingInputs)
}

func (s subject) title() string {
	if s.program != nil {
		return words.Printable("check " + s.spec.File)
	}
	return words.Printable("check " + s.spec.File + " " + s.impl.File)
}

// part returns the verdicts with their details. Its IDs start with the prefix, and found may be nil.
func (r Check) part(prefix string, found counts) (part webpage.CheckPart) {
	for _, property := range r.properties() {
		verdict := r.Result.Verdicts[property]
		row := r.verdictRow(verdict, found)
		row.Property = property.String()
		row.Meaning = propertyMeanings[property]
		if verdict.Witness != nil {
			first := r.firstWithSameWitness(property)
			row.Witness = prefix + first.String()
			if first == property {
				part.Witnesses = append(part.Witnesses, r.drawWitness(row.Witness, property))
			}
		}
		part.Verdicts = append(part.Verdicts, row)
	}
	if r.subject().unanswered() != "" {
		return part
	}
	if r.Result.Inputs.Witness != nil {
		row := r.verdictRow(r.Result.Inputs, found)
		row.Property = "inputs"
		row.Meaning = "The implementation takes every input that the specification offers."
		row.Mark = webpage.Mark{Tone: webpage.Unsure, Word: "warning"}
		row.Witness = prefix + row.Property
		part.Verdicts = append(part.Verdicts, row)
		part.Witnesses = append(part.Witnesses, r.drawMissingInput(row.Witness))
	}
	part.Criterion = paragraphsOf(r.printCriterion)
	return part
}

// firstWithSameWitness lets a failure be drawn once, though it may be the witness of several properties.
func (r Check) firstWithSameWitness(property engine.Property) engine.Property {
	if property == engine.Orthogonal {
		return property
	}
	w := r.Result.Verdicts[property].Witness
	for _, other := range []engine.Property{engine.Old, engine.Spinal} {
		same := r.Result.Verdicts[other].Witness
		if same != nil && slices.Equal(same.Trace, w.Trace) && slices.Equal(same.Product, w.Product) {
			return other
		}
	}
	return property
}

func (r Check) verdictRow(v engine.Verdict, found counts) webpage.Verdict {
	row := webpage.Verdict{Mark: outcomeMark(v.Outcome)}
	for _, b := range boundsOf(v) {
		row.Bounds = append(row.Bounds, webpage.Bound{Label: b.label, Formula: wholeFormula(b.formula)})
	}
	switch {
	case v.Outcome != engine.Fails:
	case r.Options.Merged:
		row.Count = "all products are merged"
	case v.Failing == nil:
		row.Count = "not fully known"
	case r.Program != nil && v.Failing.Formula() != nil:
		row.Failing = r.Program.productsIn(v.Failing.Formula())
	default:
		row.Failing = wholeFormula(v.Failing.Formula())
		if found[*v.Failing].AtLeast != nil && found[r.Result.Products].AtLeast != nil {
			amountOf := found.amounts()
			row.Count = amountOf(*v.Failing) + " of " + amountOf(r.Result.Products)
		}
	}
	return row
}

// wholeFormula names some of the products that were checked. Unlike [words.Products], it cuts nothing off.
func wholeFormula(f *models.Formula) string {
	switch {
	case f == nil:
		return words.Products(f)
	case f.Op == models.OpTrue:
		return "all that were checked"
	}
	return f.String()
}

// wholeProduct is like [words.Product], but cuts nothing off.
func wholeProduct(product models.Product) string {
	return cmp.Or(strings.Join(words.Names(product), ","), words.Product(nil))
}

func (r PlanCheck) webPage(context.Context, Printer) webpage.Page {
	properties := []engine.Property{engine.Old, engine.Spinal, engine.Orthogonal, engine.Full}
	body := webpage.Check{Properties: each(properties, engine.Property.String)}
	steps := r.steps()
	names := r.names()
	for i, step := range steps {
		row := webpage.PlanStep{
			Number:  i + 1,
			Product: names[i],
			Marks:   each(properties, step.mark),
		}
		if step.Result.Outcome() == engine.Fails || step.Result.Inputs.Outcome == engine.Fails {
			row.Part = fmt.Sprintf("step-%d", row.Number)
			part := step.part(row.Part+"-", nil)
			part.ID = row.Part
			part.Title = fmt.Sprintf("Step %d. %s", row.Number, step.Conclusion())
			part.Next = step.advice()
			part.Notes = step.warnings()
			body.Parts = append(body.Parts, part)
		}
		body.Steps = append(body.Steps, row)
	}
	notes := paragraphsOf(func(p *page) {
		holds := slices.ContainsFunc(steps, func(step Check) bool { return step.some(engine.Holds) })
		r.subject().printLearned(p)
		r.subject().printGrounds(p, holds, r.Result.Outcome() == engine.Fails)
	})
	return webpage.Page{
		Title:   r.subject().title() + " --plan " + words.Printable(r.File),
		Verdict: cmp.Or(r.subject().unanswered(), planSentences[r.Result.Outcome()]),
		Mark:    outcomeMark(r.Result.Outcome()),
		Next:    append(firstAdvice(steps), nextStepOf(r.printHowToGoOn)...),
		Notes:   append(notes, limitNote(r.Stopped)...),
		Body:    body,
	}
}

// firstAdvice returns that for the first step of a plan that has any.
func firstAdvice(steps []Check) []webpage.NextStep {
	for i, step := range steps {
		if next := step.advice(); len(next) > 0 {
			next[0].Text = fmt.Sprintf("Step %d fails. %s", i+1, next[0].Text)
			return next
		}
	}
	return nil
}

func (r Check) mark(property engine.Property) webpage.Mark {
	if !slices.Contains(r.Options.Properties, property) {
		return webpage.Mark{Tone: webpage.Neutral, Word: "not needed"}
	}
	return outcomeMark(r.outcome(property))
}
