package runner_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// This records a run, and after an edit of the model runs only what is new.
func ExampleRecord_Earlier() {
	ctx := context.Background()
	dir := must(os.MkdirTemp("", "records"))
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "last.record")
	echo := runner.Func(
		func(models.Product) struct{} { return struct{}{} },
		func(_ struct{}, input string) []string { return []string{input} })

	var reader format.Reader
	var last *runner.Record
	for _, text := range []string{"s -> s : ?a !a", "s -> s : ?a !a \n s -> s : ?b !b"} {
		_, b, err := reader.ModelFrom("echo.iofts", strings.NewReader("initial s\n"+text))
		if err != nil {
			panic(err)
		}
		var options engine.PlanOptions
		if last != nil {
			options.Since = must(last.Earlier(b, &echo))
		}
		plan := must(engine.Plan(ctx, b, options))
		steps := must(runner.StepsOf(b, &plan.Plan, plan.Guarantees, runner.Options{}))

		file := must(os.Create(path))
		report := must(runner.Recorder{To: file}.RunAll(ctx, b, echo, steps)).Runs[0].Report
		file.Close()
		last = must(runner.ReadRecord(&reader, path))
		fmt.Printf("%d passed, %d of them kept\n", report.Count(runner.Pass), report.Kept())
	}
	// Output:
	// 1 passed, 0 of them kept
	// 2 passed, 1 of them kept
}
