package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/models"
	"spinal/models/format"
)

type configureFlags struct {
	console      *console.Console
	in           *input.Reader
	from, output string
}

func configureCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "configure KCONFIG",
		Args:  asInUsage,
		Short: "Complete a configuration of a Kconfig tree",
		Long: `Read a .config or a defconfig as "make olddefconfig" does, and write the whole .config that it becomes.
What the file does not mention takes its default, and without --from everything does.`,
		Example: `  spinal configure Kconfig --from tiny_defconfig -o .config`,
	}
	flags := command.Flags()
	f := &configureFlags{console: c, in: input.NewReader(flags, c.Warn)}
	flags.StringVar(&f.from, "from", "", "start from the .config or defconfig `FILE`")
	flags.StringVarP(&f.output, "output", "o", "", "write the .config to `FILE`, which may be that of --from")
	command.RunE = c.Run(report.Configured{}, f.run)
	return command
}

func (f *configureFlags) run(_ context.Context, args []string) (report.Report, error) {
	if f.output == format.StdinPath {
		return nil, errors.New("expected a file after -o; --json prints the product")
	}
	m, err := f.in.FeatureModel(args[0])
	if err != nil {
		return nil, err
	}
	path := f.in.Name(args[0])
	if m.Kconfig == nil {
		return nil, models.Position{File: path}.Errorf("configure takes a Kconfig tree, and this is none")
	}
	treeFiles := f.in.Files()
	dotConfig, c, err := f.in.Settle(f.from, m)
	if err != nil {
		return nil, err
	}
	if f.output != "" {
		if err := f.console.Save(f.output, dotConfig, treeFiles); err != nil {
			return nil, err
		}
	}
	return report.Configured{Path: path, Model: m, Product: c.Selected, Output: f.output}, nil
}
