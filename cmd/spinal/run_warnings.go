package main

import (
	"context"
	"fmt"
	"slices"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// warnOfUnfinished shows the first few texts that programs have left without a line end.
func (f *runFlags) warnOfUnfinished(b *models.Behaviour, reports ...*runner.Report) {
	const shown = 5
	var texts []string
	for _, report := range reports {
		for _, r := range report.Results {
			if r.Unfinished == "" || len(texts) == shown || slices.Contains(texts, r.Unfinished) {
				continue
			}
			texts = append(texts, r.Unfinished)
			const message = "in test %d the program printed %q without a line end; " +
				"if that is meant, a harness can name it as prompt or in ignore"
			f.console.Warn(&models.Error{
				Position: models.Position{File: b.File},
				Message:  fmt.Sprintf(message, r.Number, r.Unfinished),
			})
		}
	}
}

// warnOfUnvaried names the features that only the harness mentions, and that a saved plan has always on or always off
// though they need not be.
func (t *testFlags) warnOfUnvaried(
	ctx context.Context, b *models.Behaviour, plan *models.Plan, mentioned models.Product,
) error {
	guarding := words.Guarding(mentioned, b)
	isGuarding := func(name models.FeatureName) bool { return slices.Contains(guarding, name) }
	mentioned = slices.DeleteFunc(mentioned, isGuarding)
	if len(mentioned) == 0 {
		return nil
	}
	products := productsOf(plan)
	holders := map[models.FeatureName]int{}
	for _, product := range products {
		whole, err := engine.WholeProduct(ctx, models.Configuration{Selected: product}, b)
		if err != nil {
			return err
		}
		for _, name := range whole {
			holders[name]++
		}
	}
	for _, name := range mentioned {
		id, _ := b.Features.Lookup(name)
		otherwise, value := models.Selected(name), "off"
		switch holders[b.Features.Features[id].Name] {
		case 0:
		case len(products):
			otherwise, value = models.Not(otherwise), "on"
		default:
			continue
		}
		explanation, err := engine.Explain(ctx, b.Products(), models.Constraint{Formula: otherwise})
		if err != nil {
			return err
		}
		if explanation.Satisfiable {
			const message = "the harness mentions %s, which is %s in every product of this plan; " +
				"spinal plan --harness turns it on and off"
			t.in.Warn(&models.Error{
				Position: models.Position{File: t.plan},
				Message:  fmt.Sprintf(message, models.Quote(name), value),
			})
		}
	}
	return nil
}
