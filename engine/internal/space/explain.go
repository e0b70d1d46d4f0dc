package space

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/engine/internal/work"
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
	// Each rule gets a variable that switches it on. Those are numbered once the others are known.
	var (
		f        sat.CNF
		rules    []cnf.Rule
		switched []int // the clauses that end in the number of their rule
	)
	f.Vars = encode(m.With(given...), func(rule cnf.Rule, clause []sat.Lit) {
		if rule.Kind == cnf.Definition || rule.Kind == cnf.Constraint && int(rule.Index) >= len(m.Constraints) {
			f.Add(clause...)
			return
		}
		if len(rules) == 0 || rules[len(rules)-1] != rule {
			rules = append(rules, rule)
		}
		switched = append(switched, f.Len())
		f.Add(append(clause, sat.Var(len(rules)-1).Is(false))...)
	})
	first := sat.Var(f.Vars)
	for _, i := range switched {
		clause := f.Clause(i)
		clause[len(clause)-1] = (first + clause[len(clause)-1].Var()).Is(false)
	}
	on := make([]sat.Lit, len(rules))
	for i := range on {
		on[i] = f.NewVar().Is(true)
	}
	core, exists, err := sat.MinimalCore(ctx, sat.NewSolver(&f), nil, on)
	work.Check(err)
	reasons := make([]Reason, len(core))
	for i, l := range core {
		reasons[i].Position, reasons[i].Text = rules[l.Var()-first].Describe(m)
	}
	slices.SortStableFunc(reasons, func(a, b Reason) int {
		return cmp.Or(strings.Compare(a.Position.File, b.Position.File), a.Position.Line-b.Position.Line)
	})
	return reasons, exists
}

// forbidden returns an error with the headline and a screenful of the reasons.
func forbidden(headline string, reasons []Reason) error {
	const maxReasons, maxText = 12, 120
	var b strings.Builder
	if b.WriteString(headline); len(reasons) > 0 {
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
	return &models.Error{Message: b.String()}
}
