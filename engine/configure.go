package engine

import (
	"context"
	"math/big"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/optimise"
	"spinal/engine/internal/halt"
	"spinal/internal/decimal"
	"spinal/models"
	"spinal/sat"
)

// ConfigureOptions say which product is best.
type ConfigureOptions struct {
	// From has decisions, of which as few as can be are changed. It may be partial, or invalid.
	From models.Configuration
	// Attribute, unless it is empty, is one whose sum is then to be least, or with Maximize, greatest.
	Attribute models.AttributeName
	Maximize  bool
	// SearchTime limits the search for a better product than the first, which is all that there is if it is 0.
	SearchTime time.Duration
}

// A Configured is the best product that was found, or why there is none.
type Configured struct {
	// Impossible is nil unless no product is in scope. There is nothing else then.
	Impossible *Explanation
	// Product decides every feature. For a Kconfig tree, its Settings are those of From and then the changes.
	Product models.Configuration
	Changes []Change
	// Value is the sum of the attribute, or nil if none was named.
	Value *big.Rat
	// Optimal says that no product has fewer changes, nor as few and a better value. Smallest says that moreover none
	// of those has fewer features, which is not asked of a Kconfig tree.
	Optimal, Smallest bool

	// Unmet has the unmet dependencies that the changes bring into a Kconfig tree, since nothing else will do.
	Unmet []UnmetDependency
	// Probes has those of a Kconfig tree that were not run, and have to give something else than for From.
	Probes []models.Setting
}

// A Change is a decision that the product reverses, or for a Kconfig tree, a line for the end of the file.
type Change struct {
	Feature models.FeatureName
	// Selected says whether the product has the feature. For a line it says that the value is not n.
	Selected bool
	// Value is that of a line, as in a [models.Setting]. It is empty for any other model.
	Value string
	// Reasons has the rules that mention the feature and demand the change, given all that is unchanged. IsAskedFor
	// says that none is needed, since the where constraints demand it. At a limit there may be neither.
	Reasons    []Reason
	IsAskedFor bool
}

// Configure finds the product that changes the fewest decisions; of those, one with the best sum of the attribute; and
// of those, one with the fewest features. It is about whole products, whichever features the model shows.
//
// For a Kconfig tree it finds the fewest lines to add to From, after which the configurator gives a product in scope.
// It brings in as few new unmet dependencies as can be, even if that takes more lines.
func (m *FeatureModel) Configure(
	ctx context.Context, options ConfigureOptions, where ...models.Constraint,
) (_ *Configured, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "finding a product", 0)
	model := m.encoding.Model
	var values map[models.FeatureID]*big.Rat
	if options.Attribute != "" {
		values = halt.Must(model.ValuesOf(options.Attribute, models.Position{}))
	}
	if model.Kconfig != nil {
		return m.addLines(ctx, options, where), nil
	}

	encoding := m.encoding.Given(where...)
	decisions := decisionsOf(model, options.From)
	formula := encoding.Clauses.Clone()
	var bestSum optimise.Objective
	if values != nil {
		bestSum = optimise.LeastSum(model, formula, costsOf(model, values, options.Maximize))
	}
	objectives := []optimise.Objective{optimise.Fewest(decisions), bestSum, fewestFeatures(model)}
	best := optimise.Best(ctx, optimise.Problem{
		Formula:       formula,
		Cardinalities: encoding.Cardinalities(),
		Objectives:    objectives,
		SearchTime:    options.SearchTime,
	})
	if best == nil {
		return &Configured{Impossible: explain(ctx, encoding)}, nil
	}
	return &Configured{
		Product:  configurationOf(model, best),
		Changes:  reversed(ctx, encoding, decisions, best),
		Value:    sumOf(values, best),
		Optimal:  best.Proven >= len(objectives)-1,
		Smallest: best.Proven == len(objectives),
	}, nil
}

// decisionsOf returns the literals that a configuration states, in the order of the features.
func decisionsOf(m *models.FeatureModel, c models.Configuration) (decisions []sat.Lit) {
	isSelected := map[models.FeatureID]bool{}
	for _, name := range c.Selected {
		isSelected[halt.Must(m.Resolve(name, c.Position))] = true
	}
	for _, name := range c.Deselected {
		f := halt.Must(m.Resolve(name, c.Position))
		if isSelected[f] {
			halt.Check(c.Position.Errorf("%s is both selected and deselected", models.Quote(name)))
		}
		isSelected[f] = false
	}
	for f := range models.FeatureID(len(m.Features)) {
		if value, isDecided := isSelected[f]; isDecided {
			decisions = append(decisions, sat.Var(f).Is(value))
		}
	}
	return decisions
}

// costsOf returns, by feature, whole numbers whose sum is least where that of the values is best.
func costsOf(m *models.FeatureModel, values map[models.FeatureID]*big.Rat, maximize bool) []*big.Int {
	costs := make([]*big.Rat, len(m.Features))
	for f := range costs {
		costs[f] = new(big.Rat)
		if value, has := values[models.FeatureID(f)]; has && maximize {
			costs[f].Neg(value)
		} else if has {
			costs[f].Set(value)
		}
	}
	return decimal.Whole(costs)
}

func fewestFeatures(m *models.FeatureModel) optimise.Objective {
	off := make([]sat.Lit, len(m.Features))
	for f := range m.Features {
		off[f] = sat.Var(f).Is(false)
	}
	return optimise.Fewest(off)
}

func configurationOf(m *models.FeatureModel, s *optimise.Solution) models.Configuration {
	c := models.Configuration{Selected: models.Product{}}
	for f, feature := range m.Features {
		if s.Values[f] {
			c.Selected = append(c.Selected, feature.Name)
		} else {
			c.Deselected = append(c.Deselected, feature.Name)
		}
	}
	return c
}

// sumOf returns nil if the values are.
func sumOf(values map[models.FeatureID]*big.Rat, s *optimise.Solution) *big.Rat {
	if values == nil {
		return nil
	}
	sum := new(big.Rat)
	for f, value := range values {
		if s.Values[f] {
			sum.Add(sum, value)
		}
	}
	return sum
}

// reversed returns the changes that a solution makes to the decisions.
func reversed(ctx context.Context, e *analysis.Encoding, decisions []sat.Lit, s *optimise.Solution) (changes []Change) {
	var kept []sat.Lit
	var made []analysis.Change
	for _, l := range decisions {
		if s.Has(l) {
			kept = append(kept, l)
			continue
		}
		f := models.FeatureID(l.Var())
		made = append(made, analysis.Change{Features: []models.FeatureID{f}, Undone: l})
		changes = append(changes, Change{Feature: e.Model.Features[f].Name, Selected: !l.Positive()})
	}
	for i, demand := range e.Demands(ctx, kept, made) {
		changes[i].explainBy(demand)
	}
	return changes
}

func (c *Change) explainBy(demand analysis.Demand) {
	c.IsAskedFor = demand.IsNeeded && len(demand.Reasons) == 0
	for _, r := range demand.Reasons {
		c.Reasons = append(c.Reasons, Reason(r))
	}
}
