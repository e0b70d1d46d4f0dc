package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
)

type analyzeFlags struct {
	console                    *console.Console
	in                         *input.Projected
	atomicSets, redundant, all bool
}

func analyzeCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:     "analyze FM",
		Args:    asInUsage,
		Aliases: []string{"analyse"},
		Short:   "Find core, dead and false-optional features",
		Long: `Say whether a feature model is void, which features are core, dead or false optional, and how
many products there are. The count never withholds the rest, and past --count-timeout gives bounds.
With --only or --concrete, the findings are about those features, and their selections are counted.
The exit status is 1 if the model is void, or the scope has no product.`,
		Example: `  spinal analyze phone.uvl
  spinal analyze phone.uvl --where Camera --atomic-sets --all
  spinal analyze phone.uvl --redundant
  spinal analyze phone.uvl --html phone.html`,
	}
	flags := command.Flags()
	f := &analyzeFlags{console: c, in: input.NewProjected(flags, c.Warn)}
	flags.BoolVar(&f.atomicSets, "atomic-sets", false,
		"also find the sets of features that are always selected together")
	flags.BoolVar(&f.redundant, "redundant", false, "also find constraints that can all be removed together")
	flags.BoolVar(&f.all, "all", false, "print the full lists, not a summary")
	c.AddPageFlag(command, "the feature tree, its findings and shares", f.in.Files)
	command.RunE = c.Run(report.Analysis{}, f.run)
	return command
}

func (f *analyzeFlags) run(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := f.in.ScopedFeatures(ctx, args[0])
	if err != nil {
		return nil, err
	}
	if f.redundant && m.Projected() {
		return nil, errors.New("--redundant is about whole products: " +
			"leave out --only and --concrete, or set the file's own projection aside with --only '*'")
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	findings, err := prepared.Analyze(ctx, where...)
	if err != nil {
		return nil, err
	}
	r := report.Analysis{
		Path:           f.in.Name(args[0]),
		Model:          m,
		Where:          where,
		Prepared:       prepared,
		Findings:       findings,
		WithAtomicSets: f.atomicSets,
		WithRedundant:  f.redundant,
		ScopeFlags:     f.in.ScopeFlags(),
		All:            f.all,
	}
	if f.atomicSets || f.redundant {
		f.console.Claim() // the findings are printed even if a limit comes first
	}
	if f.atomicSets {
		r.AtomicSets, r.Stopped = prepared.AtomicSets(ctx, where...)
	}
	if f.redundant && r.Stopped == nil {
		r.Redundant, r.Stopped = prepared.Redundant(ctx, where...)
	}
	return r, r.Stopped
}
