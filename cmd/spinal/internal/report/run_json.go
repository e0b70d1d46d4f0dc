package report

import (
	"context"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

type runJSON struct {
	Holds  *bool  `json:"holds"`
	Reason string `json:"reason,omitempty"`
	baselineJSON
	// SilenceAssumed says that the run was hurried.
	SilenceAssumed bool `json:"silence_assumed,omitempty"`
	// For a whole plan, this is only the strength that all its steps have.
	guaranteeJSON
	brokenJSON
	// Products is left out unless the run is of a whole plan.
	Products []productRunJSON `json:"products,omitempty"`
	Tests    []testJSON       `json:"tests"`
	keptJSON
	// Unlisted counts, by verdict, the walks that Tests leaves out.
	Unlisted  map[string]int   `json:"unlisted,omitempty"`
	Covered   []transitionJSON `json:"covered"`
	Missed    []transitionJSON `json:"missed"`
	Unnoticed *unnoticedJSON   `json:"unnoticed,omitempty"`
	limited
}

// A keptJSON counts the tests that were not run again, and has the label of their record.
type keptJSON struct {
	Kept     int    `json:"kept"`
	KeptFrom string `json:"kept_from,omitempty"`
	// Assumes is there if some were kept.
	Assumes string `json:"assumes,omitempty"`
}

func keptOf(r *runner.Report) keptJSON {
	return keptJSON{Kept: r.Kept(), KeptFrom: r.KeptFrom, Assumes: words.Kept(r)}
}

type brokenJSON struct {
	Broken string `json:"broken,omitempty"`
	Log    string `json:"log,omitempty"`
}

type productRunJSON struct {
	Product models.Product `json:"product"`
	Holds   *bool          `json:"holds"`
	Reason  string         `json:"reason,omitempty"`
	Skipped bool           `json:"skipped,omitempty"`
	guaranteeJSON
	brokenJSON
}

type testJSON struct {
	ID         runner.TestID        `json:"id"`
	Number     int                  `json:"number"`
	Product    models.Product       `json:"product"`
	Verdict    string               `json:"verdict"`
	Test       models.Trace         `json:"test"`
	Walk       bool                 `json:"walk,omitempty"`
	Kept       bool                 `json:"kept,omitempty"`
	Outdated   bool                 `json:"outdated,omitempty"`
	Trace      models.Trace         `json:"trace"`
	Reason     string               `json:"reason,omitempty"`
	Allowed    []models.Action      `json:"allowed,omitempty"`
	Transcript []transcriptLineJSON `json:"transcript,omitzero"`
	Hint       string               `json:"hint,omitempty"`
	Stderr     string               `json:"stderr,omitempty"`
	Unfinished string               `json:"unfinished,omitempty"`
	Replay     string               `json:"replay,omitempty"`
}

func (r Run) writeJSON(_ context.Context, p *page) {
	p.encode(runJSON{
		Holds:          holdsJSON(r.Result.Outcome()),
		Reason:         r.Result.Reason(),
		baselineJSON:   r.Baseline.json(),
		SilenceAssumed: r.Result.Hurried,
		brokenJSON:     brokenJSON{r.Result.Broken, r.Result.BrokenLog},
		Tests:          each(r.Result.Results, r.testJSON),
		guaranteeJSON:  guaranteeAt(guaranteesOf(r.Result), 0),
		keptJSON:       keptOf(r.Result),
		Unlisted:       unlistedJSON(r.Result),
		Covered:        transitionsOf(r.Model, r.Result.Covered),
		Missed:         transitionsOf(r.Model, r.Result.Missed),
		limited:        limitedBy(r.Result.Stopped),
	})
}

// guaranteeAt returns one of the result of [guaranteesOf], which may have none.
func guaranteeAt(guarantees []engine.Guarantee, i int) guaranteeJSON {
	if guarantees == nil {
		return guaranteeJSON{}
	}
	return guaranteeOf(guarantees[i])
}

func unlistedJSON(r *runner.Report) map[string]int {
	counts := map[string]int{}
	for verdict, walks := range r.Unlisted {
		if walks > 0 {
			counts[runner.Verdict(verdict).String()] = walks
		}
	}
	return counts
}

func (r Run) testJSON(t runner.Result) testJSON {
	test := testJSON{
		ID:         t.ID,
		Number:     t.Number,
		Product:    notNull(r.Product),
		Verdict:    t.Verdict.String(),
		Test:       t.Test,
		Walk:       t.Walk,
		Kept:       t.Kept,
		Outdated:   t.Outdated,
		Trace:      t.Trace,
		Reason:     t.Reason,
		Allowed:    t.Allowed,
		Unfinished: t.Unfinished,
	}
	if t.Verdict != runner.Pass {
		test.Transcript = transcriptJSON(t.Transcript)
		test.Hint = hintOf(t)
		test.Stderr = t.Stderr
	}
	if t.Verdict == runner.Fail {
		test.Replay = r.replayCommand(t)
	}
	return test
}

func (Run) unknown(l limited) object { return runJSON{Tests: []testJSON{}, limited: l} }

func (s Series) writeJSON(_ context.Context, p *page) {
	total := s.total()
	guarantees := guaranteesOf(s.reports()...)
	whole := runJSON{
		Holds:          holdsJSON(s.Result.Outcome()),
		Reason:         s.Result.Reason(),
		baselineJSON:   s.Baseline.json(),
		SilenceAssumed: total.Hurried,
		guaranteeJSON:  guaranteeJSON{Guarantee: weakest(guarantees)},
		Tests:          []testJSON{},
		keptJSON:       keptOf(total),
		Unlisted:       unlistedJSON(total),
		Covered:        transitionsOf(s.Model, total.Covered),
		Missed:         transitionsOf(s.Model, total.Missed),
		Unnoticed:      s.Unnoticed.json(),
		limited:        limitedBy(s.Result.Stopped),
	}
	for i, run := range s.Result.Runs {
		whole.Tests = append(whole.Tests, each(run.Report.Results, s.run(i).testJSON)...)
		whole.Products = append(whole.Products, productRunJSON{
			Product:       notNull(run.Product),
			Holds:         holdsJSON(run.Outcome()),
			Reason:        run.Reason(),
			Skipped:       run.Skipped,
			guaranteeJSON: guaranteeAt(guarantees, i),
			brokenJSON:    brokenJSON{run.Report.Broken, run.Report.BrokenLog},
		})
	}
	p.encode(whole)
}

func (Series) unknown(l limited) object { return Run{}.unknown(l) }
