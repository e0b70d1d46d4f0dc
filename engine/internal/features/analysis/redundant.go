package analysis

import (
	"context"

	"spinal/engine/internal/features/entail"
	"spinal/internal/cnf"
	"spinal/models"
)

// Redundant returns constraints and clauses of the model that can be removed together without changing
// the products that satisfy the given constraints, and that leave none which can. They are in the order
// of their lines.
func (e *Encoding) Redundant(ctx context.Context) []Reason {
	m := e.Model
	constraints, clauses := e.redundant(ctx)
	var reasons []Reason
	for i, c := range m.Constraints {
		if constraints[i] {
			reasons = append(reasons, Reason{c.Position, c.Formula.String()})
		}
	}
	spell := clauseSpeller(m)
	i := 0
	for clause := range m.Clauses.All() {
		if clauses[i] {
			at := models.Position{File: m.Clauses.File, Line: int(m.Clauses.Lines[i])}
			reasons = append(reasons, Reason{at, spell(clause)})
		}
		i++
	}
	sortByLine(reasons)
	return reasons
}

// clauseSpeller returns a function that writes a clause as its formula would, in far less time.
func clauseSpeller(m *models.FeatureModel) func(clause []int32) string {
	names := make([]string, len(m.Features))
	var text []byte
	return func(clause []int32) string {
		if len(clause) == 0 {
			return m.ClauseFormula(clause).String()
		}
		text = text[:0]
		for i, l := range clause {
			if i > 0 {
				text = append(text, " | "...)
			}
			if l < 0 {
				text = append(text, '!')
			}
			f := max(l, -l) - 1
			if names[f] == "" {
				names[f] = models.Quote(m.Features[f].Name)
			}
			text = append(text, names[f]...)
		}
		return string(text)
	}
}

// redundant tells, by constraint and by clause of the model, which ones can go.
func (e *Encoding) redundant(ctx context.Context) (constraints, clauses []bool) {
	n := len(e.Model.Constraints)
	rules := make([]entail.Rule, n+len(e.Model.Clauses.Lines))
	for i := range e.Clauses.Len() {
		rule, ok := e.ruleOf(i)
		switch {
		case ok && rule.Kind == cnf.Constraint:
			rules[rule.Index] = append(rules[rule.Index], int32(i))
		case ok && rule.Kind == cnf.Clause:
			rules[n+int(rule.Index)] = entail.Rule{int32(i)}
		}
	}
	dropped := entail.Redundant(ctx, e.Clauses, rules)
	return dropped[:n], dropped[n:]
}
