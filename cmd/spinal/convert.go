package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type convertFlags struct {
	in     *input.Projected
	files  outputFiles
	output string
}

func convertCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "convert IN -o OUT",
		Args:  asInUsage,
		Short: "Write a model in another format",
		Long: `Write a feature model, or that of a behaviour model, as .uvl, .dimacs or FeatureIDE .xml, with the
same names and number of products. Write a behaviour model as .iofts, .dot, .mmd or .svg; with --where
or --product, its projection. The .aut format has no guards, so it needs one of those two unless the
model has none.

With --only or --concrete, write the slice of a feature model: a model over just those features, whose
products are just their selections.

A model with components keeps them as .iofts, .mmd and .svg, where --where and --product become a
further constraint. As .aut and .dot it is written in its flat form.`,
		Example: `  spinal convert phone.uvl -o phone.dimacs
  spinal convert phone.uvl --only Camera,GPS,Basic -o part.uvl
  spinal convert vending.iofts --product soda,free -o soda.aut`,
	}
	in := input.NewProjected(command.Flags(), c.Warn)
	f := &convertFlags{in: in, files: outputFiles{c, in.Reader}}
	command.Flags().StringVarP(&f.output, "output", "o", "", "the `FILE` to write; its extension gives the format")
	requireFlag(command, "output")
	command.RunE = c.Run(report.Conversion{}, f.run)
	return command
}

func (f *convertFlags) run(ctx context.Context, args []string) (report.Report, error) {
	data, err := f.convert(ctx, args[0])
	if err != nil {
		return nil, err
	}
	if err := f.files.save(f.output, data); err != nil {
		return nil, err
	}
	return report.Conversion{Output: f.output}, nil
}

// convert returns the model at path in the format that the name of the output asks for.
func (f *convertFlags) convert(ctx context.Context, path string) ([]byte, error) {
	switch kind := format.ByName(f.output); {
	case kind == format.UVL || kind == format.DIMACS || isFeatureIDE(f.output):
		return f.featureModel(ctx, path, kind)
	case kind == format.XML || kind == format.Unknown && !picture.IsSVG(f.output):
		const extensions = ".uvl, .dimacs, .xml, .iofts, .dot, .mmd, .svg or .aut"
		return nil, fmt.Errorf("cannot write %s: expected a name that ends in %s", f.output, extensions)
	case f.in.Projects():
		return nil, errors.New("--only and --concrete slice a feature model, which is written as .uvl, .dimacs or .xml")
	default:
		return f.behaviour(ctx, path, kind)
	}
}

// isFeatureIDE tells .xml from .fts and .sxfm, whose names promise XML of kinds that are only read.
func isFeatureIDE(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xml") }

func (f *convertFlags) featureModel(ctx context.Context, path string, kind format.Format) ([]byte, error) {
	m, where, err := f.in.ScopedFeatures(ctx, path)
	if err != nil {
		return nil, err
	}
	m = m.With(where...)
	// A file's own projection is written back where the format can hold it.
	if f.in.Projects() || m.Projected() && kind != format.DIMACS {
		m, err = sliceOf(ctx, m, kind)
		if err != nil {
			return nil, err
		}
	}
	return f.files.writer(f.output).FeatureModel(m, kind)
}

// sliceOf returns the slice in the form that suits the format.
func sliceOf(ctx context.Context, m *models.FeatureModel, kind format.Format) (*models.FeatureModel, error) {
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	if kind == format.DIMACS {
		return prepared.FlatSlice(ctx)
	}
	return prepared.Slice(ctx)
}

func (f *convertFlags) behaviour(ctx context.Context, path string, kind format.Format) ([]byte, error) {
	if picture.IsSVG(f.output) {
		if err := picture.Check(f.output); err != nil {
			return nil, err
		}
	}
	b, scope, err := f.in.ScopedBehaviour(ctx, path)
	if err != nil {
		return nil, err
	}
	required := b.Requirements
	b, err = f.inScope(ctx, b, scope, kind)
	if err != nil {
		return nil, err
	}
	if len(required) > 0 && (kind == format.DOT || kind == format.Aldebaran || len(b.Requirements) == 0) {
		f.in.Warn(&models.Error{Position: required[0].Position, Message: f.output + " gets no requirements"})
	}
	if kind == format.Aldebaran && !f.in.Narrows() && slices.ContainsFunc(b.Transitions, isGuarded) {
		return nil, errors.New("the .aut format has no guards: " +
			"name a product with --product, or the products to merge with --where")
	}
	writer := f.files.writer(f.output)
	if picture.IsSVG(f.output) {
		return picture.Render(ctx, writer.Diagram(b), f.output)
	}
	return writer.Behaviour(b, kind)
}

// inScope returns what is written of a model. A network keeps its components unless the format has none.
func (f *convertFlags) inScope(
	ctx context.Context, b *models.Behaviour, scope engine.Scope, kind format.Format,
) (*models.Behaviour, error) {
	switch {
	case b.Network != nil && kind != format.Aldebaran && kind != format.DOT:
		return engine.Restrict(ctx, b, scope)
	case !f.in.Narrows():
		return engine.Flatten(ctx, b, scope)
	}
	projection, err := engine.Project(ctx, b, scope)
	if err != nil {
		return nil, err
	}
	return projection.Model, nil
}

func isGuarded(t models.Transition) bool { return t.Guard.Op != models.OpTrue }
