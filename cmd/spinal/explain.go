package main

import (
	"context"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
)

type explainFlags struct {
	in      *input.Scoped
	feature string
}

func explainCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "explain FM",
		Args:  asInUsage,
		Short: "Say why a model is void, a feature dead, or a selection invalid",
		Long: `Print a minimal set of the model's own groups and constraints, with their lines, that leaves no
product: at all, or that satisfies --where or --product. With --feature, say why that feature is
dead, core or false optional.`,
		Example: `  spinal explain phone.uvl --feature Stylus
  spinal explain phone.uvl --where 'GPS & Basic'`,
	}
	f := &explainFlags{in: input.NewScoped(command.Flags(), c.Warn)}
	command.Flags().StringVar(&f.feature, "feature", "",
		"explain why the feature `NAME` is dead, core or false optional")
	command.RunE = c.Run(report.Explanation{}, f.run)
	return command
}

func (f *explainFlags) run(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := f.in.ScopedFeatures(ctx, args[0])
	if err != nil {
		return nil, err
	}
	var name models.FeatureName
	if f.feature != "" {
		name, err = input.Feature(f.feature, "--feature", m)
		if err != nil {
			return nil, err
		}
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	if f.feature == "" {
		explanation, err := prepared.Explain(ctx, where...)
		if err != nil {
			return nil, err
		}
		return report.ScopeExplanation(where, explanation), nil
	}
	explanation, err := prepared.ExplainFeature(ctx, name, where...)
	if err != nil {
		return nil, err
	}
	return report.Explanation{Where: where, Feature: name, Result: explanation}, nil
}
