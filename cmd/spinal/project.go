package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models/format"
)

func projectCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "project MODEL",
		Args:  asInUsage,
		Short: "Print what some products keep of a model",
		Long: `Print the reachable projection of a behaviour model on the products in scope, as an .iofts file.
That of a model with components or variables is flat.
Quiescence is derived when a model is read, so the delta loops are shown as comments.
The path of a feature model is relative to the working directory, or with -o to that file.`,
		Example: `  spinal project cruise.iofts --where '!cac'
  spinal project cruise.iofts --product cc -o basic.dot`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	files := outputFiles{c, in.Reader}
	output := command.Flags().StringP("output", "o", "",
		"write the projection to `FILE` instead: .iofts, .aut, .dot, .mmd or .svg")
	command.RunE = c.Run(report.Projection{}, func(ctx context.Context, args []string) (report.Report, error) {
		if err := checkProjectionName(*output); err != nil {
			return nil, err
		}
		b, scope, err := in.ScopedBehaviour(ctx, args[0])
		if err != nil {
			return nil, err
		}
		if err := b.Directed(); err != nil {
			return nil, err
		}
		projection, err := engine.Project(ctx, b, scope)
		if err != nil {
			return nil, err
		}
		r := report.Projection{Projection: projection, Writer: files.writer(*output), Saved: *output != ""}
		if !r.Saved {
			return r, nil
		}
		data, err := projectionFile(ctx, r, *output)
		if err != nil {
			return nil, err
		}
		if err := files.save(*output, data); err != nil {
			return nil, err
		}
		return r, nil
	})
	return command
}

// checkProjectionName returns an error unless path is empty, or asks for a format that can be written.
func checkProjectionName(path string) error {
	switch kind := format.ByName(path); {
	case path == "" || kind == format.IOFTS || kind == format.Aldebaran:
		return nil
	case kind == format.DOT || kind == format.Mermaid || picture.IsSVG(path):
		return picture.Check(path)
	}
	return fmt.Errorf("cannot write %s: expected a name that ends in .iofts, .aut, .dot, .mmd or .svg", path)
}

// projectionFile returns a projection in the format that path asks for.
func projectionFile(ctx context.Context, r report.Projection, path string) ([]byte, error) {
	kind := format.ByName(path)
	if kind == format.IOFTS {
		return r.IOFTS()
	}
	if kind == format.Aldebaran {
		return r.Writer.Behaviour(r.Model, kind)
	}
	return picture.Render(ctx, picture.Projection(r.Projection, filepath.Dir(path)), path)
}
