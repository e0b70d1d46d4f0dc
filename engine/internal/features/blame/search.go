package blame

import (
	"context"
	"math"
	"slices"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// mostSkips is how many runs in a row may be skipped before a search gives up. What it needs to know may be only in
// products that cannot be run.
const mostSkips = 12

// A Search is the runs for one command, from its sample to its causes. Its products are whole and in scope.
type Search struct {
	// Encoding has the products in scope. Causes are made of the features that its model shows.
	Encoding *analysis.Encoding
	// Size is the most features that a cause may have, from 1 to MaxSize.
	Size int
	Seed uint64
	// Complete returns a whole product that has the given literals of the shown features.
	Complete func([]sat.Lit) models.Product

	// Try runs a product. It is called on up to Jobs goroutines at once, and is nil if nothing can be run here.
	Try  func(context.Context, models.Configuration) (models.Result, error)
	Jobs int
	// Record hears of each run as soon as it is over.
	Record func(models.Result) error

	// Results starts with those of earlier runs. Runs counts those that have been added, and spent is their time.
	Results []models.Result
	Runs    int
	spent   time.Duration
}

// Findings are what the results show.
type Findings struct {
	// Unexplained is a failure that has no candidate, or nil. If there is one, there is nothing else.
	Unexplained *models.Result
	// Causes is empty unless they explain all failures, and are all confirmed.
	Causes []Cause
	// Candidates, until then, has the first interactions that would explain the failures.
	Candidates        []Interaction
	HasMoreCandidates bool
	// Untestable has interactions that only skipped runs had, and whose products were left out.
	Untestable []Interaction
	// IsOver says that no more runs are needed.
	IsOver bool
	// Next has the products to run if there is no [Search.Try], or if too many runs were skipped.
	Next []models.Product
}

// A Cause is an interaction that is confirmed.
type Cause struct {
	Interaction Interaction
	// Example is the smallest failure that has no other cause, and Failures counts all that have this one.
	Example  models.Result
	Failures int
}

// RunAll runs each of the products.
func (s *Search) RunAll(ctx context.Context, products []models.Configuration) error {
	return s.run(ctx, batch{
		stage:   "the sample",
		size:    len(products),
		product: func(n int) models.Configuration { return products[n] },
		goesOn:  func(int, models.Outcome) bool { return true },
	})
}

func (s *Search) record(result models.Result) error {
	s.Results = append(s.Results, result)
	s.Runs++
	return s.Record(result)
}

// Explain looks for the causes of the failures, and behind the skipped runs. With an error it returns what still
// stands.
func (s *Search) Explain(ctx context.Context) (found Findings, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "finding the candidates", 0)
	space := newSpace(ctx, s.Encoding)
	width := s.Jobs
	if s.Try == nil {
		width = math.MaxInt
	}
	var e evidence
	earlier := len(s.Results)
	for {
		for _, result := range s.Results[e.runs():] {
			e.add(space.productOf(result.Product), result.Outcome)
		}
		c := space.newChooser(ctx, e, s.Size, s.Seed)
		a := c.assess(width)
		found = s.findingsOf(a, c)
		if found.IsOver {
			return found, nil
		}
		if s.Try == nil || skipsAtEnd(s.Results[earlier:]) >= mostSkips {
			for _, p := range a.next {
				found.Next = append(found.Next, s.whole(p))
			}
			return found, nil
		}
		stands, stopped := s.runNext(ctx, a)
		if !stands {
			found = Findings{}
		}
		halt.Check(stopped)
	}
}

// runNext makes the runs of an assessment. It stops at one that passes or fails against what was expected, and reports
// whether there was none. It also stops after a few skips, from which the next products may learn.
func (s *Search) runNext(ctx context.Context, a assessment) (stands bool, err error) {
	stands = true
	skips := 0
	err = s.run(ctx, batch{
		stage:   a.stage,
		size:    len(a.next),
		later:   a.later,
		product: func(n int) models.Configuration { return models.Configuration{Selected: s.whole(a.next[n])} },
		goesOn: func(n int, outcome models.Outcome) bool {
			if outcome == models.Skip {
				skips++
				return skips < skipsToAvoid
			}
			stands = stands && outcome == a.next[n].expected
			return stands
		},
	})
	return stands, err
}

// skipsAtEnd counts the skipped runs after the last that passed or failed.
func skipsAtEnd(results []models.Result) (n int) {
	for n < len(results) && results[len(results)-1-n].Outcome == models.Skip {
		n++
	}
	return n
}

func (s *Search) whole(p probe) models.Product { return s.Complete(slices.Collect(p.product.all())) }

func (s *Search) findingsOf(a assessment, c *chooser) Findings {
	failures := slices.DeleteFunc(slices.Clone(s.Results), func(r models.Result) bool {
		return r.Outcome != models.Fail
	})
	found := Findings{
		Candidates:        a.candidates,
		HasMoreCandidates: a.hasMoreCandidates,
		Untestable:        c.untestable,
		IsOver:            len(a.next) == 0,
	}
	if a.unexplained != nil {
		found.Unexplained = &failures[indexOf(c.failed, a.unexplained)]
	}
	for n, cause := range a.causes {
		example := smallest(a.causes.group(n, c.failed))
		found.Causes = append(found.Causes, Cause{
			Interaction: cause,
			Example:     failures[indexOf(c.failed, example)],
			Failures:    countHaving(c.failed, cause),
		})
	}
	return found
}
