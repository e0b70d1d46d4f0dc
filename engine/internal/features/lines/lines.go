// Package lines finds the fewest lines to add to a file for a Kconfig tree, so that the configurator makes a wanted
// product of it.
//
// The solver finds which symbols need a line, and proves that no fewer do: translate/edits.go says how. The evaluator
// then has the last word, since the rules know the values of numbers only by their classes.
package lines

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/optimise"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/sat"
)

// errNoLines says that the evaluator reaches none of the solver's products by the lines for them.
var errNoLines = fmt.Errorf("%w: the rules allow such a product, but no lines were found for it", halt.ErrInternal)

// A Problem is a file and what is wanted of it.
type Problem struct {
	Model      *models.FeatureModel
	Start      *evaluate.Configuration
	Where      []models.Constraint
	SearchTime time.Duration
}

// A Line is one to be added, and why.
type Line struct {
	evaluate.Setting
	analysis.Demand
}

// An Edit is the lines that were found, and what they give.
type Edit struct {
	Lines []Line
	// Probes has those that have to give something else than they do for the file.
	Probes []evaluate.Setting
	Result *evaluate.Configuration
	// Optimal says that no fewer probes will do; then no fewer new unmet dependencies; and then no fewer lines.
	Optimal bool
}

// maxTries is how many solutions the evaluator may turn down.
const maxTries = 50

// Fewest returns nil if no lines will do, with the reasons. Of equally few lines, it tries to take those for the
// symbols that the constraints name, and then those that change least.
func Fewest(ctx context.Context, p Problem) (*Edit, []analysis.Reason) {
	halt.Check(p.Model.Check(p.Where...))
	s := &search{Problem: p, ctx: ctx, tree: translate.Of(p.Model)}
	if s.isWanted(p.Start) {
		return &Edit{Result: p.Start, Optimal: true}, nil
	}
	s.encode()
	aims := []optimise.Objective{optimise.Fewest(s.probes), optimise.Fewest(s.met), optimise.Fewest(s.unset)}
	tieBreaks := []optimise.Objective{optimise.Fewest(s.linesForNamed()), optimise.Fewest(s.asInStart())}
	problem := optimise.Problem{
		Formula:    s.encoding.Clauses.Clone(),
		Objectives: slices.Concat(aims, tieBreaks),
		TieBreaks:  len(tieBreaks),
	}
	end := time.Now().Add(p.SearchTime)
	fewest := -1 // lines of the first solution, if that is proven best
	for try := range maxTries {
		problem.SearchTime = time.Until(end)
		best := optimise.Best(ctx, problem)
		switch {
		case best == nil && try == 0:
			reasons, _ := s.encoding.Explain(ctx)
			return nil, reasons
		case best == nil:
			halt.Check(errNoLines)
		case try == 0 && best.Proven >= len(aims):
			s.bound = best
			fewest = len(lacked(best, s.unset))
		}
		if edit := s.editFor(best); edit != nil {
			edit.Optimal = len(edit.Lines) <= fewest && s.isWithinBound(edit)
			return edit, nil
		}
		problem.Formula.Add(s.otherThan(best)...)
	}
	halt.Check(errNoLines)
	return nil, nil
}

type search struct {
	Problem
	ctx      context.Context
	tree     *translate.Model
	edits    *translate.Edits
	encoding *analysis.Encoding
	switches
	bound *optimise.Solution // no edit is better
}

// Switches has a literal for each symbol in the lists of [translate.Edits]. Where it is true, the rule for that holds.
type switches struct{ probes, met, unset []sat.Lit }

// switchesOf shares out those of the optional constraints.
func switchesOf(e *translate.Edits, all []sat.Lit) switches {
	firstMet := len(e.Probes)
	firstUnset := firstMet + len(e.Met)
	return switches{probes: all[:firstMet], met: all[firstMet:firstUnset], unset: all[firstUnset:]}
}

func (s *search) encode() {
	s.edits = s.tree.Edits(s.Model, s.Start)
	relaxed, all := analysis.Encode(s.edits.Model).Relaxed(len(s.edits.Model.Constraints) - s.edits.Optional())
	s.encoding = relaxed.Given(s.Where...)
	s.switches = switchesOf(s.edits, all)
}

// linesForNamed returns, for each symbol that [Problem.Where] names, the literal that it gets a line.
func (s *search) linesForNamed() (literals []sat.Lit) {
	isNamed := map[string]bool{}
	for _, c := range s.Where {
		for leaf := range c.Formula.Leaves() {
			name := string(leaf.Feature)
			if f, isKnown := s.Model.Lookup(leaf.Feature); isKnown {
				name = string(s.Model.Features[f].Name)
			}
			if sign := strings.IndexAny(name, "=<>"); sign >= 0 { // as in X=m or HZ>=100
				name = name[:sign]
			}
			isNamed[name] = true
		}
	}
	for i, symbol := range s.edits.Unset {
		if slices.ContainsFunc(setBy(symbol), func(set *kconfig.Symbol) bool { return isNamed[set.Name] }) {
			literals = append(literals, s.unset[i].Not())
		}
	}
	return literals
}

// setBy returns the symbols that the line for one of [translate.Edits.Unset] may set.
func setBy(symbol *kconfig.Symbol) []*kconfig.Symbol {
	if symbol.Kind == kconfig.Mode {
		return symbol.Choice.Members
	}
	return []*kconfig.Symbol{symbol}
}

// asInStart returns the literals of the product that the file gives.
func (s *search) asInStart() (literals []sat.Lit) {
	product := s.tree.Product(s.Start, models.Position{})
	for i, name := range slices.Concat(product.Selected, product.Deselected) {
		f, _ := s.Model.Lookup(name)
		literals = append(literals, sat.Var(f).Is(i < len(product.Selected)))
	}
	return literals
}

// lacked returns the indices of the switches that are off.
func lacked(solution *optimise.Solution, switches []sat.Lit) (indices []int) {
	for i, l := range switches {
		if !solution.Has(l) {
			indices = append(indices, i)
		}
	}
	return indices
}

// otherThan returns a clause against the features of a solution.
func (s *search) otherThan(solution *optimise.Solution) (clause []sat.Lit) {
	for f := range s.edits.Model.Features {
		clause = append(clause, sat.Var(f).Is(!solution.Values[f]))
	}
	return clause
}

// isWanted reports whether a configuration satisfies the constraints that are not the tree's own.
func (s *search) isWanted(c *evaluate.Configuration) bool {
	constraints := slices.Concat(s.Model.Constraints[len(s.tree.Bare(s.Model).Constraints):], s.Where)
	if len(constraints) == 0 {
		return true
	}
	isOn := make([]bool, len(s.Model.Features))
	for _, name := range s.tree.Product(c, models.Position{}).Selected {
		f, _ := s.Model.Lookup(name)
		isOn[f] = true
	}
	has := func(name models.FeatureName) bool {
		f, _ := s.Model.Lookup(name)
		return isOn[f]
	}
	return !slices.ContainsFunc(constraints, func(c models.Constraint) bool { return !c.Formula.Holds(has) })
}

// newlyUnmet counts the symbols whose dependencies are unmet in c and not in the file.
func (s *search) newlyUnmet(c *evaluate.Configuration) (count int) {
	for _, symbol := range c.Tree.Symbols {
		if c.IsUnmet(symbol) && !s.Start.IsUnmet(symbol) {
			count++
		}
	}
	return count
}

func (s *search) isWithinBound(e *Edit) bool {
	return len(e.Probes) <= len(lacked(s.bound, s.probes)) && s.newlyUnmet(e.Result) <= len(lacked(s.bound, s.met))
}

// editFor returns the lines for a solution, or nil if they do not give what is wanted.
func (s *search) editFor(solution *optimise.Solution) *Edit {
	d := &draft{search: s, isOn: map[models.FeatureName]bool{}, result: s.Start}
	for f, feature := range s.edits.Model.Features {
		d.isOn[feature.Name] = solution.Values[f]
	}
	for _, i := range lacked(solution, s.probes) {
		d.symbols = append(d.symbols, s.edits.Probes[i])
	}
	for _, i := range lacked(solution, s.unset) {
		d.symbols = append(d.symbols, s.edits.Unset[i])
	}
	if !d.complete() {
		return nil
	}
	d.trim()

	edit := &Edit{Result: d.result}
	demands := s.demands(solution)
	for i, setting := range d.settings {
		switch {
		case setting.Symbol == nil:
		case setting.Symbol.Kind == kconfig.Probe:
			edit.Probes = append(edit.Probes, setting)
		default:
			demand := demands[d.symbols[i]]
			demand.Reasons = s.withSelects(demand.Reasons, setting.Symbol, d.result)
			edit.Lines = append(edit.Lines, Line{setting, demand})
		}
	}
	return edit
}

// demands says why each symbol that has a line in a solution needs it.
func (s *search) demands(solution *optimise.Solution) map[*kconfig.Symbol]analysis.Demand {
	kept := slices.DeleteFunc(slices.Concat(s.probes, s.met, s.unset), func(l sat.Lit) bool { return !solution.Has(l) })
	set := lacked(solution, s.unset)
	changes := make([]analysis.Change, len(set))
	for n, i := range set {
		changes[n].Undone = s.unset[i]
		for _, symbol := range setBy(s.edits.Unset[i]) {
			for _, name := range s.tree.Features(symbol) {
				f, _ := s.Model.Lookup(name)
				changes[n].Features = append(changes[n].Features, f)
			}
		}
	}
	demands := map[*kconfig.Symbol]analysis.Demand{}
	for n, demand := range s.encoding.Demands(s.ctx, kept, changes) {
		symbol := s.edits.Unset[set[n]]
		// That a number is in just one class is a rule for the solver, and tells a reader nothing.
		demand.Reasons = slices.DeleteFunc(demand.Reasons, func(r analysis.Reason) bool {
			return symbol.IsValued() && r.Position == symbol.Line().Position()
		})
		demands[symbol] = demand
	}
	return demands
}

// withSelects words the reasons of a line that is there for what its symbol selects or implies. The solver's reason is
// then a rule of the target, such as that it is off unless it is selected. The reader gets the select in its place.
func (s *search) withSelects(
	reasons []analysis.Reason, symbol *kconfig.Symbol, result *evaluate.Configuration,
) []analysis.Reason {
	var selects []analysis.Reason
	for _, d := range symbol.Definitions {
		for _, statement := range d.Selects {
			target := statement.Target
			isOfTarget := func(r analysis.Reason) bool { return isRuleOf(target, r) }
			if result.Level(target) > s.Start.Level(target) && slices.ContainsFunc(reasons, isOfTarget) {
				reasons = slices.DeleteFunc(reasons, isOfTarget)
				text := symbol.Name + " is wanted for its " + statement.Line.Text
				selects = append(selects, analysis.Reason{Position: statement.Line.Position(), Text: text})
			}
		}
	}
	return append(selects, reasons...)
}

// isRuleOf goes by the text of a rule, which starts with the name of its symbol.
func isRuleOf(symbol *kconfig.Symbol, r analysis.Reason) bool {
	return strings.HasPrefix(r.Text, symbol.Name+" ") || strings.HasPrefix(r.Text, symbol.Name+":")
}
