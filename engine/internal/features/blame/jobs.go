package blame

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A batch is some products to run side by side.
type batch struct {
	stage string
	size  int
	// later guesses how many runs will follow.
	later int
	// product returns the n'th product. It is called only when that is about to run.
	product func(n int) models.Configuration
	// goesOn hears how the n'th run has ended, and says whether the others are still worth starting.
	goesOn func(n int, outcome models.Outcome) bool
}

// A finishedRun is what a job sends back.
type finishedRun struct {
	n      int
	result models.Result
	took   time.Duration
	err    error
}

// run starts the runs of a batch in order, and waits for all that it has started. After an error it stops the others,
// and still keeps any that finish.
func (s *Search) run(ctx context.Context, b batch) (err error) {
	jobs, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	finished := make(chan finishedRun)
	goesOn := true
	for started, running := 0, 0; ; {
		err = cmp.Or(err, context.Cause(ctx))
		if err == nil && goesOn && started < b.size && running < s.Jobs {
			err = halt.Try(func() { go s.try(jobs, started, b.product(started), finished) })
			if err == nil {
				started++
				running++
			}
			continue
		}
		if running == 0 {
			return err
		}
		if err != nil {
			stop(err)
		}
		s.showProgress(ctx, b.stage, b.size-started+running+b.later)
		run := <-finished
		running--
		if run.err == nil {
			goesOn = b.goesOn(run.n, run.result.Outcome) && goesOn
			s.spent += run.took
			run.err = s.record(run.result)
		}
		err = cmp.Or(err, run.err)
	}
}

func (s *Search) try(ctx context.Context, n int, product models.Configuration, finished chan<- finishedRun) {
	start := time.Now()
	result, err := s.Try(ctx, product)
	if err == nil && !result.Outcome.IsValid() {
		err = fmt.Errorf("expected pass, fail or skip as the outcome of a run, found %q", result.Outcome)
	}
	result.Product = product
	finished <- finishedRun{n: n, result: result, took: time.Since(start), err: err}
}

// showProgress takes the runs that are left to last as long as those so far.
func (s *Search) showProgress(ctx context.Context, stage string, left int) {
	text := fmt.Sprintf("%s: run %d of about %d", stage, s.Runs+1, s.Runs+left)
	if s.Runs > 0 {
		rounds := (left + s.Jobs - 1) / s.Jobs
		text += ", " + roughly(s.spent/time.Duration(s.Runs)*time.Duration(rounds)) + " left"
	}
	halt.Progress(ctx, text, 0)
}

// roughly rounds a time up, to seconds or to minutes.
func roughly(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%d s", d/time.Second+1)
	}
	minutes := int(d/time.Minute) + 1
	if minutes < 60 {
		return fmt.Sprintf("%d min", minutes)
	}
	return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
}
