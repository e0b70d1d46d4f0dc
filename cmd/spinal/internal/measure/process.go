package measure

import (
	"context"
	"fmt"
	"os/exec"
	"strings"

	"spinal/cmd/spinal/internal/child"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/results"
	"spinal/cmd/spinal/internal/stopwatch"
)

// The exit statuses with which SAT tools answer.
const (
	satisfiable   = 10
	unsatisfiable = 20
)

// A process is a command to time on one file, with its runs so far.
type process struct {
	name    string
	command []string
	isPeer  bool
	runs    []stopwatch.Run
}

// run times the process once more, unless it has failed or run out of time before.
func (p *process) run(ctx context.Context, s Setting, path string) error {
	if len(p.runs) > 0 && p.outcome() != results.Done {
		return nil
	}
	run, err := stopwatch.Time(s.stage(ctx, path+": "+p.name), p.command, s.StepTimeout)
	if err != nil {
		return err
	}
	p.runs = append(p.runs, run)
	if !p.isPeer && run.Status == int(report.BadInput) {
		again := exec.CommandContext(ctx, p.command[0], p.command[1:]...)
		var complaint strings.Builder
		again.Stdout = &complaint
		again.Stderr = &complaint
		_ = child.Run(again) // it fails as it did before
		return fmt.Errorf("cannot time %s on %s:\n%s", p.name, path, &complaint)
	}
	return nil
}

// outcome says how the last run ended. An answer of either kind counts as done.
func (p *process) outcome() results.Outcome {
	last := p.runs[len(p.runs)-1]
	switch {
	case last.Stopped, !p.isPeer && last.Status == int(report.Undecided):
		return results.Stopped
	case last.Status == 0, !p.isPeer && last.Status == int(report.Fails):
		return results.Done
	case p.isPeer && (last.Status == satisfiable || last.Status == unsatisfiable):
		return results.Done
	}
	return results.Failed
}

// cell has the median of the runs, or the last run if that gave no answer.
func (p *process) cell() results.Cell {
	outcome := p.outcome()
	run := p.runs[len(p.runs)-1]
	if outcome == results.Done {
		run = stopwatch.Median(p.runs)
	}
	return results.Cell{Operation: p.name, Outcome: outcome, Seconds: run.Time.Seconds(), Bytes: run.Memory}
}
