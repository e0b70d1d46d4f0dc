package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
)

type diffFlags struct {
	in             *input.Projected
	all, behaviour bool
}

func diffCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Say what an edit of a model did to its products, or to their behaviour",
		Long: `Compare the products of two feature models, in any formats. Print whether products were added,
removed, both or neither, one of each, and the features that were added and removed. Features are
matched by name, and one that a model lacks is off in it. With --only or --concrete, compare the
selections of those features. Of two Kconfig trees, also name the symbols whose rules differ.

With --behaviour, also compare the traces of each product that both models have. Print the products
for which they differ, and for one of those a shortest trace that only one model has.
The exit status is 1 unless all that is compared is the same.`,
		Example: `  spinal diff phone.uvl phone-2.uvl
  spinal diff phone.uvl phone-2.uvl --only Camera,GPS
  spinal diff kettle.iofts kettle-2.iofts --behaviour`,
	}
	f := &diffFlags{in: input.NewProjected(command.Flags(), c.Warn)}
	command.Flags().BoolVar(&f.all, "all", false, "print the full lists, not a summary")
	command.Flags().BoolVar(&f.behaviour, "behaviour", false, "also compare the traces of the products that both have")
	command.Args = cobra.MatchAll(asInUsage, f.check)
	command.RunE = func(command *cobra.Command, args []string) error {
		return c.Run(report.Edit{ComparesBehaviour: f.behaviour}, f.run)(command, args)
	}
	return command
}

func (f *diffFlags) check(*cobra.Command, []string) error {
	if f.behaviour && f.in.Projects() {
		return errors.New("--behaviour compares whole products, so it does not go with --only or --concrete")
	}
	return nil
}

func (f *diffFlags) run(ctx context.Context, args []string) (report.Report, error) {
	versions, err := f.read(ctx, args[0], args[1])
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
	r := report.Edit{
		OldPath:           f.in.Name(args[0]),
		NewPath:           f.in.Name(args[1]),
		Old:               versions.Old,
		New:               versions.New,
		OldBehaviour:      versions.OldBehaviour,
		NewBehaviour:      versions.NewBehaviour,
		ComparesBehaviour: f.behaviour,
		Narrowed:          f.in.Narrows(),
		All:               f.all,
	}
	r.Result, err = older.Diff(ctx, newer, versions.Where...)
	if err != nil {
		return nil, err
	}
	if !f.behaviour {
		return r, nil
	}
	r.Behaviour, r.Stopped = engine.DiffBehaviour(ctx, r.OldBehaviour, r.NewBehaviour, versions.Where...)
	if r.Stopped != nil && !console.IsLimit(r.Stopped) {
		return nil, r.Stopped
	}
	return r, r.Stopped
}

func (f *diffFlags) read(ctx context.Context, oldPath, newPath string) (input.Versions, error) {
	const onlyFeatures = "--behaviour needs two behaviour models, but this is a feature model"
	versions, err := f.in.Versions(ctx, oldPath, newPath)
	switch {
	case err != nil || !f.behaviour:
		return versions, err
	case versions.OldBehaviour == nil:
		return versions, models.Position{File: f.in.Name(oldPath)}.Errorf(onlyFeatures)
	case versions.NewBehaviour == nil:
		return versions, models.Position{File: f.in.Name(newPath)}.Errorf(onlyFeatures)
	}
	return versions.Whole()
}
