package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// The text is a summary, unless all is asked for.
const (
	summaryWidth = 64 // the room for a list of features
	summarySets  = 5  // how many atomic sets are listed
	summaryRules = 5  // how many redundant constraints are listed
)

// Analysis is the findings on a feature model.
type Analysis struct {
	Path     string
	Model    *models.FeatureModel
	Where    []models.Constraint
	Findings *engine.Analysis
	// Prepared gives the count. That comes last, so that it cannot use up the limits before the rest is known.
	Prepared *engine.FeatureModel
	// CountTime, unless it is zero, limits the count in place of [Printer.CountTimeout].
	CountTime time.Duration

	// WithAtomicSets says that they were asked for. AtomicSets is then nil only if Stopped is not.
	WithAtomicSets bool
	AtomicSets     [][]models.FeatureName
	// WithRedundant says the same of Redundant.
	WithRedundant bool
	Redundant     []engine.Reason
	// Unmet is for a Kconfig tree. Unless Stopped is nil it may lack some, and Configs is the folder of their examples,
	// if any.
	Unmet   []engine.UnmetDependency
	Configs string
	Stopped error
	FailOn  Flaws

	// ScopeFlags are those that another command needs to be about the same products.
	ScopeFlags []string
	// All prints the full lists in the text.
	All bool
}

// Status is Fails if there is no product, whether the model is void or only the scope is empty,
// and for the findings of FailOn.
func (r Analysis) Status() Status { return statusOf(r.Findings.Void || len(r.failures()) > 0) }

// An emptiness is the reason that an analysis has found no product, in the words of the text and of the page.
type emptiness struct{ word, detail, sentence string }

var (
	voidModel  = emptiness{"void", "there is no product", "The model is void: there is no product."}
	emptyScope = emptiness{"empty scope", "the model has products, but none in this scope",
		"The scope is empty: the model has products, but none in this scope."}
	// emptyAtLimit is for a limit that comes before the other two are told apart.
	emptyAtLimit = emptiness{"empty scope", "there is no product in this scope", "There is no product in this scope."}
)

// whyEmpty is for an analysis that has found no product. If it has a scope, the model is asked again without.
func (r Analysis) whyEmpty(ctx context.Context) emptiness {
	if len(r.Where) == 0 {
		return voidModel
	}
	switch whole, err := r.Prepared.Explain(ctx); {
	case err != nil:
		return emptyAtLimit
	case whole.Satisfiable:
		return emptyScope
	}
	return voidModel
}

// count returns the number of products, or bounds if there is not the time for it. What has been printed
// so far is shown first.
func (r Analysis) count(ctx context.Context, p *page) engine.Bounds {
	p.flush()
	if r.Findings.Void {
		return engine.Bounds{AtLeast: new(big.Int), AtMost: new(big.Int)}
	}
	if p.CountTimeout == 0 {
		return engine.Bounds{}
	}
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(r.CountTime, p.CountTimeout))
	defer cancel()
	n, _ := r.Prepared.Estimate(ctx, r.Where...) // the findings have shown that the constraints can be encoded
	n = telling(n)
	if p.Counted != nil {
		p.Counted.model = n
	}
	return n
}

func (r Analysis) writeText(ctx context.Context, p *page) {
	f := r.Findings
	r.printHeadline(p)
	if f.Void {
		why := r.whyEmpty(ctx)
		p.printf("  %s: %s\n", why.word, why.detail)
		p.printf("\nTo see why:  %s\n", r.explainCommand())
		return
	}
	if r.Model.Kconfig != nil {
		r.printKconfigFindings(p)
	} else {
		r.printFeatures(p, "core", f.Core)
		r.printFeatures(p, "dead", f.Dead)
	}
	if r.Model.Tree {
		r.printFeatures(p, "false optional", f.FalseOptional)
	}
	if r.AtomicSets != nil {
		r.printAtomicSets(p)
	}
	if r.Redundant != nil {
		r.printRedundant(p)
	}
	r.printAdvice(p)
	if p.CountTimeout == 0 {
		return
	}
	counted := "Products"
	if r.Model.Projected() {
		counted = "Selections"
	}
	n := r.count(ctx, p)
	p.printf("\n%s: %s\n", counted, amount(n))
	if n.Exact() == nil && ctx.Err() == nil {
		p.printf("A longer --count-timeout may give the exact count, and spinal count has no time limit.\n")
	}
}

func (r Analysis) headline() string {
	size := words.Count(len(r.Model.Features), "feature")
	if r.Model.Projected() {
		size = words.Int(len(r.Model.Shown())) + " of " + size
	}
	return r.Path + ": " + size
}

func (r Analysis) printHeadline(p *page) {
	if r.Model.Kconfig != nil {
		r.printKconfigHeadline(p)
		return
	}
	p.printf("%s\n", r.headline())
	if n := MarkedVariables(r.Model); n > 0 {
		p.printf("That includes %s marked $, which --concrete leaves out.\n", words.Count(n, "variable"))
	}
	p.printf("\n")
}

// MarkedVariables returns how many of the features that a model shows are DIMACS variables marked $.
func MarkedVariables(m *models.FeatureModel) (n int) {
	for _, f := range m.Shown() {
		if !m.Tree && m.Kconfig == nil && m.Features[f].Abstract {
			n++
		}
	}
	return n
}

func listHeading(title string, size int) string {
	return fmt.Sprintf("  %-15s %6s", title, words.Int(size))
}

func featureList(names []models.FeatureName, width int) string {
	return words.List(words.Names(names), ", ", width)
}

func (r Analysis) printFeatures(p *page, title string, names []models.FeatureName) {
	heading := listHeading(title, len(names))
	if len(names) > 0 && !r.All {
		p.printf("%s  %s\n", heading, featureList(names, summaryWidth))
		return
	}
	p.printf("%s\n", heading)
	for _, name := range names {
		p.printf("    %s\n", models.Quote(name))
	}
}

// printAtomicSets lists the largest first.
func (r Analysis) printAtomicSets(p *page) {
	p.printf("%s\n", listHeading("atomic sets", len(r.AtomicSets)))
	sets := slices.Clone(r.AtomicSets)
	slices.SortStableFunc(sets, func(a, b []models.FeatureName) int { return len(b) - len(a) })
	width := math.MaxInt
	if !r.All {
		width = summaryWidth
		sets = sets[:min(len(sets), summarySets)]
	}
	for _, set := range sets {
		p.printf("    %s\n", featureList(set, width))
	}
}

func (r Analysis) printRedundant(p *page) {
	p.printf("%s\n", listHeading("redundant", len(r.Redundant)))
	listed := r.Redundant
	width := math.MaxInt
	if !r.All {
		listed = listed[:min(len(listed), summaryRules)]
		width = summaryWidth
	}
	table := p.table()
	for _, rule := range listed {
		table.row("    %s:%d:\t%s", rule.Position.File, rule.Position.Line, words.Cut(rule.Text, width))
	}
	table.end()
}

func (r Analysis) printAdvice(p *page) {
	named := slices.Concat(r.Findings.Dead, r.Findings.FalseOptional, r.Findings.Core)
	var advice, onUnmet []string
	if r.Model.Kconfig != nil {
		named, onUnmet = r.kconfigAdvice()
	}
	if failures := r.failures(); len(failures) > 0 {
		advice = append(advice, "This FAILS, by --fail-on "+failures.String()+".")
	}
	if len(named) > 0 {
		advice = append(advice, "To see why, for any of them:  "+r.explainCommand("--feature", string(named[0])))
	}
	advice = append(advice, onUnmet...)
	if len(r.Redundant) > 0 {
		advice = append(advice, r.redundancyAdvice())
	}
	isCut := len(r.AtomicSets) > summarySets || len(r.Redundant) > summaryRules || len(r.Unmet) > summaryRules ||
		len(featureList(named, math.MaxInt)) > summaryWidth
	if isCut && !r.All {
		advice = append(advice, "For the full lists, add --all.")
	}
	if len(advice) > 0 {
		p.printf("\n%s\n", strings.Join(advice, "\n"))
	}
}

func (r Analysis) redundancyAdvice() string {
	if len(r.Where) > 0 {
		return "The redundant constraints add nothing in this scope; other products may need them."
	}
	return "The redundant constraints can all be deleted together; spinal diff then confirms it."
}

func (r Analysis) explainCommand(flags ...string) string {
	return words.Command(slices.Concat([]string{"spinal", "explain", r.Path}, r.ScopeFlags, flags)...)
}

type analysisJSON struct {
	Void     *bool `json:"void"`
	Features *int  `json:"features"`
	numberJSON
	Core          []models.FeatureName    `json:"core"`
	Dead          []models.FeatureName    `json:"dead"`
	FalseOptional []models.FeatureName    `json:"false_optional"`
	AtomicSets    *[][]models.FeatureName `json:"atomic_sets,omitempty"`
	Redundant     *[]reasonJSON           `json:"redundant,omitempty"`
	*kconfigJSON
	limited
}

func (r Analysis) writeJSON(ctx context.Context, p *page) {
	analysis := analysisJSON{
		Void:        &r.Findings.Void,
		Features:    new(len(r.Model.Shown())),
		numberJSON:  numberOf(r.count(ctx, p)),
		Core:        notNull(r.Findings.Core),
		Dead:        notNull(r.Findings.Dead),
		kconfigJSON: r.kconfigJSON(),
		limited:     limitedBy(r.Stopped),
	}
	if r.Model.Tree {
		analysis.FalseOptional = notNull(r.Findings.FalseOptional)
	}
	if r.WithAtomicSets {
		analysis.AtomicSets = &r.AtomicSets
	}
	if r.WithRedundant {
		analysis.Redundant = new([]reasonJSON)
	}
	if r.Redundant != nil {
		*analysis.Redundant = each(r.Redundant, reasonOf)
	}
	p.encode(analysis)
}

func (Analysis) unknown(l limited) object { return analysisJSON{limited: l} }
