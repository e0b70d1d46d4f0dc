package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/progress"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
)

// A Job is what a command does. It returns its report, or an error, or both if a limit has cut it short.
type Job func(ctx context.Context, args []string) (report.Report, error)

const ownFault = "This is a fault of spinal's, and says nothing of the input. Please report it with the files."

// Run returns the body of a command, which runs the job within the limits and prints its report.
// If a limit or an internal error leaves no report, the JSON is of blank's kind, with nothing known.
func (c *Console) Run(blank report.Report, job Job) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if c.Options.Timeout < 0 || c.Options.CountTimeout < 0 {
			return errors.New("a time limit cannot be negative")
		}
		if err := c.start(command, args); err != nil {
			return err
		}
		ctx := c.watch.Context()
		if isTerminal(c.stderr.to) {
			ctx = c.startProgress(ctx)
			defer c.progress.Stop()
		}
		r := c.await(ctx, job, args)
		if !r.reported && !c.answer.begun && c.answer.early != nil {
			r = c.endEarly(ctx, r)
		}
		return errors.Join(c.conclude(blank, r), r.pageErr)
	}
}

// start sets the limits, and sees to the outputs before there is any work to lose.
func (c *Console) start(command *cobra.Command, args []string) error {
	if c.Options.Memory == 0 {
		c.Options.Memory = limit.DefaultMemory()
	}
	c.command = command
	c.watch = limit.Start(c.Options.Timeout, c.Options.Memory)
	c.stdout.watch = c.watch
	c.stderr.watch = c.watch
	c.inputs = namedInputs(command.Flags(), args)
	c.resultFiles = c.resultFilesOfCommand()
	if err := c.CheckOutputs(c.inputs); err != nil {
		return err
	}
	err := c.withdraw(noAnswer{command.Name(), undecided, "the command is still running, or was killed"})
	c.resultFiles = c.resultFilesOfCommand() // as the job finds them
	return err
}

// Claim says that the job has results already, or processes to end. After Ctrl-C or at the memory limit, it then gets
// a few seconds to finish and not just a moment. No job gets more time at the time limit.
func (c *Console) Claim() { c.watch.BePatient() }

// IsLimit reports whether an error says that a limit was reached.
func IsLimit(err error) bool {
	_, reached := errors.AsType[*limit.Reached](err)
	return reached || errors.Is(err, engine.ErrMemory)
}

func (c *Console) startProgress(ctx context.Context) context.Context {
	c.progress = progress.Start(&c.stderr, func() int { return columnsOf(c.stderr.to) })
	c.answer.buffer = newBuffer(c.progress.Around(&c.stdout))
	c.messages = c.progress.Around(&c.stderr)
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

// await waits for a job until it is overdue, whatever it is doing then.
func (c *Console) await(ctx context.Context, job Job, args []string) result {
	done := make(chan result, 1)
	go func() { done <- c.perform(ctx, job, args) }()
	select {
	case r := <-done:
		return r
	case <-c.watch.Overdue():
		return c.abandon(context.Cause(ctx))
	}
}

// abandon takes the output from a job, and ends what that has begun to print.
func (c *Console) abandon(reached error) result {
	c.answer.abandon()
	r := result{status: report.Undecided, err: reached}
	if c.answer.begun && c.answer.last != nil {
		r.status = c.answer.last.Status()
	}
	if c.answer.midLine {
		c.printerTo(c.answer.buffer).BreakOff(reached)
	}
	return r
}

// perform runs a job, prints its report and saves its page. Nothing that comes with an internal error is an answer.
func (c *Console) perform(ctx context.Context, job Job, args []string) result {
	r, err := job(ctx, args)
	if r == nil || errors.Is(err, engine.ErrInternal) {
		return result{status: report.Undecided, err: err}
	}
	c.Claim()
	c.answer.expect(r)
	return c.present(ctx, c.Printer(), c.Save, r, err)
}

// present prints the last report of a job, which ended with the given error, and saves its page.
func (c *Console) present(ctx context.Context, printer report.Printer, write saver, r report.Report, err error) result {
	printer.Counted = &report.Counted{}
	printer.Early = c.answer.early
	printErr := cmp.Or(printer.Print(ctx, r), printer.Out.Flush())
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
	// The job may have been abandoned, and may still be using its sets.
	printer := c.printerTo(c.answer.buffer)
	printer.CountTimeout = 0
	c.answer.begun = true
	return c.present(ctx, printer, saveUnlessSpecial, c.answer.early.CutShort(r.err), r.err)
}

// conclude settles the exit status, and says why if there is no answer. It returns errors of the user's.
func (c *Console) conclude(blank report.Report, r result) error {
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
	default:
		return cmp.Or(r.err, c.flush())
	}
	if !c.answer.begun {
		c.printerTo(c.answer.buffer).PrintUnknown(blank, r.err)
	}
	err := errors.Join(c.flush(), c.saveUnanswered(noAnswer{c.command.Name(), undecided, why}))
	fmt.Fprintf(c.messages, "spinal: %s: %s\n", state, why)
	return err
}

// flush shows what is left of the answer. An output that is blocked at a limit is no mistake of the user's.
func (c *Console) flush() error {
	if err := c.answer.buffer.Flush(); !IsLimit(err) {
		return err
	}
	return nil
}

// limitIn returns the limit of an error for which IsLimit holds.
func (c *Console) limitIn(err error) *limit.Reached {
	if errors.Is(err, engine.ErrMemory) {
		return limit.OutOfMemory(c.Options.Memory)
	}
	reached, _ := errors.AsType[*limit.Reached](err)
	return reached
}
