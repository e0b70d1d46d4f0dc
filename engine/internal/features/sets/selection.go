package sets

import (
	"context"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A Selector says which products a configuration stands for: those in which its selected features
// are on, its deselected ones are off, and so is each guarding feature that does not follow from that.
type Selector struct {
	ctx      context.Context
	encoding *analysis.Encoding
	guarding []models.FeatureID
	solver   sat.Solver
}

// NewSelector returns a selector for the products of m, of which the guarding features matter.
func NewSelector(ctx context.Context, m *models.FeatureModel, guarding []models.FeatureID) *Selector {
	encoding := analysis.Encode(m)
	return &Selector{ctx: ctx, encoding: encoding, guarding: guarding, solver: sat.NewSolver(encoding.Clauses)}
}

// Formula returns what a configuration stands for, which may not be a valid product.
func (s *Selector) Formula(c models.Configuration) *models.Formula {
	stated := s.stated(c)
	literals := slices.Concat(stated, s.offByDefault(stated))
	slices.Sort(literals)
	return analysis.CubeFormula(s.encoding.Model, slices.Compact(literals))
}

// Valuation returns the values that a configuration gives the guarding features. If it stands for no
// valid product, the work is abandoned with the rules that forbid it; role says what it was for.
func (s *Selector) Valuation(c models.Configuration, role string) Valuation {
	stated := s.stated(c)
	absent := s.offByDefault(stated)
	core, invalid, err := sat.MinimalCore(s.ctx, s.solver, nil, slices.Concat(stated, absent))
	halt.Check(err)
	if invalid {
		halt.Check(s.refusal(c, role, core, absent))
	}
	// Every guarding feature is stated, absent or implied, so any solution has the same values.
	return s.latestValuation()
}

// Product returns a list of features that gives the guarding features the values that c does: its
// selected features, and then the other guarding features that are on. It abandons the work as
// [Selector.Valuation] does.
func (s *Selector) Product(c models.Configuration, role string) models.Product {
	m := s.encoding.Model
	implied := make([]bool, len(m.Features))
	for v, on := range s.Valuation(c, role) {
		implied[s.guarding[v]] = on
	}
	for _, name := range c.Selected {
		implied[s.resolve(name, c)] = false
	}
	product := append(models.Product{}, c.Selected...)
	for f, feature := range m.Features {
		if implied[f] {
			product = append(product, feature.Name)
		}
	}
	return product
}

// WholeProduct returns all the features of one product that c stands for, in the order of the model. It has
// none that it could do without. It abandons the work as [Selector.Valuation] does.
func (s *Selector) WholeProduct(c models.Configuration, role string) models.Product {
	features := s.encoding.Model.Features
	stated := s.stated(c)
	solver := sat.NewSolver(s.encoding.Clauses) // its own, since it has other preferences
	for f := range features {
		solver.Prefer(analysis.Selected(models.FeatureID(f)).Not())
	}
	for v, on := range s.Valuation(c, role) {
		stated = append(stated, sat.Var(s.guarding[v]).Is(on))
	}
	if !halt.Must(solver.Solve(s.ctx, stated...)) {
		panic("sets: no product has the valuation of a valid configuration")
	}
	whole := models.Product{}
	for f, feature := range features {
		if solver.Value(analysis.Selected(models.FeatureID(f))) {
			whole = append(whole, feature.Name)
		}
	}
	return whole
}

func (s *Selector) resolve(name models.FeatureName, c models.Configuration) models.FeatureID {
	return halt.Must(s.encoding.Model.Resolve(name, c.Position))
}

// stated returns the literals that c itself gives.
func (s *Selector) stated(c models.Configuration) []sat.Lit {
	var literals []sat.Lit
	for _, name := range c.Selected {
		literals = append(literals, analysis.Selected(s.resolve(name, c)))
	}
	for _, name := range c.Deselected {
		literals = append(literals, analysis.Selected(s.resolve(name, c)).Not())
	}
	return literals
}

// offByDefault returns the negative literal of each guarding feature that the stated literals
// neither mention nor imply. If no product has the stated literals, they imply everything.
func (s *Selector) offByDefault(stated []sat.Lit) []sat.Lit {
	for _, f := range s.guarding {
		s.solver.Prefer(analysis.Selected(f).Not())
	}
	if !halt.Must(s.solver.Solve(s.ctx, stated...)) {
		return nil
	}
	present := s.latestValuation()
	mentioned := make(map[sat.Var]bool, len(stated))
	for _, l := range stated {
		mentioned[l.Var()] = true
	}
	var absent []sat.Lit
	for v, f := range s.guarding {
		off := analysis.Selected(f).Not()
		if mentioned[off.Var()] {
			continue
		}
		if !present[v] || halt.Must(s.solver.Solve(s.ctx, append(slices.Clip(stated), off)...)) {
			absent = append(absent, off)
		}
	}
	return absent
}

// latestValuation returns the values of the guarding features in the solver's latest solution.
func (s *Selector) latestValuation() Valuation {
	values := make(Valuation, len(s.guarding))
	for v, f := range s.guarding {
		values[v] = s.solver.Value(analysis.Selected(f))
	}
	return values
}

// refusal returns the error for a configuration with a core of literals that no product has.
func (s *Selector) refusal(c models.Configuration, role string, core, offByDefault []sat.Lit) error {
	clash := analysis.CubeFormula(s.encoding.Model, slices.Sorted(slices.Values(core)))
	reasons, _ := s.encoding.Given(models.Constraint{Formula: clash}).Explain(s.ctx)
	if len(core) == 0 {
		return analysis.Forbidden(models.Position{}, "there are no products to work on", reasons)
	}
	headline := role + " is not valid: no product satisfies " + clash.String()
	// A core keeps the order of its literals, and those that are off by default come last.
	if slices.Contains(offByDefault, core[len(core)-1]) {
		headline += " (a feature that a guard mentions is off unless it is listed or implied)"
	}
	return analysis.Forbidden(c.Position, headline, reasons)
}
