package engine

import (
	"context"
	"math/big"

	"spinal/engine/internal/features/sets"
	"spinal/internal/count"
	"spinal/models"
)

// ErrMemory says that a count was given up because it needs more memory than it may use.
var ErrMemory = count.ErrMemory

// Products is a set of valid products. Two sets of one answer that are equal as values are the same set.
type Products struct {
	set *sets.Products
	// within holds where an implementation's own rules narrow the products. It is nil if they do not.
	within *narrowing
}

// A narrowing is the conjunction of those rules. Its formula is nil if they have no short one.
type narrowing struct{ formula *models.Formula }

// Formula returns a short formula that holds, among the products in scope, for just those of the
// set. It returns nil if that would be enormous.
func (p Products) Formula() *models.Formula {
	f := p.set.Formula
	switch {
	case f == nil || p.within == nil || f.Op == models.OpFalse:
		return f
	case p.within.formula == nil:
		return nil
	}
	return models.And(f, p.within.formula)
}

// String returns the formula, or a few words if there is none.
func (p Products) String() string {
	if f := p.Formula(); f != nil {
		return f.String()
	}
	return "a set with no short formula"
}

// Count returns the exact number of products. That can take far longer than finding the set did.
// It may be called on several goroutines at once.
func (p Products) Count(ctx context.Context) (*big.Int, error) { return p.set.Count(ctx) }

// newNarrowing returns nil if there are no rules.
func newNarrowing(rules []models.Constraint) *narrowing {
	if len(rules) == 0 {
		return nil
	}
	formulas := make([]*models.Formula, len(rules))
	literals := 0
	for i, rule := range rules {
		if rule.Formula == nil {
			return &narrowing{}
		}
		formulas[i] = rule.Formula
		for range rule.Formula.Leaves() {
			literals++
		}
	}
	if literals > sets.MaxLiterals {
		return &narrowing{}
	}
	return &narrowing{models.And(formulas...)}
}
