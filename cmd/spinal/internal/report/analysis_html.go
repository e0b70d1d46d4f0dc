package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	decimals "spinal/internal/decimal"
	"spinal/models"
)

func (r Analysis) webPage(ctx context.Context, p Printer) webpage.Page {
	counts := r.featureCounts(ctx, p)
	body := webpage.Analysis{
		Figures:  r.figures(p.Counted.model),
		Tree:     r.Model.Tree || r.Model.Kconfig != nil,
		Features: r.featureRows(counts),
		Findings: each(r.findings(), finding.list),
		Lists:    r.otherLists(),
	}
	if counts != nil {
		body.Noun = r.counted()
	}
	page := webpage.Page{
		Title:   "analyze " + words.Printable(r.Path),
		Verdict: r.verdict(),
		Mark:    r.mark(),
		Notes:   r.notes(p, counts),
		Body:    body,
	}
	if r.Findings.Void {
		why := r.whyEmpty(ctx)
		page.Verdict = why.sentence
		page.Mark = webpage.Mark{Tone: webpage.Bad, Word: why.word}
		page.Next = []webpage.NextStep{{Text: "To see why:", Command: words.Printable(r.explainCommand())}}
	}
	return page
}

// featureCounts returns nil if there is no product, or not the time to count. They take longer than the total.
func (r Analysis) featureCounts(ctx context.Context, p Printer) *engine.FeatureCounts {
	p.flush()
	if p.Counted.model.Exact() == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, p.CountTimeout)
	defer cancel()
	counts, _ := r.Prepared.CountPerFeature(ctx, r.Where...) // missing counts are no error
	return counts
}

// counted names what the counts are of.
func (r Analysis) counted() string { return FeatureCounts{Projected: r.Model.Projected()}.noun() + "s" }

func (r Analysis) mark() webpage.Mark {
	if len(r.failures()) > 0 {
		return webpage.Mark{Tone: webpage.Bad, Word: "fails"}
	}
	if r.Stopped != nil {
		return webpage.Mark{Tone: webpage.Unsure, Word: "cut short"}
	}
	return webpage.Mark{Tone: webpage.Good, Word: "not void"}
}

func (r Analysis) verdict() string {
	var flaws []string
	noun := "feature"
	if r.Model.Kconfig != nil {
		noun = "symbol"
	}
	if n := len(r.dead()); n > 0 {
		flaws = append(flaws, words.Count(n, "dead "+noun))
	}
	if n := len(r.Unmet); n > 0 {
		flaws = append(flaws, words.Count(n, "unmet select"))
	}
	if n := len(r.Findings.FalseOptional); n > 0 {
		flaws = append(flaws, words.Count(n, "false-optional feature"))
	}
	end := "."
	if len(r.Where) > 0 {
		end = " in this scope."
	}
	switch {
	case len(flaws) > 0:
		return "The model has " + strings.Join(flaws, " and ") + end
	case r.Model.Tree:
		return "No feature is dead or false optional" + end
	}
	return "No " + noun + " is dead" + end
}

func (r Analysis) notes(p Printer, counts *engine.FeatureCounts) (notes []webpage.Paragraph) {
	if len(r.Where) > 0 {
		notes = append(notes, webpage.Paragraph{
			Text:  "This is about only the products in the scope of",
			Lines: words.Printable(words.Command(r.ScopeFlags...)),
		})
	}
	if r.Model.Projected() {
		notes = append(notes, sentence(fmt.Sprintf("This is about %s of %s, and counts their different selections.",
			words.Int(len(r.Model.Shown())), words.Count(len(r.Model.Features), "feature"))))
	}
	if n := MarkedVariables(r.Model); n > 0 {
		marked := words.Count(n, "variable")
		notes = append(notes, sentence("The features include "+marked+" marked $, which --concrete leaves out."))
	}
	switch {
	case r.Findings.Void: // no shares are missing
	case p.CountTimeout == 0:
		notes = append(notes, sentence("There are no shares, since --count-timeout 0 skips counting."))
	case counts == nil:
		notes = append(notes, sentence("There are no shares, since the "+r.counted()+" with each feature were not "+
			"counted within the limits. A longer --count-timeout may give them. The findings need no count."))
	}
	return append(notes, limitNote(r.Stopped)...)
}

func (r Analysis) figures(products engine.Bounds) []webpage.Figure {
	figures := []webpage.Figure{{Number: words.Int(len(r.Model.Shown())), Label: "features"}}
	if products.AtLeast != nil {
		figures = append(figures, webpage.Figure{Number: amount(products), Label: r.counted()})
	}
	for _, f := range r.findings() {
		figure := webpage.Figure{Number: words.Int(len(f.features)), Label: f.kind.String()}
		if r.Model.Kconfig != nil {
			figure.Label += " features" // of which a symbol may have several
		}
		figures = append(figures, figure)
	}
	return figures
}

// A finding is the features of which one thing is true.
type finding struct {
	kind     engine.FeatureFinding
	meaning  string
	features []models.FeatureName
}

// findings returns those that the model can have.
func (r Analysis) findings() []finding {
	if r.Findings.Void {
		return nil
	}
	findings := []finding{
		{engine.FindingCore, "in every product", r.Findings.Core},
		{engine.FindingDead, "in no product", r.Findings.Dead},
	}
	if r.Model.Tree {
		const meaning = "declared as a choice, yet in every product that has the parent"
		findings = append(findings, finding{engine.FindingFalseOptional, meaning, r.Findings.FalseOptional})
	}
	return findings
}

func (f finding) list() webpage.List {
	return webpage.List{Title: f.kind.String(), Meaning: f.meaning, Items: words.Names(f.features)}
}

func (r Analysis) otherLists() (lists []webpage.List) {
	if r.Model.Kconfig != nil && !r.Findings.Void {
		lists = append(lists, r.unmetList())
	}
	if r.AtomicSets != nil {
		lists = append(lists, webpage.List{
			Title:   "atomic sets",
			Meaning: "always selected together",
			Items:   each(r.AtomicSets, func(set []models.FeatureName) string { return featureList(set, math.MaxInt) }),
		})
	}
	if r.Redundant != nil {
		located := func(rule engine.Reason) string {
			return words.Printable(fmt.Sprintf("%s:%d: %s", rule.Position.File, rule.Position.Line, rule.Text))
		}
		lists = append(lists, webpage.List{
			Title:   "redundant constraints",
			Meaning: "add nothing to the others, for these products",
			Items:   each(r.Redundant, located),
		})
	}
	return lists
}

// featureRows returns the features that the model shows, and in a tree those that lead to them.
func (r Analysis) featureRows(counts *engine.FeatureCounts) []webpage.Feature {
	rows := each(r.Model.Features, func(f models.Feature) webpage.Feature {
		return webpage.Feature{Name: nameOnPage(f.Name), Abstract: f.Abstract, LeftOut: true, Line: f.Position.Line}
	})
	for id, aliases := range r.Model.Aliases() {
		rows[id].Aliases = each(aliases, nameOnPage)
	}
	shown := r.Model.Shown()
	for i, id := range shown {
		rows[id].LeftOut = false
		rows[id].Attributes = each(r.Model.AttributesOf(id), func(a models.Attribute) string {
			return models.Quote(a.Name) + " " + decimals.String(a.Value)
		})
		if counts != nil {
			rows[id].Share = strings.TrimSpace(FeatureCounts{Counts: counts}.share(counts.Features[i]))
			rows[id].Count = words.Number(counts.Features[i].Products)
		}
	}
	for _, f := range r.findings() {
		for _, name := range f.features {
			id, _ := r.Model.Lookup(name)
			rows[id].Findings = append(rows[id].Findings, f.kind.String())
			rows[id].Explain = r.explainCommand("--feature", rows[id].Name)
		}
	}
	if r.Model.Kconfig != nil {
		return asMenus(rows, r.Model)
	}
	if r.Model.Tree {
		return asTree(rows, r.Model.Groups)
	}
	return each(shown, func(id models.FeatureID) webpage.Feature { return rows[id] })
}

// nameOnPage returns a name as it is, or with escapes if it has characters that cannot be seen.
// A flag takes either spelling.
func nameOnPage(name models.FeatureName) string {
	text := string(name)
	if text != words.Printable(text) || strings.ContainsAny(text, "\n\t") {
		return models.Quote(name)
	}
	return text
}

// asTree takes a row for each feature, and returns them depth first, without the branches that are left out.
func asTree(rows []webpage.Feature, groups []models.Group) []webpage.Feature {
	children := make([][]models.FeatureID, len(rows))
	for _, group := range groups {
		children[group.Parent] = append(children[group.Parent], group.Members...)
		for _, member := range group.Members {
			rows[member].Group = groupWords(group)
		}
	}
	tree := []webpage.Feature{}
	var visit func(id models.FeatureID, depth int)
	visit = func(id models.FeatureID, depth int) {
		at := len(tree)
		rows[id].Depth = depth
		tree = append(tree, rows[id])
		for _, child := range children[id] {
			visit(child, depth+1)
		}
		if rows[id].LeftOut && len(tree) == at+1 {
			tree = slices.Delete(tree, at, at+1)
		}
	}
	visit(0, 0)
	return tree
}

func groupWords(group models.Group) string {
	switch group.Kind {
	case models.Optional:
		return "optional"
	case models.Mandatory:
		return "mandatory"
	case models.OrGroup:
		return "or"
	case models.Alternative:
		return "alternative"
	default:
		if group.Max > len(group.Members) {
			return fmt.Sprintf("[%d..*]", group.Min)
		}
		return fmt.Sprintf("[%d..%d]", group.Min, group.Max)
	}
}
