package runner

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"spinal/engine"
	"spinal/models"
)

// A Verdict is how a test ended.
type Verdict uint8

// The verdicts.
const (
	Inconclusive Verdict = iota
	Pass
	Fail
)

// String returns "inconclusive", "pass" or "fail".
func (v Verdict) String() string {
	return [...]string{Inconclusive: "inconclusive", Pass: "pass", Fail: "fail"}[v]
}

// A Result is what happened in one test.
type Result struct {
	ID TestID
	// Number counts the tests from 1, across all shards.
	Number  int
	Verdict Verdict
	// Test is the trace that was planned. A Walk goes on at random from there.
	Test models.Trace
	Walk bool
	// Kept says that the test has passed in an earlier run, and was not run again: see [Options.Kept].
	Kept bool
	// Outdated says that it is no trace of the product, so that it was not run. It is inconclusive.
	Outdated bool
	// Trace is what really happened.
	Trace models.Trace
	// Reason says why the test did not pass. If that is a forbidden observation at the end of Trace,
	// Allowed lists those that were allowed.
	Reason  string
	Allowed []models.Action
	// Replay is a test that repeats a failure.
	Replay models.Trace
	// Transcript has, for a test that did not pass, the last 200 lines that were really sent and printed.
	Transcript []TranscriptLine
	// Mute says of such a test that a process has printed nothing at all. It may need [HarnessOptions.Terminal].
	Mute bool
	// Stderr is the end of the program's standard error.
	Stderr string
	// Unfinished is the start of the first text that the program left without a line end, at a silence or for good.
	// That fails no test by itself, but whoever reads the verdict should hear of it.
	Unfinished string
	Duration   time.Duration
}

// A Report is the result of [Run].
type Report struct {
	// Results are in the order of their numbers. They may leave out some walks: see [Options.WalkRoom].
	Results []Result
	// Unlisted counts those, by verdict.
	Unlisted [Fail + 1]int
	// Covered lists the input and output transitions that the run covered, and Missed those that the
	// product adds and it did not, other than those left to another shard. A row of actions is covered only if all
	// of it has happened.
	Covered, Missed []models.Transition
	// Stopped is the error that cut the run short, or nil if it came to its end.
	Stopped error
	// Broken says how the product's build, its reset or the start of its server failed, or how a server that was kept
	// for several tests crashed after them. It is empty if none did.
	// That fails the run, and its remaining tests are not run. BrokenLog is the end of what the command printed.
	Broken, BrokenLog string
	// KeptFrom is that of the options.
	KeptFrom string
	// Hurried says that silence was assumed, not waited for, where the specification allows nothing else.
	Hurried bool
	// Guarantee is what the planned tests show; in a hurry, only if the program was silent where that was assumed.
	// It is nil if that is not known, or if they did not all pass or fail here: in a shard, in a replay, in a run that
	// was cut short or has an inconclusive test.
	Guarantee *engine.Guarantee
}

// Count returns how many tests had the verdict, whether or not they are listed.
func (r *Report) Count(v Verdict) int {
	n := r.Unlisted[v]
	for _, result := range r.Results {
		if result.Verdict == v {
			n++
		}
	}
	return n
}

// Total returns how many tests came to a verdict, whether or not they are listed.
func (r *Report) Total() int { return r.Count(Pass) + r.Count(Fail) + r.Count(Inconclusive) }

// Kept returns how many of the tests that count as passed were not run again.
func (r *Report) Kept() (kept int) {
	for _, result := range r.Results {
		if result.Kept {
			kept++
		}
	}
	return kept
}

// ErrOutdated is wrapped by the error for a run that has tests which are no traces of the model. It has run the others.
var ErrOutdated = errors.New("outdated")

// errOutdated returns that error, unless the run has no such test or has failed, which is an answer all the same.
func (r *Report) errOutdated() error {
	i := slices.IndexFunc(r.Results, func(result Result) bool { return result.Outdated })
	if i < 0 || r.fails() {
		return nil
	}
	return fmt.Errorf("test %d is %w, since it is no trace of the model", r.Results[i].Number, ErrOutdated)
}

func (r *Report) fails() bool { return r.Count(Fail) > 0 || r.Broken != "" }

// Outcome returns what the run shows as a whole. It fails if a test has failed or the product is broken,
// even if it was cut short afterwards.
// Otherwise it holds, unless [Report.Reason] gives a reason why it is undecided.
func (r *Report) Outcome() engine.Outcome {
	switch {
	case r.fails():
		return engine.Fails
	case r.Reason() != "":
		return engine.Undecided
	}
	return engine.Holds
}

// Reason says why the outcome is undecided. It is empty if the run holds or fails.
func (r *Report) Reason() string {
	switch {
	case r.fails():
		return ""
	case errors.Is(r.Stopped, ErrIncomplete):
		return r.Stopped.Error()
	case r.Stopped != nil:
		return "the run was cut short: " + r.Stopped.Error()
	case r.errOutdated() != nil:
		return r.errOutdated().Error()
	case len(r.Results) == 0:
		return "there was nothing to test"
	case r.Count(Pass) == 0:
		return "no test passed or failed"
	case len(r.Covered) == 0 && len(r.Missed) > 0:
		return "no transition was covered, though some were meant to be"
	}
	return ""
}
