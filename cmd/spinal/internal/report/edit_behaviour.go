package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/internal/network"
	"spinal/models"
)

// What is here is for a diff that compares behaviour too.

// behaviour returns what is known, which is nothing if a limit came before the comparing had begun.
func (r Edit) behaviour() engine.BehaviourEdit {
	if r.Behaviour == nil {
		return engine.BehaviourEdit{}
	}
	return *r.Behaviour
}

// verdict returns the changed products as the failing ones of a check.
func (r Edit) verdict() engine.Verdict {
	b := r.behaviour()
	return engine.Verdict{Outcome: b.Outcome, Failing: b.Changed, Unfinished: b.Unfinished}
}

func (r Edit) hasNothingInCommon() bool { return r.Behaviour.Compared.Formula().Op == models.OpFalse }

// printNotCompared keeps a reader from taking the same products for the same behaviour.
func (r Edit) printNotCompared(p *page) {
	switch {
	case r.OldBehaviour != nil && r.NewBehaviour != nil:
		p.printf("\nBehaviour was not compared; for that, add --behaviour.\n")
	case r.OldBehaviour != nil || r.NewBehaviour != nil:
		p.printf("\nBehaviour was not compared, since only one of the models has any.\n")
	}
}

func (r Edit) printBehaviour(ctx context.Context, p *page) {
	b := r.behaviour()
	p.printf("\n%s\n", r.behaviourHeadline())
	if b.Changed == nil {
		for _, bound := range boundsOf(r.verdict()) {
			p.printf("  %s\n", bound)
		}
	}
	if b.Example != nil {
		r.printExample(p, b.Example)
	}
	switch {
	case b.Changed == nil:
		p.printf("\nTo find out the rest, %s, or compare fewer products with --where.\n", remedyFor(r.Stopped))
	case b.Outcome == engine.Fails:
		p.printCounts(ctx, tally{b.Compared, "in both models"}, tally{*b.Changed, "with other behaviour"})
	}
}

func (r Edit) behaviourHeadline() string {
	common := "that both models have"
	if r.Narrowed {
		common = "in scope " + common
	}
	switch b := r.behaviour(); {
	case b.Outcome == engine.Undecided:
		return "undecided: a limit was reached before behaviour had been compared"
	case b.Outcome == engine.Holds && r.hasNothingInCommon():
		return "no behaviour to compare: there is no product " + common
	case b.Outcome == engine.Holds:
		return "same behaviour: the traces are the same in each product " + common
	case b.Changed == nil:
		return "changed behaviour: for a set of products that is not fully known"
	case r.Result.Relation == engine.EditSame && !r.Narrowed:
		return "changed behaviour: for " + words.Products(b.Changed.Formula())
	default:
		return fmt.Sprintf("changed behaviour: for %s, of those %s", words.Products(b.Changed.Formula()), common)
	}
}

func (r Edit) printExample(p *page, e *engine.ChangedTrace) {
	having, lacking := r.OldPath, r.NewPath
	if e.IsNew {
		having, lacking = lacking, having
	}
	title := "A shortest difference"
	if !e.IsShortest {
		title = "A difference, perhaps not the shortest,"
	}
	if len(r.Old.Features)+len(r.New.Features) > 0 {
		title += " in the product " + words.Product(r.guarding(e.Product))
	}
	last := e.Trace[len(e.Trace)-1]
	if line := lineOfLast(e); line > 0 {
		having = fmt.Sprintf("%s:%d", having, line)
	}
	p.printf("\n%s:\n  after  %s\n", title, words.Trace(e.Trace[:len(e.Trace)-1]))
	table := p.table()
	if last.IsObservation() {
		instead := "no observation"
		if len(e.Instead) > 0 {
			instead = "only " + words.Actions(e.Instead, listWidth)
		}
		table.row("  %s\tallows %s", words.Printable(having), last.Typed())
		table.row("  %s\tallows %s", words.Printable(lacking), instead)
	} else {
		table.row("  %s\ttakes %s", words.Printable(having), last.Typed())
		table.row("  %s\tdoes not", words.Printable(lacking))
	}
	table.end()
}

// lineOfLast returns the line that has the last action of a trace, or 0. In a row such as "?put !ok", that is a
// transition which an earlier step has started.
func lineOfLast(e *engine.ChangedTrace) int {
	last := e.Trace[len(e.Trace)-1]
	if last == models.Delta() {
		return 0
	}
	stem := models.Action{Kind: last.Kind, Name: network.Stem(last.Name)}
	for _, t := range slices.Backward(slices.Concat(e.Steps...)) {
		if t.Action == last || t.Written != nil && strings.Contains(t.Written.Text, stem.Quoted()) {
			return t.Position.Line
		}
	}
	return 0
}

// guarding returns those features of a product that a guard of either version mentions.
func (r Edit) guarding(product models.Product) models.Product {
	ofOld, ofNew := words.Guarding(product, r.OldBehaviour), words.Guarding(product, r.NewBehaviour)
	return slices.DeleteFunc(slices.Clone(product), func(name models.FeatureName) bool {
		return !slices.Contains(ofOld, name) && !slices.Contains(ofNew, name)
	})
}

type behaviourEditJSON struct {
	Same     *bool          `json:"same"`
	Products setJSON        `json:"products"`
	Changed  *failingJSON   `json:"changed"`
	Product  models.Product `json:"product,omitzero"`
	Trace    models.Trace   `json:"trace,omitempty"`
	OnlyIn   string         `json:"only_in,omitempty"`
	Shortest *bool          `json:"shortest,omitempty"`
}

// behaviourJSON returns nil unless behaviour was to be compared.
func (r Edit) behaviourJSON(count func(...engine.Products) counts) *behaviourEditJSON {
	b := r.Behaviour
	switch {
	case !r.ComparesBehaviour:
		return nil
	case b == nil:
		return &behaviourEditJSON{Changed: &failingJSON{}}
	}
	sets := []engine.Products{b.Compared}
	if b.Changed != nil {
		sets = append(sets, *b.Changed)
	}
	counts := count(sets...)
	entry := &behaviourEditJSON{
		Same:     holdsJSON(b.Outcome),
		Products: counts.json(b.Compared),
		Changed:  Check{}.failingJSON(r.verdict(), counts),
	}
	if r.hasNothingInCommon() {
		entry.Same = nil
	}
	if e := b.Example; e != nil {
		entry.Product = e.Product
		entry.Trace = e.Trace
		entry.Shortest = &e.IsShortest
		entry.OnlyIn = "old"
		if e.IsNew {
			entry.OnlyIn = "new"
		}
	}
	return entry
}
