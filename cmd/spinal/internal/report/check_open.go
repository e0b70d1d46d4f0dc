package report

import (
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// What is here is for a check that a limit has cut short: what is known of its sets, and how to find out the rest.

// A bound is one thing that is known of a set of failing products that is not finished.
type bound struct {
	label string
	// formula is nil if there is no short one.
	formula *models.Formula
}

// boundsOf returns nothing for a set that is finished. While a verdict is undecided no product is certain to fail, so
// those that possibly do are just the open ones.
func boundsOf(v engine.Verdict) []bound {
	if v.Unfinished == nil {
		return nil
	}
	open := bound{"open", v.Unfinished.Open.Formula()}
	if v.Outcome != engine.Fails {
		return []bound{open}
	}
	bounds := []bound{{"at least", v.Unfinished.Certain.Formula()}, {"at most", v.Unfinished.Possible.Formula()}}
	if open.formula != nil && open.formula.Op == models.OpFalse {
		return bounds
	}
	return append(bounds, open)
}

func (b bound) String() string { return b.label + ": " + words.Products(b.formula) }

// printSets lists what is known of the failing products of some properties. Those that read alike share an entry.
func (r Check) printSets(p *page, properties []engine.Property) {
	if len(properties) == 0 {
		return
	}
	p.printf("\nFailing products\n")
	type entry struct{ names, lines []string }
	var entries []entry
	for _, property := range properties {
		lines := setLines(r.Result.Verdicts[property])
		i := slices.IndexFunc(entries, func(e entry) bool { return slices.Equal(e.lines, lines) })
		if i < 0 {
			i = len(entries)
			entries = append(entries, entry{lines: lines})
		}
		entries[i].names = append(entries[i].names, property.String())
	}
	table := p.table()
	for _, e := range entries {
		table.row("  %s\t%s", strings.Join(e.names, ", "), e.lines[0])
		for _, line := range e.lines[1:] {
			table.row("  \t%s", line)
		}
	}
	table.end()
}

func setLines(v engine.Verdict) []string {
	switch {
	case v.Failing != nil:
		return []string{words.Products(v.Failing.Formula())}
	case v.Unfinished != nil:
		return each(boundsOf(v), bound.String)
	}
	return []string{"not fully known"}
}

// unfinished returns the properties that have bounds in place of a set.
func (r Check) unfinished() []engine.Property {
	return r.propertiesWhere(func(v engine.Verdict) bool { return v.Unfinished != nil })
}

// printHowToGoOn says how to find out what a limit has left open, if it has.
func (r Check) printHowToGoOn(p *page) {
	if !r.some(engine.Undecided) && len(r.unfinished()) == 0 {
		return
	}
	lead := "Next:"
	if r.some(engine.Fails) {
		lead = "To find out the rest,"
	}
	remedy := lead + " " + remedyFor(r.Stopped)
	switch next, isOpen := r.openProduct(); {
	case r.Program != nil:
		p.printf("\n%s raise --timeout, or use spinal learn, which saves what it has for --from.\n", lead)
	case r.Result.RangeInDoubt != nil:
		at := r.Result.RangeInDoubt
		p.printf("\nAll that is open is whether a value can leave its range, first at %s:%d.\n", at.File, at.Line)
		p.printf("%s, or give such transitions a guard that keeps their values in range.\n", remedy)
	case r.Options.Product != nil || len(r.Spec.Features.Features) == 0:
		p.printf("\n%s. For one product, what else helps is a smaller model,\n", remedy)
		p.printf("with narrower ranges or fewer components.\n")
		if len(r.Options.Properties) > 1 {
			p.printf("spinal conform and spinal orthogonal give all their time to one check.\n")
		}
	case isOpen:
		command := slices.Concat(r.Command, []string{"--product", next.String()})
		p.printf("\n%s, or check one of the open products by itself:\n  %s\n", remedy, words.Command(command...))
	default:
		p.printf("\n%s, or check fewer products with --where.\n", remedy)
	}
}

// remedyFor says what to do about the limit that was reached.
func remedyFor(stopped error) string {
	switch limitedBy(stopped).Limit {
	case limit.Timeout:
		return "raise --timeout"
	case limit.Memory:
		return "raise --memory"
	case limit.Interrupt:
		return "let it run for longer"
	}
	return "raise --timeout or --memory"
}

// openProduct returns the product to check next. One that may decide a verdict comes before one that adds to a set.
func (r Check) openProduct() (_ models.Product, found bool) {
	for _, outcome := range []engine.Outcome{engine.Undecided, engine.Fails} {
		for _, property := range r.unfinished() {
			if v := r.Result.Verdicts[property]; v.Outcome == outcome && v.Unfinished.Next != nil {
				return v.Unfinished.Next, true
			}
		}
	}
	return nil, false
}

// A failingJSON has two formulas around its set, if that is not finished.
type failingJSON struct {
	setJSON
	Certain  string `json:"certain,omitempty"`
	Possible string `json:"possible,omitempty"`
}

// failingJSON returns nil for a merged check.
func (r Check) failingJSON(v engine.Verdict, counts counts) *failingJSON {
	const none, all = "false", "true"
	switch {
	case v.Failing != nil:
		return &failingJSON{setJSON: counts.json(*v.Failing)}
	case r.Options.Merged:
		return nil
	case v.Unfinished != nil:
		return &failingJSON{
			Certain:  formulaOr(v.Unfinished.Certain, none),
			Possible: formulaOr(v.Unfinished.Possible, all),
		}
	case v.Outcome == engine.Fails && r.Program == nil:
		return &failingJSON{Certain: none, Possible: all}
	}
	return &failingJSON{}
}

// formulaOr returns the formula of a bound, or the wider bound if it has no short one.
func formulaOr(p engine.Products, wider string) string {
	if f := p.Formula(); f != nil {
		return f.String()
	}
	return wider
}
