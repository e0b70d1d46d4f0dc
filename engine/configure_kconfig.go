package engine

import (
	"context"

	"spinal/engine/internal/features/lines"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// addLines is [FeatureModel.Configure] for a Kconfig tree.
func (m *FeatureModel) addLines(ctx context.Context, options ConfigureOptions, where []models.Constraint) *Configured {
	model := m.encoding.Model
	k := translate.Of(model)
	start := halt.Must(k.Settle(model, options.From))
	edit, reasons := lines.Fewest(ctx, lines.Problem{
		Model:      model,
		Start:      start,
		Where:      where,
		SearchTime: options.SearchTime,
	})
	if edit == nil {
		return &Configured{Impossible: explanationOf(reasons)}
	}
	c := &Configured{Product: k.Settled(edit.Result, options.From.Position), Optimal: edit.Optimal}
	for _, line := range edit.Lines {
		change := Change{
			Feature:  translate.On(line.Symbol),
			Selected: !line.Symbol.IsSwitch() || line.Value != kconfig.No.String(),
			Value:    line.Value,
		}
		change.explainBy(line.Demand)
		c.Changes = append(c.Changes, change)
	}
	for _, probe := range edit.Probes {
		c.Probes = append(c.Probes, models.Setting{Symbol: translate.On(probe.Symbol), Value: probe.Value})
	}
	for _, s := range k.Tree.Symbols {
		if start.IsUnmet(s) {
			continue
		}
		for _, by := range edit.Result.UnmetSelects(s) {
			c.Unmet = append(c.Unmet, unmetOf(by))
		}
	}
	return c
}
