package reference

import (
	"context"
	"math/rand/v2"

	"spinal/internal/flip"
	"spinal/models"
	"spinal/sat"
)

// A Scope is a set of valid products, in a form that needs no BDD. It is only read.
type Scope struct {
	Model *models.FeatureModel
	// Clauses has a solution for each product, in which variable i is feature i. Solution is one of them.
	Clauses  *sat.CNF
	Solution []bool
	// Guarding has the features that guards mention.
	Guarding []models.FeatureID
}

const (
	// The local search for one product may take so many steps, which its guarding features share, and so many
	// more for each of them.
	stepsPerProduct = 30_000
	stepsPerFeature = 100
	// A solver looks at its context when it begins, and then after each thousand decisions and conflicts.
	// These are the work that it is taken to do after the first look, and after each further one.
	solverStartWork = 100
	solverRoundWork = 20_000
)

// A sampler draws products of a scope. Each is the one before with some guarding features flipped, and with
// whatever else must change for it to stay valid. That is far from uniform, but needs no solver.
type sampler struct {
	Scope
	meter  *meter
	search *flip.Search[sat.Lit]
}

func newSampler(m *meter, scope Scope) *sampler {
	isTrue := func(l sat.Lit) bool { return scope.Solution[l.Var()] == l.Positive() }
	return &sampler{Scope: scope, meter: m, search: flip.New(scope.Clauses, scope.Clauses.Vars, isTrue)}
}

// draw returns which features a product has. It tries to select about the given share of the guarding ones.
func (s *sampler) draw(rng *rand.Rand, share float64) []bool {
	s.meter.spend(2 * len(s.Guarding))
	steps := stepsPerFeature + stepsPerProduct/(1+len(s.Guarding))
	for _, i := range rng.Perm(len(s.Guarding)) {
		s.search.ReachWithin(steps, sat.Var(s.Guarding[i]).Is(rng.Float64() < share))
	}
	selected := make([]bool, len(s.Model.Features))
	for f := range selected {
		selected[f] = s.search.Value(sat.Var(f).Is(true))
	}
	return selected
}

// An oracle says whether some product of a scope satisfies a formula.
type oracle struct {
	Scope
	meter  *meter
	solver sat.Solver // nil until it is needed
	truth  sat.Lit
	gates  map[*models.Formula]sat.Lit
}

// merged returns all the products of the scope together.
func (s Scope) merged(m *meter) Products {
	o := &oracle{Scope: s, meter: m, gates: map[*models.Formula]sat.Lit{}}
	return Merged(o.isSatisfiable)
}

func (o *oracle) isSatisfiable(f *models.Formula) bool {
	o.meter.spend(moveWork)
	if f.Holds(byName(o.Model, o.Solution)) {
		return true
	}
	if o.solver == nil {
		o.meter.spend(o.Clauses.Size() + o.Clauses.Vars)
		o.solver = sat.NewSolver(o.Clauses)
		o.truth = o.solver.NewVar().Is(true)
		o.solver.Add(o.truth)
	}
	// There is no error, since the context ends the work by abandoning it.
	found, _ := o.solver.Solve(&meteredContext{context.Background(), o.meter, solverStartWork}, o.literal(f))
	return found
}

// A meteredContext counts the work of one call of a solver.
type meteredContext struct {
	context.Context
	meter *meter
	work  int // of the next look
}

func (c *meteredContext) Err() error {
	c.meter.spend(c.work)
	c.work = solverRoundWork
	return nil
}

// literal returns one that is true just where a formula is.
func (o *oracle) literal(f *models.Formula) sat.Lit {
	o.meter.spend(lookUpWork)
	switch f.Op {
	case models.OpTrue:
		return o.truth
	case models.OpFalse:
		return o.truth.Not()
	case models.OpFeature:
		id, _ := o.Model.Lookup(f.Feature)
		return sat.Var(id).Is(true)
	case models.OpNot:
		return o.literal(f.Operands[0]).Not()
	case models.OpSum:
		panic("reference: a guard compares attributes")
	default:
		gate, known := o.gates[f]
		if !known {
			gate = o.literal(f.Operands[0])
			for _, operand := range f.Operands[1:] {
				gate = o.connect(f.Op, gate, o.literal(operand))
			}
			o.gates[f] = gate
		}
		return gate
	}
}

func (o *oracle) connect(op models.Op, left, right sat.Lit) sat.Lit {
	switch op {
	case models.OpAnd:
		return o.both(left, right)
	case models.OpOr:
		return o.both(left.Not(), right.Not()).Not()
	case models.OpImplies:
		return o.both(left, right.Not()).Not()
	case models.OpIff:
		return o.both(o.connect(models.OpImplies, left, right), o.connect(models.OpImplies, right, left))
	default:
		return o.connect(models.OpIff, left, right).Not()
	}
}

func (o *oracle) both(left, right sat.Lit) sat.Lit {
	o.meter.spend(4 * moveWork)
	gate := o.solver.NewVar().Is(true)
	o.solver.Add(gate.Not(), left)
	o.solver.Add(gate.Not(), right)
	o.solver.Add(gate, left.Not(), right.Not())
	return gate
}

// names returns the product that has the selected features.
func names(m *models.FeatureModel, selected []bool) models.Product {
	product := models.Product{}
	for f, feature := range m.Features {
		if selected[f] {
			product = append(product, feature.Name)
		}
	}
	return product
}
