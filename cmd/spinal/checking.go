package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
)

// A checking is what check, conform and orthogonal share.
type checking struct {
	*app
	flags     *modelFlags
	tested    *optional
	drawing   *pictureFlag
	implWhere []string
	options   engine.CheckOptions

	spec, impl *models.Behaviour
	report     *engine.Report
}

// checking gives a command its flags and its job, which is to check the properties.
func (a *app) checking(command *cobra.Command, needsTested bool, properties func(tested bool) []engine.Property) {
	c := &checking{
		app: a, flags: a.modelFlags(command), tested: testedFlag(command, needsTested),
		drawing: a.pictureFlag(command, "the witness on the implementation"),
	}
	command.Flags().BoolVar(&c.options.Complete, "complete", false, "let the implementation ignore the inputs that it lacks")
	command.Flags().BoolVar(&c.options.Merged, "merged", false, "check one projection on all the products together, as the paper does")
	command.Flags().StringArrayVar(&c.implWhere, "impl-where", nil, "with --merged, project the implementation on `FORMULA`, not on --where")
	run := a.within(c.run, func(l limited) jsonObject { return c.object(&engine.Report{}, nil, l) })
	command.RunE = func(command *cobra.Command, args []string) error {
		if len(c.implWhere) > 0 && !c.options.Merged {
			return errors.New("--impl-where needs --merged")
		}
		c.options.Properties = properties(c.tested.given)
		return run(command, args)
	}
}

func (c *checking) read(specPath, implPath string) (err error) {
	if c.spec, c.options.Scope, err = c.flags.behaviour(specPath); err != nil {
		return err
	}
	if c.impl = c.spec; implPath != specPath {
		if c.impl, err = c.reader.Implementation(implPath); err != nil {
			return err
		}
	}
	if c.options.Tested, err = c.product(*c.tested, "--tested", c.spec.Features); err != nil {
		return err
	}
	c.options.ImplWhere, err = formulas(c.implWhere, "--impl-where", c.spec.Features)
	return err
}

func (c *checking) run(ctx context.Context, args []string) (status, error) {
	if err := c.read(args[0], args[1]); err != nil {
		return badInput, err
	}
	var stopped error
	if c.report, stopped = engine.Check(ctx, c.spec, c.impl, c.options); c.report == nil {
		return undecided, stopped
	}
	var drawn error
	if stopped == nil {
		drawn = c.drawing.draw(ctx, func(dir string) *diagram.Graph { return picture.Witness(c.impl, c.shownWitness(), c.conclusion(), dir) })
	}
	if drawn != nil && c.limitIn(drawn) == nil {
		return badInput, drawn
	}
	if c.json {
		c.printJSON(c.object(c.report, c.count(ctx, c.sets()...), limitedBy(c.limitIn(stopped))))
	} else {
		c.printText(ctx)
	}
	return statusOf(c.any(engine.Fails)), errors.Join(stopped, drawn)
}

func (c *checking) any(outcome engine.Outcome) bool {
	return slices.ContainsFunc(c.options.Properties, func(p engine.Property) bool { return c.report.Verdicts[p].Outcome == outcome })
}

func (c *checking) sets() []engine.Products {
	sets := []engine.Products{c.report.Products}
	for _, p := range c.options.Properties {
		if failing := c.report.Verdicts[p].Failing; failing != nil {
			sets = append(sets, *failing)
		}
	}
	if failing := c.report.Inputs.Failing; failing != nil {
		sets = append(sets, *failing)
	}
	return sets
}

// shownWitness returns the witness that says most, or nil.
func (c *checking) shownWitness() *engine.Witness {
	for _, p := range []engine.Property{engine.Orthogonal, engine.Old, engine.Spinal, engine.Full} {
		if w := c.report.Verdicts[p].Witness; w != nil {
			return w
		}
	}
	return nil
}
