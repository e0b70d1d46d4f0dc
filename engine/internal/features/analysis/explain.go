package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// A Reason is one rule of a feature model, in words.
type Reason struct {
	Position models.Position
	Text     string
}

// Explain returns rules of m that leave no product which satisfies the given constraints, and from
// which none can be dropped. It reports false if there is such a product.
func Explain(ctx context.Context, m *models.FeatureModel, given ...models.Constraint) ([]Reason, bool) {
	return Encode(m).Given(given...).Explain(ctx)
}

// Explain returns rules of the model that leave no product which satisfies the given constraints,
// and from which none can be dropped. They are in the order of their lines. It reports false if
// there is such a product.
func (e *Encoding) Explain(ctx context.Context) ([]Reason, bool) {
	f, rules, switches := e.switched(func(cnf.Rule) bool { return true })
	core, exists, err := sat.MinimalCore(ctx, sat.NewSolver(f), nil, switches)
	halt.Check(err)
	return e.reasonsOf(core, rules), exists
}

// reasonsOf describes the rules of some switches, in the order of their lines.
func (e *Encoding) reasonsOf(switches []sat.Lit, rules []cnf.Rule) []Reason {
	reasons := make([]Reason, len(switches))
	for i, l := range switches {
		rule := rules[int(l.Var())-e.Clauses.Vars]
		reasons[i].Position, reasons[i].Text = rule.Describe(e.Model)
	}
	sortByLine(reasons)
	return reasons
}

func sortByLine(reasons []Reason) {
	slices.SortStableFunc(reasons, func(a, b Reason) int {
		return cmp.Or(strings.Compare(a.Position.File, b.Position.File), a.Position.Line-b.Position.Line)
	})
}

// switched returns a copy of the clauses in which rules[i] holds only where switches[i] is true.
// The switches are new variables, numbered in order after those of the clauses. Only the wanted rules get one.
func (e *Encoding) switched(isWanted func(cnf.Rule) bool) (f *sat.CNF, rules []cnf.Rule, switches []sat.Lit) {
	f = &sat.CNF{Vars: e.Clauses.Vars}
	f.Grow(e.Clauses.Len(), e.Clauses.Size()+e.Clauses.Len())
	var clause []sat.Lit
	for i := range e.Clauses.Len() {
		clause = append(clause[:0], e.Clauses.Clause(i)...)
		if rule, ok := e.ruleOf(i); ok && isWanted(rule) {
			if len(rules) == 0 || rules[len(rules)-1] != rule {
				rules = append(rules, rule)
				switches = append(switches, f.NewVar().Is(true))
			}
			clause = append(clause, switches[len(switches)-1].Not())
		}
		f.Add(clause...)
	}
	return f, rules, switches
}

// Forbidden returns an error with the headline and a screenful of the reasons.
func Forbidden(at models.Position, headline string, reasons []Reason) error {
	const (
		maxReasons = 12  // half a small screen
		maxText    = 120 // characters of each
	)
	var b strings.Builder
	b.WriteString(headline)
	if len(reasons) > 0 {
		b.WriteString(", because of:")
	}
	for _, r := range reasons[:min(len(reasons), maxReasons)] {
		if text := []rune(r.Text); len(text) > maxText {
			r.Text = string(text[:maxText]) + "..."
		}
		fmt.Fprintf(&b, "\n%s: %s", r.Position, r.Text)
	}
	if more := len(reasons) - maxReasons; more > 0 {
		fmt.Fprintf(&b, "\nand %d more rules", more)
	}
	return &models.Error{Position: at, Message: b.String()}
}
