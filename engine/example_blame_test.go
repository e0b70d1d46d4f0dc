package engine_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func ExampleFeatureModel_Blame() {
	var reader format.Reader
	tally, err := reader.FeatureModel("../models/examples/tally.uvl")
	if err != nil {
		log.Fatal(err)
	}
	prepared, err := engine.Prepare(tally)
	if err != nil {
		log.Fatal(err)
	}
	// To run a real build, take the method Try of a runner.Command.
	build := func(_ context.Context, product models.Configuration) (models.Result, error) {
		if slices.Contains(product.Selected, "PROGRESS") && !slices.Contains(product.Selected, "BYTES") {
			return models.Result{Outcome: models.Fail}, nil
		}
		return models.Result{Outcome: models.Pass}, nil
	}
	found, err := prepared.Blame(context.Background(), engine.BlameOptions{Try: build})
	if err != nil {
		log.Fatal(err)
	}
	for _, cause := range found.Causes {
		fmt.Println(cause.Interaction.Formula())
	}
	// Output: PROGRESS & !BYTES
}
