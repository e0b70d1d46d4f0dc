package main

import (
	"context"

	"github.com/spf13/cobra"

	"spinal/engine"
)

type countJSON struct {
	Count *string `json:"count"`
	limited
}

func (a *app) countCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "count FM", Args: arguments,
		Short: "Count the products exactly",
		Long: `Print the exact number of products of a feature model (UVL, FeatureIDE XML, SXFM or DIMACS),
or of a behaviour model. At --timeout or --memory there is no number, and the exit status is 3.`,
		Example: `  spinal count phone.uvl
  spinal count phone.uvl --where 'Camera & !GPS' --timeout 1m`,
	}
	flags := a.modelFlags(command)
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		m, where, err := flags.featureModel(ctx, args[0])
		if err != nil {
			return badInput, err
		}
		n, err := engine.Count(ctx, m.With(where...))
		switch {
		case err != nil:
			return undecided, err
		case a.json:
			a.printJSON(countJSON{Count: decimal(n)})
		default:
			a.printf("%s\n", n)
		}
		return holds, nil
	}, func(l limited) jsonObject { return countJSON{limited: l} })
	return command
}
