package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// The text on a Kconfig tree speaks of its bools and tristates. The JSON and the page have the other features too.

// symbolsAmong returns those of the features that say whether a bool or a tristate is on.
func symbolsAmong(m *models.FeatureModel, features []models.FeatureName) []models.FeatureName {
	tree := translate.Of(m).Tree
	isOther := func(name models.FeatureName) bool { return tree.Option(string(name)) == nil }
	return slices.DeleteFunc(slices.Clone(features), isOther)
}

func nameOf(f models.Feature) models.FeatureName { return f.Name }

func shownSymbols(m *models.FeatureModel) []models.FeatureName {
	return symbolsAmong(m, each(m.Shown(), func(f models.FeatureID) models.FeatureName { return m.Features[f].Name }))
}

// dead returns the features that count as dead for --fail-on.
func (r Analysis) dead() []models.FeatureName {
	if r.Model.Kconfig != nil {
		return symbolsAmong(r.Model, r.Findings.Dead)
	}
	return r.Findings.Dead
}

func (r Analysis) printKconfigHeadline(p *page) {
	p.printf("%s, for %s\n", r.headline(), words.Count(len(shownSymbols(r.Model)), "bool or tristate symbol"))
	if tree := translate.Of(r.Model).Tree; tree.Dialect == kconfig.Classic && tree.ClassicBy != nil {
		at := words.Printable(tree.ClassicBy.Position().String())
		p.printf("The dialect is classic, since %s has %s.\n", at, tree.ClassicFor)
	}
	p.printf("\n")
}

func (r Analysis) printKconfigFindings(p *page) {
	r.printFeatures(p, "core", symbolsAmong(r.Model, r.Findings.Core))
	p.printf("%s\n", listHeading("dead", len(r.dead())))
	causes := r.Findings.DeadCauses
	for len(causes) > 0 {
		n := 1
		for n < len(causes) && causes[n].Kind == causes[0].Kind {
			n++
		}
		r.printCauses(p, causes[:n])
		causes = causes[n:]
	}
	if r.Stopped == nil || r.Unmet != nil {
		p.printf("%s\n", listHeading("unmet selects", len(r.Unmet)))
		r.printRows(p, "    ", each(r.Unmet, describeUnmet))
	}
}

var deadKinds = map[engine.DeadKind]string{
	engine.DeadContradictory: "with conditions that contradict one another",
	engine.DeadUndefined:     "for a symbol that no file which was read defines",
	engine.DeadNeedsDead:     "for another dead symbol",
	engine.DeadNeedsOff:      "for a core symbol that would have to be off",
	engine.DeadNeverTrue:     "for a probe, a constant or a comparison that is never true",
	engine.DeadNeverSet:      "without a prompt, or anything that turns them on",
	engine.DeadInScope:       "in this scope only",
}

// printCauses takes those of one kind. The likeliest mistakes get a row for each symbol.
func (r Analysis) printCauses(p *page, causes []engine.DeadCause) {
	width := summaryWidth
	if r.All {
		width = math.MaxInt
	}
	var rows []string
	total := 0
	for _, cause := range causes {
		total += len(cause.Symbols)
		names := featureList(each(cause.Symbols, nameOf), width)
		switch {
		case cause.Culprit != "":
			rows = append(rows, cause.Culprit+":\t"+names)
		case cause.Kind == engine.DeadContradictory:
			for _, symbol := range cause.Symbols {
				rows = append(rows, fmt.Sprintf("%s:\t%s", symbol.Position, symbol.Name))
			}
		default:
			rows = append(rows, names)
		}
	}
	p.printf("    %s %s:\n", words.Int(total), deadKinds[causes[0].Kind])
	r.printRows(p, "      ", rows)
}

func describeUnmet(u engine.UnmetDependency) string {
	return fmt.Sprintf("%s:\t%s selects %s", u.Position, u.SelectedBy, u.Symbol)
}

func (r Analysis) printRows(p *page, indent string, rows []string) {
	listed := rows
	if !r.All && len(rows) > summaryRules+1 {
		listed = rows[:summaryRules]
	}
	table := p.table()
	for _, row := range listed {
		table.row("%s%s", indent, words.Printable(row))
	}
	table.end()
	if more := len(rows) - len(listed); more > 0 {
		p.printf("%sand %s more\n", indent, words.Int(more))
	}
}

// kconfigAdvice returns the symbols that the text names, with the first to be explained in front, and what to do next.
func (r Analysis) kconfigAdvice() (named []models.FeatureName, advice []string) {
	for _, cause := range r.Findings.DeadCauses {
		named = append(named, each(cause.Symbols, nameOf)...)
	}
	switch {
	case len(r.Unmet) == 0:
	case r.Configs == "":
		advice = append(advice, "For a .config that shows each unmet dependency, add --configs DIR.")
	default:
		advice = append(advice, "Each unmet dependency has a .config in "+words.Printable(r.Configs)+".")
	}
	return append(named, symbolsAmong(r.Model, r.Findings.Core)...), advice
}

type unmetJSON struct {
	Symbol     models.FeatureName `json:"symbol"`
	SelectedBy models.FeatureName `json:"selected_by"`
	File       string             `json:"file"`
	Line       int                `json:"line"`
}

type deadCauseJSON struct {
	Kind    string      `json:"kind"`
	Culprit string      `json:"culprit,omitempty"`
	Symbols []placeJSON `json:"symbols"`
}

type placeJSON struct {
	Symbol models.FeatureName `json:"symbol"`
	File   string             `json:"file"`
	Line   int                `json:"line"`
}

func placeOf(f models.Feature) placeJSON { return placeJSON{f.Name, f.Position.File, f.Position.Line} }

// kconfigJSON has the keys that only a Kconfig tree has.
type kconfigJSON struct {
	DeadCauses []deadCauseJSON `json:"dead_causes"`
	Unmet      []unmetJSON     `json:"unmet_dependencies"`
}

func (r Analysis) kconfigJSON() *kconfigJSON {
	if r.Model.Kconfig == nil {
		return nil
	}
	keys := &kconfigJSON{DeadCauses: each(r.Findings.DeadCauses, func(c engine.DeadCause) deadCauseJSON {
		return deadCauseJSON{strings.ReplaceAll(c.Kind.String(), " ", "_"), c.Culprit, each(c.Symbols, placeOf)}
	})}
	if r.Stopped == nil || r.Unmet != nil {
		keys.Unmet = each(r.Unmet, unmetOf)
	}
	return keys
}

func unmetOf(u engine.UnmetDependency) unmetJSON {
	return unmetJSON{u.Symbol, u.SelectedBy, u.Position.File, u.Position.Line}
}

func (r Analysis) unmetList() webpage.List {
	return webpage.List{
		Title:   "unmet dependencies",
		Meaning: "selected further than their dependencies allow, in some product",
		Items: each(r.Unmet, func(u engine.UnmetDependency) string {
			return words.Printable(strings.Replace(describeUnmet(u), "\t", " ", 1))
		}),
	}
}
