package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type configureFlags struct {
	console            *console.Console
	in                 *input.Reader
	where              []string
	from, output       string
	minimize, maximize string
	options            engine.ConfigureOptions
}

func configureCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "configure FM",
		Args:  asInUsage,
		Short: "Find the product nearest to a configuration, or the cheapest",
		Long: `Find the product that satisfies --where and changes the fewest decisions of --from, which may be
partial or invalid. Of those, take one whose sum of an attribute is least or greatest, and then one
with the fewest features. Each change comes with the rule that asks for it. If there is no product,
say why, and exit with status 1.

For a Kconfig tree, find the fewest lines to add to the .config or defconfig of --from. The product
is what "make olddefconfig" then makes of it. A new unmet dependency is the last resort.`,
		Example: `  spinal configure phone.uvl --from mine.xml --where Camera -o new.xml
  spinal configure laptop.uvl --where 'Gpu & sum(grams) <= 1800' --minimize price
  spinal configure Kconfig --from .config --where WIREGUARD -o .config`,
	}
	flags := command.Flags()
	f := &configureFlags{console: c, in: input.NewReader(flags, c.Warn)}
	flags.StringVar(&f.from, "from", "", "start from the configuration in `FILE`")
	flags.StringArrayVar(&f.where, "where", nil, "only the products that satisfy `FORMULA`")
	flags.StringVar(&f.minimize, "minimize", "", "make the sum of `ATTRIBUTE` least")
	flags.StringVar(&f.maximize, "maximize", "", "make the sum of `ATTRIBUTE` greatest")
	flags.DurationVar(&f.options.SearchTime, "search-timeout", defaultSearchTimeout,
		"time limit for finding a better product than the first")
	flags.StringVarP(&f.output, "output", "o", "",
		"write the product to `FILE`, which may be that of --from: .xml, .csv, .csvconf, .config or .txt")
	command.RunE = c.Run(report.Configured{}, f.run)
	return command
}

func (f *configureFlags) run(ctx context.Context, args []string) (report.Report, error) {
	switch {
	case f.output == format.StdinPath:
		return nil, errors.New("expected a file after -o; --json prints the product")
	case f.minimize != "" && f.maximize != "":
		return nil, errors.New("expected either --minimize or --maximize")
	}
	m, err := f.in.FeatureModel(args[0])
	if err != nil {
		return nil, err
	}
	modelFiles := f.in.Files()
	where, err := input.Formulas(f.where, "--where", m)
	if err != nil {
		return nil, err
	}
	if err := f.readOptions(m); err != nil {
		return nil, err
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	configured, err := prepared.Configure(ctx, f.options, where...)
	if err != nil {
		return nil, err
	}
	r := report.Configured{Path: f.in.Name(args[0]), Model: m, Where: where, Options: f.options, Result: configured}
	if f.output == "" || configured.Impossible != nil {
		return r, nil
	}
	data, err := format.Writer{}.ConfigurationFile(f.output, m, configured.Product)
	if err == nil {
		err = f.console.Save(f.output, data, modelFiles)
	}
	if err != nil {
		return nil, err
	}
	r.Output = f.output
	return r, nil
}

// readOptions reads --from, and checks the name of the attribute.
func (f *configureFlags) readOptions(m *models.FeatureModel) (err error) {
	f.options.Attribute = models.AttributeName(cmp.Or(f.minimize, f.maximize))
	f.options.Maximize = f.maximize != ""
	flag := "--minimize"
	if f.options.Maximize {
		flag = "--maximize"
	}
	if f.options.Attribute != "" {
		if _, err := m.ValuesOf(f.options.Attribute, models.Position{File: flag}); err != nil {
			return err
		}
	}
	switch {
	case m.Kconfig != nil:
		f.options.From, err = f.in.Settle(f.from, m)
	case f.from != "":
		f.options.From, err = f.in.Configuration("@"+f.from, "--from", m)
	}
	return err
}
