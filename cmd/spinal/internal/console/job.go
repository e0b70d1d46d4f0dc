package console

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/progress"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
)

// A Job is what a command does. It returns its report, or an error, or both if a limit has cut it short.
type Job func(ctx context.Context, args []string) (report.Report, error)

// grace is how long a job has, after a limit, to start printing what it knows.
const grace = 600 * time.Millisecond

const ownFault = "This is a fault of spinal's, and says nothing of the input. Please report it with the files."

// Run returns the body of a command, which runs the job within the limits and prints its report.
// If a limit or an internal error leaves no report, the JSON is of blank's kind, with nothing known.
func (c *Console) Run(blank report.Report, job Job) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if c.Options.Timeout < 0 || c.Options.CountTimeout < 0 {
			return errors.New("a time limit cannot be negative")
		}
		c.started = true
		if err := c.checkPageFlag(command, args); err != nil {
			return err
		}
		if c.Options.Memory == 0 {
			c.Options.Memory = limit.DefaultMemory()
		}
		ctx, stop := limit.Watch(c.Options.Timeout, c.Options.Memory)
		defer stop()
		if isTerminal(c.stderr) {
			ctx = c.startProgress(ctx)
			defer c.progress.Stop()
		}
		r := c.await(ctx, job, args)
		if !r.reported && c.answer.early != nil {
			r = c.endEarly(ctx, r)
		}
		return errors.Join(c.conclude(command, blank, r), r.pageErr)
	}
}

// Claim makes the console wait for the job however long it takes after a limit. That is for a job which
// has processes to end, or has results already.
func (c *Console) Claim() { c.answer.claim() }

// IsLimit reports whether an error says that a limit was reached.
func IsLimit(err error) bool {
	_, reached := errors.AsType[*limit.Reached](err)
	return reached || errors.Is(err, engine.ErrMemory)
}

func (c *Console) startProgress(ctx context.Context) context.Context {
	terminal := c.stderr
	c.progress = progress.Start(terminal, func() int { return columnsOf(terminal) })
	c.answer.buffer = bufio.NewWriter(c.progress.Around(c.stdout))
	c.stderr = c.progress.Around(c.stderr)
	return engine.WithProgress(ctx, c.progress.Report)
}

// A result is how a job ended.
type result struct {
	status report.Status
	err    error
	// reported says that the job had a report, and pageErr why the page of that was not written.
	reported bool
	pageErr  error
}

// await does not wait long for a job that is in a step which cannot be interrupted.
func (c *Console) await(ctx context.Context, job Job, args []string) result {
	done := make(chan result, 1)
	go func() { done <- c.perform(ctx, job, args) }()
	overdue := make(chan struct{})
	context.AfterFunc(ctx, func() {
		time.Sleep(grace)
		if c.answer.abandon() {
			close(overdue)
		}
	})
	select {
	case r := <-done:
		return r
	case <-overdue:
		c.saving.Lock() // for good: the job finishes the file that it is writing, and starts no other
		return result{status: report.Undecided, err: context.Cause(ctx)}
	}
}

// perform runs a job, prints its report and saves its page. Nothing that comes with an internal error is an answer.
func (c *Console) perform(ctx context.Context, job Job, args []string) result {
	r, err := job(ctx, args)
	if r == nil || errors.Is(err, engine.ErrInternal) {
		return result{status: report.Undecided, err: err}
	}
	return c.present(ctx, c.Printer(), c.Save, r, err)
}

// present prints the last report of a job, which ended with the given error, and saves its page.
func (c *Console) present(ctx context.Context, printer report.Printer, write saver, r report.Report, err error) result {
	printer.Counted = &report.Counted{}
	printer.Early = c.answer.early
	printErr := printer.Print(ctx, r)
	pageErr := c.savePage(ctx, printer, r, write)
	return result{status: r.Status(), err: errors.Join(err, printErr), reported: true, pageErr: pageErr}
}

// endEarly ends the output of a job that has announced a report and returned none. At a limit that report stands.
// After any other error it does not, and the text that has shown it says so.
func (c *Console) endEarly(ctx context.Context, r result) result {
	if !IsLimit(r.err) || errors.Is(r.err, engine.ErrInternal) {
		if !c.Options.JSON {
			fmt.Fprintf(c.answer.buffer, "\nThe verdicts above are withdrawn, because of a later error.\n")
		}
		return r
	}
	// The job may have been abandoned: it may still be using its sets, and the lock for saving may be taken for good.
	printer := c.printerTo(c.answer.buffer)
	printer.CountTimeout = 0
	c.answer.begun = true
	return c.present(ctx, printer, save.File, c.answer.early.CutShort(r.err), r.err)
}

// conclude settles the exit status, and says why if there is no answer. It returns errors of the user's.
func (c *Console) conclude(command *cobra.Command, blank report.Report, r result) error {
	c.status = r.status
	state := "undecided"
	var why string
	switch {
	case errors.Is(r.err, engine.ErrInternal):
		c.status = report.Undecided
		why = words.Printable(r.err.Error()) + "\n" + ownFault
	case IsLimit(r.err) && c.answer.early != nil:
		state = "the verdicts stand, but the rest was cut short"
		why = c.limitIn(r.err).Error()
	case IsLimit(r.err):
		if r.status != report.Fails {
			c.status = report.Undecided
		}
		why = c.limitIn(r.err).Error()
	case r.err != nil && !r.reported:
		return errors.Join(r.err, c.withdrawPage(command, r.err))
	default:
		return r.err
	}
	if !c.answer.begun {
		c.printerTo(c.answer.buffer).PrintUnknown(blank, r.err)
	}
	err := c.answer.buffer.Flush()
	fmt.Fprintf(c.stderr, "spinal: %s: %s\n", state, why)
	if !r.reported {
		return errors.Join(err, c.saveUnanswered(command, why))
	}
	return err
}

// limitIn returns the limit of an error for which IsLimit holds.
func (c *Console) limitIn(err error) *limit.Reached {
	if errors.Is(err, engine.ErrMemory) {
		return limit.OutOfMemory(c.Options.Memory)
	}
	reached, _ := errors.AsType[*limit.Reached](err)
	return reached
}
