package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models/diagram"
)

func lintCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "lint MODEL",
		Args:  asInUsage,
		Short: "Check requirements, and find dead transitions, hidden deadlocks and divergence",
		Long: `Find, for all products at once: violations of the model's requirements (its lines "always" and
"never"); transitions that no product can take; states that some product reaches with none of their
transitions; and cycles of taus that some product reaches. Any of these makes the exit status 1.
Guards that every product at their source satisfies (false optional) are no mistake: they are
counted, and --all lists them.

In a model with components, the findings are about the transitions as they are written:

  dead             it takes part in no step of any product, like a listener whose signal never comes
  false optional   its own guard has features, which never disable it in a product that has its component
  hidden deadlock  one entry for each written state whose transitions the features disable there; states
                   that are stuck together, for the same products, share one
  divergence       one entry for the first line that starts a step on the cycle

A product is in some deadlock or divergence entry exactly if the flat form has one for it. The entry's
state leaves out what cannot matter, and its trace need not be a shortest one.`,
		Example: `  spinal lint vending.iofts
  spinal lint vending.iofts --where free -o findings.dot`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	drawing := addDrawing(command, outputFiles{c, in.Reader}, "the findings, with the first violation,")
	all := command.Flags().Bool("all", false,
		"list every finding, not the first ten of each kind, and false-optional transitions")
	command.RunE = c.Run(report.Lint{}, func(ctx context.Context, args []string) (report.Report, error) {
		b, scope, err := in.ScopedBehaviour(ctx, args[0])
		if err != nil {
			return nil, err
		}
		options := engine.LintOptions{Scope: scope}
		if !*all && !c.Options.JSON {
			options.MaxTraces = report.FewFindings
		}
		if len(b.Requirements) > 0 {
			c.Claim()
		}
		findings, stopped := engine.Lint(ctx, b, options)
		if findings == nil {
			return nil, stopped
		}
		r := report.Lint{Model: b, Findings: findings, All: *all, Stopped: stopped}
		for _, warning := range r.Warnings() {
			c.Warn(warning)
		}
		paint := func(dir string) *diagram.Graph { return picture.Findings(b, findings, dir) }
		err = drawing.draw(ctx, paint)
		if err != nil && !console.IsLimit(err) {
			return nil, err
		}
		return r, cmp.Or(stopped, err)
	})
	return command
}
