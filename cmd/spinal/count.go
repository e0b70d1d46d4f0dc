package main

import (
	"context"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// A countJob holds the flags of count.
type countJob struct {
	console    *console.Console
	in         *input.Projected
	perFeature bool
	all        bool
}

func countCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "count FM",
		Args:  asInUsage,
		Short: "Count the products exactly",
		Long: `Print the exact number of products of a feature model (UVL, FeatureIDE XML, SXFM, DIMACS or Kconfig),
or of a behaviour model. At --timeout or --memory it prints proven bounds, and the exit status is 3.

With --only or --concrete, or where a DIMACS file has "c p show" lines, it counts the different
selections of just those features.`,
		Example: `  spinal count phone.uvl
  spinal count phone.uvl --where 'Camera & !GPS' --timeout 1m
  spinal count phone.uvl --per-feature
  spinal count phone.uvl --only Camera,GPS,Basic`,
	}
	flags := command.Flags()
	j := &countJob{console: c, in: input.NewProjected(flags, c.Warn)}
	flags.BoolVar(&j.perFeature, "per-feature", false, "also count the products that have each feature")
	flags.BoolVar(&j.all, "all", false, "like --per-feature, but list every feature with its exact count")
	command.RunE = func(command *cobra.Command, args []string) error {
		if j.perFeature || j.all {
			return c.Run(report.FeatureCounts{}, j.countPerFeature)(command, args)
		}
		return c.Run(report.Count{}, j.count)(command, args)
	}
	return command
}

func (j *countJob) count(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := j.read(ctx, args[0])
	if err != nil {
		return nil, err
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	bounds, err := prepared.CountOrBound(ctx, where...)
	if err != nil && !console.IsLimit(err) {
		return nil, err
	}
	return report.Count{Products: bounds, Stopped: err}, err
}

func (j *countJob) countPerFeature(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := j.read(ctx, args[0])
	if err != nil {
		return nil, err
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	counts, err := prepared.CountPerFeature(ctx, where...)
	if err != nil {
		return nil, err
	}
	return report.FeatureCounts{
		Path:       j.in.Name(args[0]),
		Counts:     counts,
		Projected:  m.Projected(),
		ScopeFlags: j.in.ScopeFlags(),
		All:        j.all,
	}, nil
}

// read returns the model and its scope, and warns if it shows variables that its DIMACS file marks with $.
// Whoever names the features with a flag needs no warning.
func (j *countJob) read(ctx context.Context, path string) (*models.FeatureModel, []models.Constraint, error) {
	m, where, err := j.in.ScopedFeatures(ctx, path)
	if err != nil {
		return nil, nil, err
	}
	if marked := report.MarkedVariables(m); marked > 0 && !j.in.Projects() {
		j.console.Warn(&models.Error{
			Position: models.Position{File: j.in.Name(path)},
			Message:  "the count includes " + words.Count(marked, "variable") + " marked $; --concrete leaves them out",
		})
	}
	return m, where, nil
}
