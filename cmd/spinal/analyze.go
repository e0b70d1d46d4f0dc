package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
)

// kconfigCountTime takes the place of the default of --count-timeout. A tree of BusyBox's size is counted in a fraction
// of it, and for one of Buildroot's the rest of the default would only narrow the bounds.
const kconfigCountTime = 2 * time.Second

type analyzeFlags struct {
	flags                      *pflag.FlagSet
	console                    *console.Console
	in                         *input.Projected
	atomicSets, redundant, all bool
	failOn                     report.Flaws
	configs                    string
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
In a Kconfig tree, also find the selects that can turn a symbol on past its dependencies.
There the count gets 2s, unless --count-timeout is given.

The exit status is 1 if the model is void, the scope has no product, or --fail-on names a finding.`,
		Example: `  spinal analyze phone.uvl
  spinal analyze phone.uvl --where Camera --atomic-sets --all
  spinal analyze phone.uvl --redundant
  spinal analyze phone.uvl --html phone.html
  spinal analyze Kconfig --fail-on dead,unmet --configs unmet/`,
	}
	flags := command.Flags()
	f := &analyzeFlags{flags: flags, console: c, in: input.NewProjected(flags, c.Warn)}
	flags.BoolVar(&f.atomicSets, "atomic-sets", false,
		"also find the sets of features that are always selected together")
	flags.BoolVar(&f.redundant, "redundant", false, "also find constraints that can all be removed together")
	flags.BoolVar(&f.all, "all", false, "print the full lists, not a summary")
	flags.Var(&f.failOn, "fail-on", "exit with 1 on these findings: any of dead, false-optional and unmet, with commas")
	flags.StringVar(&f.configs, "configs", "", "write SYMBOL.config in `DIR` for each symbol with an unmet dependency")
	c.AddPageFlag(command, "the feature tree, its findings and shares", f.in.Files)
	command.RunE = c.Run(report.Analysis{}, f.run)
	return command
}

func (f *analyzeFlags) run(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := f.in.ScopedFeatures(ctx, args[0])
	if err != nil {
		return nil, err
	}
	if err := f.check(m); err != nil {
		return nil, err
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
		FailOn:         f.failOn,
		Configs:        f.configs,
	}
	if m.Kconfig != nil && !f.flags.Changed("count-timeout") {
		r.CountTime = kconfigCountTime
	}
	if f.atomicSets || f.redundant || m.Kconfig != nil {
		f.console.Claim() // the findings are printed even if a limit comes first
	}
	r.Unmet, r.Stopped = prepared.UnmetDependencies(ctx, engine.UnmetOptions{Examples: f.configs != ""}, where...)
	if err := f.saveExamples(m, r.Unmet); err != nil {
		return nil, err
	}
	if f.atomicSets && r.Stopped == nil {
		r.AtomicSets, r.Stopped = prepared.AtomicSets(ctx, where...)
	}
	if f.redundant && r.Stopped == nil {
		r.Redundant, r.Stopped = prepared.Redundant(ctx, where...)
	}
	return r, r.Stopped
}

// check returns an error for a flag that does not go with the model.
func (f *analyzeFlags) check(m *models.FeatureModel) error {
	switch {
	case f.redundant && m.Kconfig != nil:
		return errors.New("--redundant does not apply to a Kconfig tree, whose lines also decide defaults")
	case f.redundant && m.Projected():
		return errors.New("--redundant is about whole products: " +
			"leave out --only and --concrete, or set the file's own projection aside with --only '*'")
	case f.configs != "" && m.Kconfig == nil:
		return errors.New("--configs shows unmet dependencies, which only a Kconfig tree has")
	}
	return nil
}
