package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type mergeFlags struct {
	in     *input.Reader
	files  outputFiles
	output string
}

func mergeCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "merge FILE... -o OUT.iofts",
		Args:  cobra.MinimumNArgs(1),
		Short: "Join the models of single products into one",
		Long: `Join the models of single products into one that shares their common states. Each file becomes
an alternative feature named after it. With --features, each argument is PRODUCT=FILE, and stands
for the least valid product with those features.`,
		Example: `  spinal merge mosquitto.dot vernemq.dot activemq.dot -o brokers.iofts
  spinal merge --features kettle.iofts =plain.aut warm,lock=deluxe.aut -o kettles.iofts`,
	}
	in := input.NewReader(command.Flags(), c.Warn)
	f := &mergeFlags{in: in, files: outputFiles{c, in}}
	command.Flags().StringVarP(&f.output, "output", "o", "", "the .iofts `FILE` to write")
	requireFlag(command, "output")
	command.RunE = c.Run(report.Merge{}, f.run)
	return command
}

func (f *mergeFlags) run(ctx context.Context, args []string) (report.Report, error) {
	if err := expectIOFTS(f.output); err != nil {
		return nil, err
	}
	featureFile := f.in.Features
	f.in.Features = "" // it is for the result, not for the files that are read
	var features *models.FeatureModel
	r := report.Merge{Output: f.output}
	err := f.in.Together(func() (err error) {
		features, r.Variants, err = f.read(featureFile, args)
		return err
	})
	if err != nil {
		return nil, err
	}
	merged, err := engine.Merge(ctx, features, r.Variants)
	if err != nil {
		return nil, err
	}
	if featureFile != format.StdinPath { // else the result gets a copy of the features
		merged.FeatureFile = featureFile
	}
	r.Model = merged
	data, err := f.files.writer(f.output).Behaviour(merged, format.IOFTS)
	if err != nil {
		return nil, err
	}
	if err := f.files.save(f.output, data); err != nil {
		return nil, err
	}
	return r, nil
}

// read returns the features, which are nil if there is no file for them, and the variants.
func (f *mergeFlags) read(
	featureFile string, args []string,
) (features *models.FeatureModel, variants []engine.Variant, err error) {
	if featureFile != "" {
		features, err = f.in.FeatureModel(featureFile)
		if err != nil {
			return nil, nil, err
		}
	}
	for _, argument := range args {
		variant, err := f.variant(argument, features)
		if err != nil {
			return nil, nil, err
		}
		variants = append(variants, variant)
	}
	return features, variants, nil
}

// expectIOFTS refuses the name of an output file that promises another format.
func expectIOFTS(path string) error {
	if format.ByName(path) != format.IOFTS {
		return fmt.Errorf("cannot write %s: expected a name that ends in .iofts", path)
	}
	return nil
}

// variant reads an argument, which is PRODUCT=FILE if there are features and otherwise FILE.
func (f *mergeFlags) variant(argument string, features *models.FeatureModel) (v engine.Variant, err error) {
	if features == nil {
		v.Product = models.Product{featureNamedAfter(argument)}
		v.Model, err = f.in.Behaviour(argument)
		return v, err
	}
	product, path, found := cutProduct(argument)
	if !found {
		return v, fmt.Errorf("with --features, expected PRODUCT=FILE, but got %s", argument)
	}
	v.Product, err = f.in.Product(product, "the product of "+path, features)
	if err != nil {
		return v, err
	}
	v.Model, err = f.in.Implementation(path)
	return v, err
}

// cutProduct splits PRODUCT=FILE. Either may hold "=" too, so it is cut before the longest name of a
// file, or else at the first.
func cutProduct(argument string) (product, path string, found bool) {
	for i, c := range argument {
		if c != '=' {
			continue
		}
		if _, err := os.Stat(argument[i+1:]); err == nil {
			return argument[:i], argument[i+1:], true
		}
	}
	return strings.Cut(argument, "=")
}

// featureNamedAfter returns the name of a file without its folder and its extension, packed or not.
func featureNamedAfter(path string) models.FeatureName {
	if path == format.StdinPath {
		return "stdin"
	}
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".zip")
	return models.FeatureName(strings.TrimSuffix(name, filepath.Ext(name)))
}
