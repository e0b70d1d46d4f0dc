package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type projectionJSON struct {
	Initial     models.StateName `json:"initial"`
	Products    setJSON          `json:"products"`
	Transitions []guardedJSON    `json:"transitions"`
	limited
}

type guardedJSON struct {
	transitionJSON
	Guard string `json:"guard"`
}

func (a *app) projectCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "project MODEL", Args: arguments,
		Short: "Print what some products keep of a model",
		Long: `Print the reachable projection of a behaviour model on the products in scope, as an .iofts file.
Quiescence is derived when a model is read, so the delta loops are shown as comments.
The path of a feature model is relative to the working directory, or with -o to that file.`,
		Example: `  spinal project cruise.iofts --where '!cac'
  spinal project cruise.iofts --product cc -o basic.dot`,
	}
	flags := a.modelFlags(command)
	output := command.Flags().StringP("output", "o", "", "write the projection to `FILE` instead: .iofts, .aut, .dot, .mmd or .svg")
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		b, scope, err := flags.behaviour(args[0])
		if err == nil {
			err = b.Directed()
		}
		if err != nil {
			return badInput, err
		}
		p, err := engine.Project(ctx, b, scope)
		if err != nil {
			return undecided, err
		}
		if *output != "" || !a.json {
			err = a.writeProjection(ctx, p, *output)
		}
		if err == nil && a.json {
			a.printJSON(projectionJSON{
				Initial: p.Model.States[p.Model.Initial], Products: a.count(ctx, p.Products).json(p.Products),
				Transitions: each(slices.Concat(p.Model.Transitions, p.Quiescence), func(t models.Transition) guardedJSON {
					return guardedJSON{transitionOf(p.Model, t), t.Guard.String()}
				}),
			})
		}
		return holds, err
	}, onlyLimit)
	return command
}

// writeProjection writes to the path, or to standard output if that is empty.
func (a *app) writeProjection(ctx context.Context, p *engine.Projection, path string) (err error) {
	var data []byte
	switch kind := format.ByName(path); {
	case kind == format.Aldebaran:
		data, err = a.writer(path).Behaviour(p.Model, kind)
	case kind == format.IOFTS || path == "":
		data, err = a.writer(path).Behaviour(p.Model, format.IOFTS)
		for _, t := range p.Quiescence {
			if data = append(data, "# "+words.Transition(p.Model, t)...); t.Guard.Op != models.OpTrue {
				data = append(data, " ["+t.Guard.String()+"]"...)
			}
			data = append(data, '\n')
		}
	case kind != format.DOT && kind != format.Mermaid && !picture.IsSVG(path):
		err = fmt.Errorf("cannot write %s: expected a name that ends in .iofts, .aut, .dot, .mmd or .svg", path)
	default:
		data, err = picture.Render(ctx, picture.Projection(p, filepath.Dir(path)), path)
	}
	switch {
	case err != nil:
		return err
	case path != "":
		return a.save(path, data)
	}
	a.printf("%s", data)
	return nil
}
