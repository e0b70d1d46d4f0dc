// Package runnertest runs the tests of a product line under "go test", with a subtest for each product.
package runnertest

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// Run reads the behaviour model at a path, and is [RunPlan] with the plan that "spinal run" would make.
func Run(t *testing.T, path string, target runner.Target) {
	t.Helper()
	b, err := new(format.Reader).Behaviour(path)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := engine.Plan(t.Context(), b, engine.PlanOptions{Vary: target.Conditions()})
	if err != nil {
		t.Fatal(err)
	}
	RunPlan(t, b, &plan.Plan, target)
}

// RunPlan runs each step of a plan as a subtest that is named after its product. A subtest fails unless its product
// holds, and logs each test that is inconclusive.
func RunPlan(t *testing.T, b *models.Behaviour, plan *models.Plan, target runner.Target) {
	t.Helper()
	if len(plan.Steps) == 0 {
		t.Fatal("the plan has nothing to test")
	}
	steps, err := runner.StepsOf(b, plan, nil, runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, options := range steps {
		t.Run(cmp.Or(options.Product.String(), "no features"), func(t *testing.T) {
			t.Helper()
			report, err := runner.Run(t.Context(), b, target, options)
			if err != nil {
				t.Fatal(err)
			}
			tell(t, report)
		})
	}
}

// A listener is the part of a [testing.T] that hears of a report.
type listener interface {
	Helper()
	Log(...any)
	Error(...any)
}

// shownFailures is how many of one product are spelled out. One fault tends to fail most tests.
const shownFailures = 3

func tell(t listener, report *runner.Report) {
	t.Helper()
	failures := 0
	for _, result := range report.Results {
		if result.Verdict == runner.Fail {
			failures++
		}
		switch {
		case result.Verdict == runner.Inconclusive:
			t.Log(describe(result))
		case result.Verdict == runner.Fail && failures <= shownFailures:
			t.Error(describe(result))
		}
	}
	if failures > shownFailures {
		t.Error(fmt.Sprintf("%d of %d tests failed in all", failures, report.Total()))
	}
	if report.Broken != "" {
		t.Error(strings.TrimSpace(report.Broken + "\n" + report.BrokenLog))
	}
	if reason := report.Reason(); reason != "" {
		t.Error("undecided: " + reason)
	}
}

func describe(result runner.Result) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s %d: %s\n", result.Verdict, result.Number, result.Reason)
	fmt.Fprintf(&text, "trace:   %s\n", result.Trace)
	if len(result.Allowed) > 0 {
		fmt.Fprintf(&text, "allowed: %s\n", models.Trace(result.Allowed))
	}
	for _, line := range result.Transcript {
		fmt.Fprintln(&text, line)
	}
	return strings.TrimSpace(text.String() + result.Stderr)
}
