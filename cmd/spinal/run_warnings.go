package main

import (
	"context"
	"fmt"
	"slices"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// unfinishedWarning is for a text without a line end that was taken for no output.
func unfinishedWarning(text string) string {
	const message = "the program printed %q without a line end; if that is meant, a harness can name it as prompt, " +
		"in ignore, or under [outputs], which makes it an output only where the specification allows no silence"
	return fmt.Sprintf(message, text)
}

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
			f.console.Warn(&models.Error{
				Position: models.Position{File: b.File},
				Message:  fmt.Sprintf("in test %d %s", r.Number, unfinishedWarning(r.Unfinished)),
			})
		}
	}
}

// warnOfUnvaried names what a plan that was made with the harness would try, and a saved one does not.
func (t *testFlags) warnOfUnvaried(
	ctx context.Context, b *models.Behaviour, plan *models.Plan, conditions []*models.Formula,
) error {
	if len(conditions) == 0 {
		return nil
	}
	unvaried, err := engine.Unvaried(ctx, b, productsOf(plan), conditions)
	for _, formula := range unvaried {
		const message = "no product of this plan satisfies %s, which matters to the harness; " +
			"spinal plan --harness sees to that"
		t.in.Warn(&models.Error{Position: models.Position{File: t.plan}, Message: fmt.Sprintf(message, formula)})
	}
	return err
}
