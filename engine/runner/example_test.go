package runner_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models/examples"
	"spinal/models/format"
)

// This plans the tests of a kettle, and runs them against the program that its harness builds.
func ExampleRunAll() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "kettle")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	err = os.CopyFS(dir, examples.Files)
	if err != nil {
		panic(err)
	}

	var reader format.Reader
	kettle, err := reader.Behaviour(filepath.Join(dir, "kettle.iofts"))
	if err != nil {
		panic(err)
	}
	target, err := runner.ReadHarness(&reader, filepath.Join(dir, "kettle.toml"), kettle)
	if err != nil {
		panic(err)
	}
	plan, err := engine.Plan(ctx, kettle, engine.PlanOptions{})
	if err != nil {
		panic(err)
	}

	products, err := runner.StepsOf(kettle, &plan.Plan, plan.Guarantees, runner.Options{})
	if err != nil {
		panic(err)
	}
	series, err := runner.RunAll(ctx, kettle, target, products)
	if err != nil {
		panic(err)
	}
	for _, run := range series.Runs {
		fmt.Printf("%s %s: %d passed\n", run.Product, run.Outcome(), run.Report.Count(runner.Pass))
	}
	// Output:
	// warm,lock holds: 7 passed
	// lock,cup holds: 2 passed
}
