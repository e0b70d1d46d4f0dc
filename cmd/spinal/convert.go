package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type convertJSON struct {
	Output string `json:"output"`
	limited
}

func (a *app) convertCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "convert IN -o OUT", Args: arguments,
		Short: "Write a model in another format",
		Long: `Write a feature model, or that of a behaviour model, as .uvl or .dimacs, with the same names and
number of products. Write a behaviour model as .iofts, .dot, .mmd or .svg; with --where or --product,
its projection. The .aut format has no guards, so it needs one of those two unless the model has none.`,
		Example: `  spinal convert phone.uvl -o phone.dimacs
  spinal convert vending.iofts --product soda,free -o soda.aut`,
	}
	flags := a.modelFlags(command)
	output := command.Flags().StringP("output", "o", "", "the `FILE` to write; its extension gives the format")
	_ = command.MarkFlagRequired("output") // it exists
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		data, err := a.convert(ctx, flags, args[0], *output)
		if err == nil {
			err = a.save(*output, data)
		}
		if err == nil && a.json {
			a.printJSON(convertJSON{Output: *output})
		}
		return holds, err
	}, onlyLimit)
	return command
}

func (a *app) convert(ctx context.Context, flags *modelFlags, in, out string) ([]byte, error) {
	kind := format.ByName(out)
	switch {
	case kind == format.UVL || kind == format.DIMACS:
		m, where, err := flags.featureModel(ctx, in)
		if err != nil {
			return nil, err
		}
		return a.writer(out).FeatureModel(m.With(where...), kind)
	case kind == format.XML || kind == format.Unknown && !picture.IsSVG(out):
		return nil, fmt.Errorf("cannot write %s: expected a name that ends in .uvl, .dimacs, .iofts, .dot, .mmd, .svg or .aut", out)
	}
	b, scope, err := flags.behaviour(in)
	if err != nil {
		return nil, err
	}
	if flags.narrows() {
		projection, err := engine.Project(ctx, b, scope)
		if err != nil {
			return nil, err
		}
		b = projection.Model
	} else if kind == format.Aldebaran && hasGuards(b) {
		return nil, errors.New("the .aut format has no guards: name a product with --product, or the products to merge with --where")
	}
	if picture.IsSVG(out) {
		return picture.Render(ctx, a.writer(out).Diagram(b), out)
	}
	return a.writer(out).Behaviour(b, kind)
}

func hasGuards(b *models.Behaviour) bool {
	for _, t := range b.Transitions {
		if t.Guard.Op != models.OpTrue {
			return true
		}
	}
	return false
}
