package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
)

type newJSON struct {
	New []newTransitionJSON `json:"new"`
	limited
}

type newTransitionJSON struct {
	transitionJSON
	Products setJSON      `json:"products"`
	Trace    models.Trace `json:"trace"`
}

func (a *app) newCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "new MODEL --tested PRODUCT", Args: arguments,
		Short: "List the transitions that are new beyond a tested product",
		Long: `List each transition that the tested product lacks and that some product can take after an old
trace, with the products for which it is new and a trace that leads to it.`,
		Example: `  spinal new cruise.iofts --tested cc
  spinal new vending.iofts --tested soda -o new.dot`,
	}
	flags, testedFlag, drawing := a.modelFlags(command), testedFlag(command, true), a.pictureFlag(command, "the new transitions")
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		b, scope, err := flags.behaviour(args[0])
		if err != nil {
			return badInput, err
		}
		tested, err := a.product(*testedFlag, "--tested", b.Features)
		if err != nil {
			return badInput, err
		}
		found, err := engine.NewTransitions(ctx, b, tested, scope)
		if err != nil {
			return undecided, err
		}
		if err := drawing.draw(ctx, func(dir string) *diagram.Graph { return picture.NewTransitions(b, found, dir) }); err != nil {
			return badInput, err
		}
		if !a.json {
			a.printNew(ctx, b, found)
			return holds, nil
		}
		counts := a.count(ctx, each(found, func(t engine.NewTransition) engine.Products { return t.Products })...)
		a.printJSON(newJSON{New: each(found, func(t engine.NewTransition) newTransitionJSON {
			return newTransitionJSON{transitionOf(b, t.Transition), counts.json(t.Products), t.Trace}
		})})
		return holds, nil
	}, func(l limited) jsonObject { return newJSON{limited: l} })
	return command
}

func (a *app) printNew(ctx context.Context, b *models.Behaviour, found []engine.NewTransition) {
	if len(found) == 0 {
		a.printf("No transition is new: the tested product has all that can follow its traces.\n")
		return
	}
	table := a.table()
	fmt.Fprintf(table, "%s\tnew for\tafter the trace\n", words.Count(len(found), "new transition"))
	for _, t := range found {
		fmt.Fprintf(table, "%s\t%s\t%s\n", words.Transition(b, t.Transition), words.Products(t.Products.Formula()), words.Trace(t.Trace))
	}
	table.Flush()
	a.printCounts(ctx, each(found, func(t engine.NewTransition) tally { return tally{t.Products, words.Products(t.Products.Formula())} })...)
}
