package words

import (
	"fmt"
	"strings"

	"spinal/engine/runner"
)

// Hurried is what every report says of a program that was not waited for.
const Hurried = "Hurried: silence was assumed where nothing else is allowed, so an early answer can slip through."

// Test names a test by its planned steps.
func Test(r runner.Result) string {
	if r.Walk {
		return strings.TrimSpace(r.Test.String() + " ... (a random walk)")
	}
	return Trace(r.Test)
}

// Unlisted says how many walks a report leaves out. It is empty if it lists all.
func Unlisted(r *runner.Report) string {
	if r.Total() == len(r.Results) {
		return ""
	}
	return fmt.Sprintf("Not listed, but counted: %s that passed, %s that failed, and %s inconclusive.",
		Count(r.Unlisted[runner.Pass], "walk"), Int(r.Unlisted[runner.Fail]), Int(r.Unlisted[runner.Inconclusive]))
}

// Verdict returns that of a test, or why it was not run.
func Verdict(r runner.Result) string {
	switch {
	case r.Kept:
		return "kept"
	case r.Outdated:
		return "outdated"
	}
	return r.Verdict.String()
}

// Kept says how many tests were not run again, and what that assumes. It is empty if all were run.
func Kept(r *runner.Report) string {
	if r.Kept() == 0 {
		return ""
	}
	return fmt.Sprintf("%s, and counted as passed: %s. %s", KeptFrom(r.KeptFrom), Count(r.Kept(), "test"), Keeping)
}

// Keeping is what every report says of kept tests, after their number.
const Keeping = "That assumes that the change to the program did not touch what a kept test tests."

// KeptFrom starts the sentence about the tests that have passed in the run with a label, which may be empty.
func KeptFrom(label string) string {
	if label == "" {
		return "Kept from an earlier run"
	}
	return fmt.Sprintf("Kept from the run %q", label)
}
