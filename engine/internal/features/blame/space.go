package blame

import (
	"context"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A space is the products in scope, as far as their shown features go.
type space struct {
	*analysis.Encoding
	shown   []sat.Var
	hasSums bool
	// named has both literals of the features of which interactions are made. Of features that are equal in every
	// product, that is just one: the first that is not abstract, or else the first.
	named literalSet
}

func newSpace(ctx context.Context, e *analysis.Encoding) *space {
	s := &space{Encoding: e, shown: e.Shown(), named: newLiteralSet(len(e.Model.Features))}
	s.hasSums = len(e.Cardinalities()) > 0
	for _, class := range e.Classes(ctx) {
		concrete := slices.IndexFunc(class, func(v sat.Var) bool { return !e.Model.Features[v].Abstract })
		v := class[max(concrete, 0)]
		s.named.add(v.Is(true))
		s.named.add(v.Is(false))
	}
	return s
}

// productWith returns the product in which the shown features have the given values.
func (s *space) productWith(isOn func(sat.Var) bool) literalSet {
	product := newLiteralSet(len(s.Model.Features))
	for _, v := range s.shown {
		product.add(v.Is(isOn(v)))
	}
	return product
}

// productOf returns the product that has just the listed features.
func (s *space) productOf(c models.Configuration) literalSet {
	isOn := make([]bool, len(s.Model.Features))
	for _, name := range c.Selected {
		isOn[halt.Must(s.Model.Resolve(name, c.Position))] = true
	}
	return s.productWith(func(v sat.Var) bool { return isOn[v] })
}

// rank orders interactions of one size for a reader: the lower the better. An abstract feature is worse than any
// number of features that are off, since no build has an option for it.
func (s *space) rank(i Interaction) (rank int) {
	for _, l := range i {
		if s.Model.Features[l.Var()].Abstract {
			rank += len(i) + 1
		}
		if !l.Positive() {
			rank++
		}
	}
	return rank
}

// Evidence is the products that have been run, by their outcomes and in their order. One may be there several times.
type evidence struct{ passed, failed, skipped []literalSet }

func (e *evidence) add(product literalSet, outcome models.Outcome) {
	switch outcome {
	case models.Pass:
		e.passed = append(e.passed, product)
	case models.Fail:
		e.failed = append(e.failed, product)
	case models.Skip:
		e.skipped = append(e.skipped, product)
	}
}

func (e *evidence) runs() int { return len(e.passed) + len(e.failed) + len(e.skipped) }
