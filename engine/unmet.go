package engine

import (
	"context"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// An UnmetDependency is a select of a Kconfig tree that, in some product, turns a symbol on further than the
// dependencies of that symbol allow. The configurator warns of it, and the build often breaks.
type UnmetDependency struct {
	Symbol, SelectedBy models.FeatureName
	// Position is that of the select.
	Position models.Position
	// Example is a small product in which it happens. It is nil unless [UnmetOptions.Examples] asks for it, and then
	// for all but the first select of each symbol.
	Example models.Product
}

// UnmetOptions say what is wanted besides the unmet dependencies themselves.
type UnmetOptions struct {
	// Examples asks for one product for each symbol.
	Examples bool
}

// UnmetDependencies returns those of the symbols that the model shows, or that one of those selects. They are in the
// order of the symbols. A model that is not from a Kconfig tree has none.
func (m *FeatureModel) UnmetDependencies(
	ctx context.Context, options UnmetOptions, where ...models.Constraint,
) (unmet []UnmetDependency, err error) {
	defer halt.Catch(&err)
	risks := m.shownRisks()
	if len(risks) == 0 {
		return nil, m.encoding.Model.Check(where...)
	}
	formulas := make([]models.Constraint, len(risks))
	for i, risk := range risks {
		formulas[i].Formula = risk.IsUnmet
	}
	prospector := m.encoding.Given(where...).NewProspector(ctx, formulas)
	for i, risk := range risks {
		halt.Progress(ctx, "finding unmet dependencies", float64(i)/float64(len(risks)))
		if !prospector.Finds(i) {
			continue
		}
		found := unmetOf(risk.Select)
		if isFirst := len(unmet) == 0 || unmet[len(unmet)-1].Symbol != found.Symbol; isFirst && options.Examples {
			found.Example = prospector.Example(i)
		}
		unmet = append(unmet, found)
	}
	return unmet, nil
}

// UnmetIn returns the unmet dependencies of one product, which is all its selected features by their own names.
func (m *FeatureModel) UnmetIn(product models.Product) (unmet []UnmetDependency) {
	risks := m.risks()
	if len(risks) == 0 {
		return nil
	}
	isSelected := make(map[models.FeatureName]bool, len(product))
	for _, name := range product {
		isSelected[name] = true
	}
	for _, risk := range risks {
		if risk.IsUnmet.Holds(func(name models.FeatureName) bool { return isSelected[name] }) {
			unmet = append(unmet, unmetOf(risk.Select))
		}
	}
	return unmet
}

func unmetOf(statement *kconfig.Select) UnmetDependency {
	return UnmetDependency{
		Symbol:     translate.On(statement.Target),
		SelectedBy: translate.On(statement.By.Symbol),
		Position:   statement.Line.Position(),
	}
}

func (m *FeatureModel) risks() []translate.Risk {
	if k := translate.Of(m.encoding.Model); k != nil {
		return k.Risks()
	}
	return nil
}

func (m *FeatureModel) shownRisks() (risks []translate.Risk) {
	if m.encoding.Model.Kconfig == nil || !m.encoding.Model.Projected() {
		return m.risks()
	}
	isShown := shownNames(m.encoding)
	for _, risk := range m.risks() {
		if isShown[translate.On(risk.Target)] || isShown[translate.On(risk.By.Symbol)] {
			risks = append(risks, risk)
		}
	}
	return risks
}

func shownNames(e *analysis.Encoding) map[models.FeatureName]bool {
	isShown := map[models.FeatureName]bool{}
	for _, f := range e.Model.Shown() {
		isShown[e.Model.Features[f].Name] = true
	}
	return isShown
}
