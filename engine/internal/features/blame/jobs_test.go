package blame

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/halt"
	"spinal/models"
)

func searchBy(jobs int, try func(context.Context, models.Configuration) (models.Result, error)) *Search {
	return &Search{Jobs: jobs, Try: try, Record: func(models.Result) error { return nil }}
}

func TestJobsRunSideBySide(t *testing.T) {
	const jobs = 3
	var together sync.WaitGroup
	together.Add(jobs)
	s := searchBy(jobs, func(context.Context, models.Configuration) (models.Result, error) {
		together.Done()
		together.Wait()
		return models.Result{Outcome: models.Pass}, nil
	})
	require.NoError(t, s.RunAll(t.Context(), make([]models.Configuration, jobs)))
	require.Len(t, s.Results, jobs)
}

func TestAnErrorStopsTheOtherJobsAndKeepsWhatTheyFinish(t *testing.T) {
	broken := errors.New("broken")
	s := searchBy(2, func(ctx context.Context, c models.Configuration) (models.Result, error) {
		if len(c.Selected) == 0 {
			return models.Result{}, broken
		}
		<-ctx.Done()
		return models.Result{Outcome: models.Fail}, nil
	})
	slow := models.Configuration{Selected: models.Product{"slow"}}
	require.ErrorIs(t, s.RunAll(t.Context(), []models.Configuration{slow, {}, slow}), broken)
	require.Equal(t, []models.Result{{Product: slow, Outcome: models.Fail}}, s.Results)
}

func TestARunWithoutAnOutcomeIsAnError(t *testing.T) {
	s := searchBy(1, func(context.Context, models.Configuration) (models.Result, error) { return models.Result{}, nil })
	require.ErrorContains(t, s.RunAll(t.Context(), make([]models.Configuration, 1)), "expected pass, fail or skip")
}

func TestProgressHasTheTimeThatIsLeft(t *testing.T) {
	var shown string
	ctx := halt.WithProgress(t.Context(), func(stage string, _ float64) { shown = stage })
	for each, want := range map[time.Duration]string{
		2 * time.Second:  "the sample: run 5 of about 13, 11 s left",
		3 * time.Minute:  "the sample: run 5 of about 13, 16 min left",
		25 * time.Minute: "the sample: run 5 of about 13, 2 h 6 min left",
	} {
		s := Search{Jobs: 2, Runs: 4, spent: 4 * each}
		s.showProgress(ctx, "the sample", 9)
		require.Equal(t, want, shown)
	}
}
