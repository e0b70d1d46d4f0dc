package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type configureFlags struct {
	console *console.Console
	in      *input.Reader
	where   []string
	// These three are lists so that a second value is refused, and not taken for the first.
	from, minimize, maximize []string
	output                   string
	options                  engine.ConfigureOptions
}

func configureCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "configure FM",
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
	flags.StringArrayVar(&f.from, "from", nil, "start from the configuration in `FILE`")
	flags.StringArrayVar(&f.where, "where", nil, "only the products that satisfy `FORMULA`")
	flags.StringArrayVar(&f.minimize, "minimize", nil, "make the sum of `ATTRIBUTE` least")
	flags.StringArrayVar(&f.maximize, "maximize", nil, "make the sum of `ATTRIBUTE` greatest")
	flags.DurationVar(&f.options.SearchTime, "search-timeout", defaultSearchTimeout,
		"time limit for finding a better product than the first")
	flags.StringVarP(&f.output, "output", "o", "",
		"write the product to `FILE`, even that of --from: .xml, .csv, .csvconf, .config, CMakeCache.txt or .txt")
	command.Args = f.check
	c.CheckOutputBy(command, func() error { return save.Check(f.output, f.protected(flags.Args())) })
	command.RunE = c.Run(report.Configured{}, f.run)
	return command
}

func (f *configureFlags) check(command *cobra.Command, args []string) error {
	switch {
	case f.output == format.StdinPath:
		return errors.New("expected a file after -o; --json prints the product")
	case len(f.minimize)+len(f.maximize) > 1:
		return errors.New("expected either --minimize or --maximize, and only once; --where can bound another sum")
	case len(f.from) > 1:
		return errors.New("--from can be given only once")
	case f.options.SearchTime < 0:
		return errors.New("a time limit cannot be negative")
	}
	return asInUsage(command, args)
}

// protected returns those of the model's files that -o must not replace. A CMake cache may be its own output, since it
// stays the same model.
func (f *configureFlags) protected(modelFiles []string) []string {
	if format.IsCMakeCache(f.output) {
		return nil
	}
	return modelFiles
}

func (f *configureFlags) run(ctx context.Context, args []string) (report.Report, error) {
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
	data, err := f.content(m, configured.Product)
	if err == nil {
		err = f.console.Save(f.output, data, f.protected(modelFiles))
	}
	if err != nil {
		return nil, err
	}
	r.Output = f.output
	return r, nil
}

// content returns that of the output. A CMake cache keeps all else that it has, which its build needs.
func (f *configureFlags) content(m *models.FeatureModel, product models.Configuration) ([]byte, error) {
	if info, err := os.Stat(f.output); err != nil || !info.Mode().IsRegular() || !format.IsCMakeCache(f.output) {
		return format.Writer{}.ConfigurationFile(f.output, m, product)
	}
	cache, err := os.ReadFile(f.output)
	if err != nil {
		return nil, err
	}
	return format.Writer{}.CMakeCache(f.output, cache, m, product)
}

// start returns the path of --from, if any. It may have the "@" that other flags need before a file.
func (f *configureFlags) start() string {
	path := cmp.Or(f.from...)
	if _, err := os.Stat(path); err != nil && path != "@" {
		return strings.TrimPrefix(path, "@")
	}
	return path
}

// readOptions reads --from, and checks the name of the attribute.
func (f *configureFlags) readOptions(m *models.FeatureModel) (err error) {
	f.options.Attribute = models.AttributeName(cmp.Or(slices.Concat(f.minimize, f.maximize)...))
	f.options.Maximize = len(f.maximize) > 0
	flag := "--minimize"
	if f.options.Maximize {
		flag = "--maximize"
	}
	if f.options.Attribute != "" {
		if _, err := m.ValuesOf(f.options.Attribute, models.Position{File: flag}); err != nil {
			return err
		}
	}
	switch from := f.start(); {
	case m.Kconfig != nil:
		f.options.From, err = f.in.Settle(from, m)
	case from != "":
		f.options.From, err = f.in.Configuration("@"+from, "--from", m)
	}
	return err
}
