package main

import (
	"context"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
)

func diffCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "diff OLD NEW",
		Args:  asInUsage,
		Short: "Say what an edit of a feature model did to its products",
		Long: `Compare the products of two feature models, in any formats. Print whether products were added,
removed, both or neither, one of each, and the features that were added and removed. Features are
matched by name, and one that a model lacks is off in it. With --only or --concrete, compare the
selections of those features. Of two Kconfig trees, also name the symbols whose rules differ.
The exit status is 1 unless the products are the same.`,
		Example: `  spinal diff phone.uvl phone-2.uvl
  spinal diff phone.uvl phone-2.uvl --only Camera,GPS`,
	}
	in := input.NewProjected(command.Flags(), c.Warn)
	all := command.Flags().Bool("all", false, "print the full lists, not a summary")
	command.RunE = c.Run(report.Edit{}, func(ctx context.Context, args []string) (report.Report, error) {
		versions, err := in.Versions(ctx, args[0], args[1])
		if err != nil {
			return nil, err
		}
		older, err := engine.Prepare(versions.Old)
		if err != nil {
			return nil, err
		}
		newer, err := engine.Prepare(versions.New)
		if err != nil {
			return nil, err
		}
		d, err := older.Diff(ctx, newer, versions.Where...)
		if err != nil {
			return nil, err
		}
		return report.Edit{
			OldPath:  in.Name(args[0]),
			NewPath:  in.Name(args[1]),
			Result:   d,
			Old:      versions.Old,
			New:      versions.New,
			Narrowed: in.Narrows(),
			All:      *all,
		}, nil
	})
	return command
}
