package main

import (
	"context"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models/diagram"
)

func newCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "new MODEL --tested PRODUCT",
		Args:  asInUsage,
		Short: "List the transitions that are new beyond a tested product",
		Long: `List each transition that the tested products lack and that some product can take after an old
trace, with the products for which it is new and a trace that leads to it.

For a model with components, a product has some entry exactly if it has a new transition in the flat form:

  a written transition       takes part in a lacking flat transition, and the tested product does not have it there
  stays behind, without ...  a flat transition is lacking, and the component does not react in it as that of the
                             tested product does
  delta, without ...         the product is silent where the tested product has that output or tau; there is one
                             entry for each written state`,
		Example: `  spinal new cruise.iofts --tested cc
  spinal new vending.iofts --tested soda -o new.dot`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	drawing := addDrawing(command, outputFiles{c, in.Reader}, "the new transitions")
	var testedTexts []string
	addAllTested(command, &testedTexts)
	requireFlag(command, "tested")
	command.RunE = c.Run(report.NewTransitions{}, func(ctx context.Context, args []string) (report.Report, error) {
		b, scope, err := in.ScopedBehaviour(ctx, args[0])
		if err != nil {
			return nil, err
		}
		tested, err := in.AllTested(ctx, testedTexts, b)
		if err != nil {
			return nil, err
		}
		found, err := engine.NewTransitionsBeyond(ctx, b, scope, tested[0], tested[1:]...)
		if err != nil {
			return nil, err
		}
		paint := func(dir string) *diagram.Graph { return picture.NewTransitions(b, found, dir) }
		if err := drawing.draw(ctx, paint); err != nil {
			return nil, err
		}
		return report.NewTransitions{Model: b, Found: found}, nil
	})
	return command
}
