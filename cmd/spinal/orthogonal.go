package main

import (
	"github.com/spf13/cobra"

	"spinal/engine"
)

func (a *app) orthogonalCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "orthogonal SPEC IMPL --tested PRODUCT", Args: arguments,
		Short: "Check that new behaviour does not depend on the loops before it",
		Long: `Find the products in which the implementation can do something after an old trace and a new
action that it cannot do after any spine of that trace, that is, with the loops left out. For those
products, passing the spinal suite proves too little.`,
		Example: `  spinal orthogonal cruise.iofts cruise-latent.iofts --tested cc`,
	}
	a.checking(command, true, func(bool) []engine.Property { return []engine.Property{engine.Orthogonal} })
	return command
}
