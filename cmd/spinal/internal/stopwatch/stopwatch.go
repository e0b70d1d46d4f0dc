// Package stopwatch times whole processes.
package stopwatch

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"slices"
	"time"

	"spinal/cmd/spinal/internal/child"
)

// A Run is what a process cost.
type Run struct {
	Time time.Duration
	// Memory is the peak resident size in bytes, or 0 where the system does not tell.
	Memory uint64
	// Status is the exit status, or -1 for a signal.
	Status int
	// Stopped says that the process was killed at the limit.
	Stopped bool
}

// Time runs a command through no shell, with its output discarded. It is an error if that cannot start.
func Time(ctx context.Context, command []string, limit time.Duration) (Run, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(limited, command[0], command[1:]...)
	resetPeak()
	start := time.Now()
	err := child.Run(cmd)
	elapsed := time.Since(start)
	if ctx.Err() != nil {
		return Run{}, context.Cause(ctx)
	}
	if cmd.ProcessState == nil {
		if errors.Is(err, context.DeadlineExceeded) {
			return Run{Stopped: true}, nil
		}
		return Run{}, err
	}
	return Run{
		Time:    elapsed,
		Memory:  peakMemory(cmd.ProcessState),
		Status:  cmd.ProcessState.ExitCode(),
		Stopped: limited.Err() != nil,
	}, nil
}

// Median returns the run with the median time. There must be at least one.
func Median(runs []Run) Run {
	sorted := slices.SortedFunc(slices.Values(runs), func(a, b Run) int { return cmp.Compare(a.Time, b.Time) })
	return sorted[len(sorted)/2]
}
