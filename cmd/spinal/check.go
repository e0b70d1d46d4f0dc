package main

import (
	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/engine"
)

func checkCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check SPEC IMPL --tested PRODUCT",
		Short: "Say whether the spinal suite passes, and whether that can be trusted",
		Long: `Check an implementation against its specification, for every product at once:

  old         testing the tested product would have found nothing wrong
  spinal      the spinal suite passes: new behaviour is right when it is reached without loops
  orthogonal  new behaviour does not depend on the loops taken before it
  full        the implementation conforms (ioco), which follows from the other three

The exit status is 0 if the first three hold. With several --tested, behaviour is new only if it is
new against all of them. With --plan, each step's product is checked against those before it, which is
what the plan's saving rests on.`,
		Example: `  spinal check cruise.iofts cruise-latent.iofts --tested cc
  spinal check cruise.iofts cruise-latent.iofts --tested cc -o witness.dot
  spinal check cruise.iofts cruise-latent.iofts --tested cc --html check.html
  spinal check cruise.iofts cruise-latent.iofts --plan plan.json --junit check.xml
  spinal check redis.iofts --harness redis.toml --tested '' --product password`,
	}
	f := makeChecking(command, c, func(bool) []engine.Property {
		return []engine.Property{engine.Full, engine.Old, engine.Spinal, engine.Orthogonal}
	})
	command.Flags().StringVar(&f.plan, "plan", "", "check each step of the plan in `FILE` against those before it")
	c.AddPageFlag(command, "the verdicts and each witness", f.in.Files)
	for _, other := range []string{"tested", "product", "merged", "output"} {
		command.MarkFlagsMutuallyExclusive("plan", other)
	}
	return command
}
