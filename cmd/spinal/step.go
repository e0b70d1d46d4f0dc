package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func stepCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "step MODEL [TRACE]",
		Args:  modelAndTrace,
		Short: "Follow a trace, or walk through a model one action at a time",
		Long: `Say which products have a trace, which states they can be in after it, and what each can do next.
A trace has inputs, outputs and delta, as reports print them. If no product has it, the exit status
is 1, and the answer is about the place before the first action that none can take.

Without a trace, on a terminal, ask for one action after another. Elsewhere, describe the start.

Only the states along the trace are explored, so a value out of range is an error only if the trace
leads to it.`,
		Example: `  spinal step cruise.iofts '?on !rgl'
  spinal step lift.iofts '?call(1) !bound_for(1)' --product collect,hold
  spinal step vending.iofts`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	command.RunE = c.Run(report.Step{}, func(ctx context.Context, args []string) (report.Report, error) {
		trace, err := traceArgument(args[1:])
		if err != nil {
			return nil, err
		}
		b, scope, err := in.ScopedBehaviour(ctx, args[0])
		if err != nil {
			return nil, err
		}
		stepper, err := engine.NewStepper(ctx, b, scope)
		if err != nil {
			return nil, err
		}
		place, err := stepper.After(ctx, trace)
		switch {
		case err != nil:
			return nil, err
		case len(args) == 1 && c.CanAsk():
			return (&stepDialogue{console: c, stepper: stepper, place: place}).run(ctx)
		}
		return report.Step{Place: place}, nil
	})
	return command
}

func modelAndTrace(_ *cobra.Command, args []string) error {
	const most = 2
	if len(args) == 0 || len(args) > most {
		return fmt.Errorf("step takes MODEL and perhaps a TRACE in single quotes, but got %s",
			words.Count(len(args), "argument"))
	}
	return nil
}

// traceArgument reads the trace, if there is one. It may be the word that reports have for the empty one.
func traceArgument(args []string) (models.Trace, error) {
	if len(args) == 0 || strings.TrimSpace(args[0]) == words.Trace(nil) {
		return nil, nil
	}
	return format.ParseTrace(args[0], "TRACE")
}
