// Package sets has the sets of products that an analysis of behaviour works with.
//
// Guards mention a few hundred features, while a feature model can have fifty thousand and does not
// fit in a BDD. So a set of products is a BDD over the features that guards mention, and stands for
// the valid products that it holds. Which those are is for the SAT solver to say.
//
// At the end of its context, everything here abandons the work as package halt describes. Caches
// take only finished results, so a call that is abandoned leaves nothing half done.
package sets

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A Space pairs the BDDs of an analysis with its feature model, which has at least one product.
type Space struct {
	*bdd.Manager
	Context context.Context
	Model   *models.FeatureModel
	// Pace counts the steps of the analysis.
	Pace *halt.Pace

	features []models.FeatureID // by BDD variable
	vars     map[models.FeatureID]bdd.Var
	clauses  *sat.CNF
	oracle   *Oracle
	possible []knowledge // by set

	// whole is nil, unless this is the part of it that holds only the products within.
	whole  *Space
	within bdd.Set

	counter   *counter
	described map[bdd.Set]*Products
}

// New returns the space of the products of m, with a BDD variable for each guarding feature.
// If there is no product, it abandons the work with the reasons.
func New(ctx context.Context, m *models.FeatureModel, guarding []models.FeatureID) *Space {
	counter := newCounter(m)
	s := &Space{
		Context:   ctx,
		Model:     m,
		features:  guarding,
		vars:      make(map[models.FeatureID]bdd.Var, len(guarding)),
		clauses:   counter.Clauses,
		counter:   counter,
		Pace:      &halt.Pace{},
		described: map[bdd.Set]*Products{},
	}
	s.Manager = bdd.NewManager(len(guarding), s.Poll)
	for v, f := range guarding {
		s.vars[f] = bdd.Var(v)
	}
	s.oracle = s.NewOracle()
	if !s.oracle.Allows() {
		reasons, _ := analysis.Explain(ctx, m)
		halt.Check(analysis.Forbidden(models.Position{}, "there are no products to work on", reasons))
	}
	return s
}

// Within returns the space in which only the products of a possible set are valid. It has the same sets,
// and is good for all that needs no oracle of its own: formulas and counts come from s.
func (s *Space) Within(products bdd.Set) *Space {
	if products == bdd.All {
		return s
	}
	return s.Narrowable(products)
}

// Narrowable is like Within, and returns a space on which Narrow may be called.
func (s *Space) Narrowable(products bdd.Set) *Space {
	return &Space{
		Manager:  s.Manager,
		Context:  s.Context,
		Model:    s.Model,
		Pace:     s.Pace,
		features: s.features,
		vars:     s.vars,
		whole:    s,
		within:   products,
	}
}

// Narrow leaves only those valid products that are in a set, and reports true; unless there would be none. What has
// been worked out in the space still holds for the products that are left.
func (s *Space) Narrow(products bdd.Set) bool {
	if !s.Possible(products) {
		return false
	}
	s.within = s.And(s.within, products)
	return true
}

// SetContext bounds the work from now on.
func (s *Space) SetContext(ctx context.Context) { s.Context, s.oracle.Context = ctx, ctx }

// Poll abandons the work if its context has ended.
func (s *Space) Poll() { halt.Poll(s.Context) }

// Step is like Poll, and also counts steps. See [halt.Pace.Step].
func (s *Space) Step(steps int) {
	s.Poll()
	s.Pace.Step(steps)
}

// Of returns the products that satisfy a formula over the guarding features.
func (s *Space) Of(f *models.Formula) bdd.Set {
	operands := make([]bdd.Set, len(f.Operands))
	for i, operand := range f.Operands {
		operands[i] = s.Of(operand)
	}
	switch f.Op {
	case models.OpTrue:
		return bdd.All
	case models.OpFalse:
		return bdd.Empty
	case models.OpFeature:
		return s.With(s.variable(f.Feature))
	case models.OpNot:
		return s.Not(operands[0])
	case models.OpAnd:
		return s.Intersection(operands...)
	case models.OpOr:
		return s.Union(operands...)
	case models.OpSum:
		return s.atMost(f.Sum, operands)
	case models.OpImplies, models.OpXor, models.OpIff:
		left := operands[0]
		for _, right := range operands[1:] {
			left = s.connect(f.Op, left, right)
		}
		return left
	}
	panic(fmt.Sprint("unknown operator ", f.Op))
}

// Feature returns the name of the feature that a BDD variable stands for.
func (s *Space) Feature(v bdd.Var) models.FeatureName { return s.Model.Features[s.features[v]].Name }

// Guarding returns the BDD variables, in the order of their features in the feature model.
func (s *Space) Guarding() []bdd.Var {
	vars := slices.Collect(maps.Values(s.vars))
	slices.SortFunc(vars, func(a, b bdd.Var) int { return cmp.Compare(s.features[a], s.features[b]) })
	return vars
}

// variable returns the BDD variable of a guarding feature, under any of its spellings.
func (s *Space) variable(name models.FeatureName) bdd.Var {
	f, known := s.Model.Lookup(name)
	v, guarding := s.vars[f]
	if !known || !guarding {
		panic("sets: " + models.Quote(name) + " is not a guarding feature")
	}
	return v
}

// connect joins two sets by an implication, an exclusive or, or an equivalence.
func (s *Space) connect(op models.Op, left, right bdd.Set) bdd.Set {
	switch op {
	case models.OpImplies:
		return s.Not(s.Without(left, right))
	case models.OpXor:
		return s.Xor(left, right)
	default:
		return s.Not(s.Xor(left, right))
	}
}

// Possible reports whether the set holds a valid product.
func (s *Space) Possible(set bdd.Set) bool {
	if set == bdd.Empty || set == bdd.All {
		return set == bdd.All
	}
	if s.whole != nil {
		return s.whole.Possible(s.And(set, s.within))
	}
	if s.clauses.Len() == 0 {
		return true
	}
	if missing := int(set) + 1 - len(s.possible); missing > 0 {
		s.possible = append(s.possible, make([]knowledge, missing)...)
	}
	if s.possible[set] == unknown {
		found := impossible
		if s.freshOracle().Finds(set) {
			found = possible
		}
		s.possible[set] = found
	}
	return s.possible[set] == possible
}

// A knowledge says whether a set holds a valid product.
type knowledge uint8

const (
	unknown knowledge = iota
	impossible
	possible
)

// Pruned returns the set, or Empty if it holds no valid product.
func (s *Space) Pruned(set bdd.Set) bdd.Set {
	if s.Possible(set) {
		return set
	}
	return bdd.Empty
}

// freshOracle returns the oracle of the space. Once that has more gates than loading a new one
// costs, it is replaced, because every gate slows the queries about its feature.
func (s *Space) freshOracle() *Oracle {
	// The cost of loading a solver, in gates.
	const (
		leastGates     = 16
		varsPerGate    = 4
		clausesPerGate = 16
	)
	if s.oracle.extra > leastGates+s.clauses.Vars/varsPerGate+s.clauses.Len()/clausesPerGate {
		fresh := s.NewOracle()
		fresh.Allows() // gives it a solution to start from
		s.oracle = fresh
	}
	return s.oracle
}

// A Valuation gives each guarding feature a value. It stands for the products that agree with it,
// which behave alike.
type Valuation []bool

// Has reports whether the products of a valuation are in the set.
func (s *Space) Has(set bdd.Set, product Valuation) bool {
	return s.Contains(set, func(v bdd.Var) bool { return product[v] })
}

// Only returns the set of just the products of a valuation.
func (s *Space) Only(product Valuation) bdd.Set {
	literals := make([]bdd.Set, len(product))
	for v, selected := range product {
		literals[v] = s.Having(bdd.Var(v), selected)
	}
	return s.Intersection(literals...)
}

// Selected returns the guarding features that a valuation has, in the order of the feature model.
func (s *Space) Selected(product Valuation) models.Product {
	var selected models.Product
	for f, feature := range s.Model.Features {
		if v, guarding := s.vars[models.FeatureID(f)]; guarding && product[v] {
			selected = append(selected, feature.Name)
		}
	}
	return selected
}

// A Product is one valid product.
type Product struct {
	Valuation
	Selected models.Product
}

// Pick returns a product of a set that is possible, with no feature that it could do without.
func (s *Space) Pick(set bdd.Set) Product {
	if s.whole != nil {
		return s.whole.Pick(s.And(set, s.within))
	}
	o := s.freshOracle()
	return o.Least(nil, o.Literal(set))
}

// EveryoneIf returns the set of all products, or that of none.
func EveryoneIf(holds bool) bdd.Set {
	if holds {
		return bdd.All
	}
	return bdd.Empty
}
