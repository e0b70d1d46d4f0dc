package report

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	decimals "spinal/internal/decimal"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// Configured is the best product in a scope, or why there is none.
type Configured struct {
	Path    string
	Model   *models.FeatureModel
	Where   []models.Constraint
	Options engine.ConfigureOptions
	Result  *engine.Configured
	// Output is where the product has been written, if anywhere.
	Output string
}

// Status fails if there is no product.
func (r Configured) Status() Status { return statusOf(r.Result.Impossible != nil) }

func (r Configured) isKconfig() bool { return r.Model.Kconfig != nil }

func (r Configured) writeText(ctx context.Context, p *page) {
	if r.Result.Impossible != nil {
		ScopeExplanation(r.Where, r.Result.Impossible).writeText(ctx, p)
		return
	}
	shown := r.Result.Product.Selected
	if r.isKconfig() {
		shown = symbolsAmong(r.Model, shown)
	}
	p.printf("%s: a product with %s\n", words.Printable(r.Path), r.summary(len(shown)))
	if verdict := r.verdict(); verdict != "" {
		p.printf("  %s\n", verdict)
	}
	if len(shown) > 0 {
		p.printf("  %s\n", featureList(shown, listedWidth))
	}
	r.printChanges(p)
	r.printCaveats(p)
	switch {
	case r.Output != "":
	case r.isKconfig():
		p.printf("\nTo save it, add -o .config.\n")
	default:
		p.printf("\nTo save it, add -o product.xml.\n")
	}
}

func (r Configured) hasDecisions() bool {
	return len(r.Options.From.Selected)+len(r.Options.From.Deselected) > 0
}

func (r Configured) summary(features int) string {
	changes := len(r.Result.Changes)
	switch {
	case r.isKconfig() && changes > 0:
		return words.Count(features, "symbol") + " on, after " + words.Count(changes, "added line")
	case r.isKconfig():
		return words.Count(features, "symbol") + " on"
	}
	summary := words.Count(features, "feature")
	if r.hasDecisions() {
		summary += ", " + words.Count(changes, "change")
	}
	if r.Result.Value != nil {
		summary += fmt.Sprintf(", sum(%s) = %s", models.Quote(r.Options.Attribute), decimals.String(r.Result.Value))
	}
	return summary
}

// verdict says what is proven.
func (r Configured) verdict() string {
	const longer = "; a longer --search-timeout may tell"
	switch {
	case !r.Result.Optimal:
		return "undecided whether there is a better one" + longer
	case r.isKconfig() && len(r.Result.Changes) == 0:
		return ""
	case r.isKconfig():
		return "optimal: no fewer lines will do"
	}
	var aims []string
	if r.hasDecisions() {
		aims = append(aims, "the fewest changes")
	}
	if r.Result.Value != nil && r.Options.Maximize {
		aims = append(aims, "the greatest sum")
	} else if r.Result.Value != nil {
		aims = append(aims, "the least sum")
	}
	const open = "undecided whether fewer features will do" + longer
	switch {
	case r.Result.Smallest:
		return "optimal: " + strings.Join(append(aims, "the fewest features"), ", then ")
	case len(aims) == 0:
		return open
	}
	return "optimal: " + strings.Join(aims, ", then ") + "; " + open
}

func (r Configured) printChanges(p *page) {
	const width = 200
	if len(r.Result.Changes) == 0 {
		return
	}
	p.printf("\n")
	table := p.table()
	for _, change := range r.Result.Changes {
		var reasons []string
		for _, reason := range change.Reasons {
			at := fmt.Sprintf("%s:%d", words.Printable(reason.Position.File), reason.Position.Line)
			reasons = append(reasons, at+": "+words.Cut(reason.Text, width))
		}
		switch {
		case change.IsAskedFor:
			reasons = []string{"for --where"}
		case len(reasons) == 0:
			reasons = []string{"no rule was found that asks for it"}
		}
		what := r.describe(change)
		for _, reason := range reasons {
			table.row("  %s\t%s", what, reason)
			what = ""
		}
	}
	table.end()
}

func (r Configured) describe(change engine.Change) string {
	switch {
	case r.isKconfig():
		tree := translate.Of(r.Model).Tree
		return words.Printable(tree.Line(tree.Option(string(change.Feature)), change.Value))
	case change.Selected:
		return "on   " + models.Quote(change.Feature)
	}
	return "off  " + models.Quote(change.Feature)
}

func (r Configured) printCaveats(p *page) {
	if len(r.Result.Unmet) > 0 && r.Result.Optimal {
		p.printf("\nNothing will do without a new unmet dependency:\n")
	} else if len(r.Result.Unmet) > 0 {
		p.printf("\nNo way was found without a new unmet dependency:\n")
	}
	table := p.table()
	for _, unmet := range r.Result.Unmet {
		table.row("  %s", describeUnmet(unmet))
	}
	table.end()
	if len(r.Result.Probes) > 0 {
		p.printf("\nIt needs a toolchain on which these probes, which --shell would run, give:\n")
	}
	for _, probe := range r.Result.Probes {
		p.printf("  %s  %s\n", words.Printable(probe.Value), words.Cut(string(probe.Symbol), listedWidth))
	}
}

type configuredJSON struct {
	Product models.Product `json:"product"`
	Changes []changeJSON   `json:"changes"`
	Value   *string        `json:"value"`
	Optimal *bool          `json:"optimal"`
	// Reasons says why there is no product.
	Reasons []reasonJSON `json:"reasons,omitzero"`
	Unmet   []unmetJSON  `json:"unmet_dependencies,omitzero"`
	Probes  []probeJSON  `json:"assumed_probes,omitempty"`
	limited
}

type changeJSON struct {
	Feature models.FeatureName `json:"feature"`
	Value   changedValue       `json:"value"`
	Reasons []reasonJSON       `json:"reasons"`
}

// A changedValue is the text of a line for a Kconfig tree, and else true or false.
type changedValue struct {
	text     *string
	selected bool
}

func (v changedValue) MarshalJSON() ([]byte, error) {
	if v.text != nil {
		return json.Marshal(*v.text)
	}
	return json.Marshal(v.selected)
}

type probeJSON struct {
	Probe models.FeatureName `json:"probe"`
	Value string             `json:"value"`
}

func (r Configured) writeJSON(_ context.Context, p *page) {
	if r.Result.Impossible != nil {
		p.encode(configuredJSON{Reasons: each(r.Result.Impossible.Reasons, reasonOf)})
		return
	}
	keys := configuredJSON{
		Product: r.Result.Product.Selected,
		Changes: each(r.Result.Changes, r.changeOf),
		Optimal: &r.Result.Optimal,
		Probes:  each(r.Result.Probes, func(s models.Setting) probeJSON { return probeJSON{s.Symbol, s.Value} }),
	}
	if r.Result.Value != nil {
		keys.Value = new(decimals.String(r.Result.Value))
	}
	if r.isKconfig() {
		keys.Unmet = each(r.Result.Unmet, unmetOf)
	}
	p.encode(keys)
}

func (r Configured) changeOf(change engine.Change) changeJSON {
	value := changedValue{selected: change.Selected}
	if r.isKconfig() {
		tree := translate.Of(r.Model).Tree
		value.text = new(tree.Option(string(change.Feature)).Type.Spell(change.Value))
	}
	return changeJSON{Feature: change.Feature, Value: value, Reasons: each(change.Reasons, reasonOf)}
}

func (Configured) unknown(l limited) object { return configuredJSON{limited: l} }
