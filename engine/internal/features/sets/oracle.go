package sets

import (
	"context"

	"spinal/bdd"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// An Oracle is a SAT solver that holds the valid products and can be asked about sets.
type Oracle struct {
	sat.Solver
	// Context bounds its queries. At first it is that of the space.
	Context context.Context
	space   *Space
	gates   map[bdd.Set]sat.Lit // each is fully defined by clauses of the solver
	extra   int                 // how many variables have been added
	solved  bool                // there is a latest solution; until then the solver's values mean nothing
}

// NewOracle returns an oracle whose literals stay valid as long as it is kept.
func (s *Space) NewOracle() *Oracle {
	o := &Oracle{Solver: sat.NewSolver(s.clauses), Context: s.Context, space: s}
	truth := o.newLiteral()
	o.Add(truth)
	o.gates = map[bdd.Set]sat.Lit{bdd.All: truth, bdd.Empty: truth.Not()}
	return o
}

func (o *Oracle) newLiteral() sat.Lit {
	o.extra++
	return o.NewVar().Is(true)
}

func (o *Oracle) feature(v bdd.Var) sat.Lit { return analysis.Selected(o.space.features[v]) }

// Solve is that of the solver, and notes whether there has been a solution.
func (o *Oracle) Solve(ctx context.Context, assumptions ...sat.Lit) (bool, error) {
	found, err := o.Solver.Solve(ctx, assumptions...)
	o.solved = o.solved || found
	return found, err
}

// Allows reports whether a valid product has all the literals.
func (o *Oracle) Allows(literals ...sat.Lit) bool {
	return halt.Must(o.Solve(o.Context, literals...))
}

// Literal returns a literal that is true just for the products of the set.
func (o *Oracle) Literal(set bdd.Set) sat.Lit {
	if gate, ok := o.gates[set]; ok {
		return gate
	}
	n := o.space.Node(set)
	feature := o.feature(n.Var)
	switch {
	case n.Low == bdd.Empty && n.High == bdd.All:
		return feature
	case n.Low == bdd.All && n.High == bdd.Empty:
		return feature.Not()
	}
	low := o.Literal(n.Low)
	high := o.Literal(n.High)
	gate := o.newLiteral() // if feature then high else low
	o.Add(gate.Not(), feature.Not(), high)
	o.Add(gate.Not(), feature, low)
	o.Add(gate, feature.Not(), high.Not())
	o.Add(gate, feature, low.Not())
	// These two follow from the others, but let propagation see more.
	o.Add(gate.Not(), low, high)
	o.Add(gate, low.Not(), high.Not())
	o.gates[set] = gate
	return gate
}

// Finds reports whether the set holds a valid product. It tries the latest solution, then one path
// of the BDD, and only then the whole of it.
func (o *Oracle) Finds(set bdd.Set) bool {
	if set == bdd.Empty {
		return false
	}
	if o.solved && o.space.Contains(set, func(v bdd.Var) bool { return o.Value(o.feature(v)) }) {
		return true
	}
	path, isWhole := o.onePath(set)
	return o.Allows(path...) || !isWhole && o.Allows(o.Literal(set))
}

// onePath returns the literals on one path through a set that is not empty, and reports whether the
// set has no other.
func (o *Oracle) onePath(set bdd.Set) (path []sat.Lit, isWhole bool) {
	isWhole = true
	for set != bdd.All {
		n := o.space.Node(set)
		isWhole = isWhole && (n.Low == bdd.Empty || n.High == bdd.Empty)
		if n.Low == bdd.Empty || n.High == bdd.All {
			path = append(path, o.feature(n.Var))
			set = n.High
		} else {
			path = append(path, o.feature(n.Var).Not())
			set = n.Low
		}
	}
	return path, isWhole
}

// Least returns a product that has the required literals, which must be allowed; then as many of
// the preferred literals as it can, in their order; and then no feature that it could do without.
func (o *Oracle) Least(preferred []sat.Lit, required ...sat.Lit) Product {
	s := o.space
	o.Prefer(preferred...)
	for _, f := range s.features {
		o.Prefer(analysis.Selected(f).Not())
	}
	for f := range models.FeatureID(len(s.Model.Features)) {
		o.Prefer(analysis.Selected(f).Not())
	}
	if !o.Allows(required...) {
		panic("sets: asked for a product of an empty set")
	}
	return o.latestProduct()
}

// latestProduct returns the product of the latest solution.
func (o *Oracle) latestProduct() Product {
	s := o.space
	p := Product{Valuation: make(Valuation, len(s.features)), Selected: models.Product{}}
	for v := range p.Valuation {
		p.Valuation[v] = o.Value(o.feature(bdd.Var(v)))
	}
	for f, feature := range s.Model.Features {
		if o.Value(analysis.Selected(models.FeatureID(f))) {
			p.Selected = append(p.Selected, feature.Name)
		}
	}
	return p
}
