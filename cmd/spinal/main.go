// Spinal analyses and tests software product lines. Run "spinal --help", or see docs/commands.md.
//
// Each command has a file here. It reads its flags and models with package input, makes one call to the
// engine, and returns a value of package report, which package console prints within the limits.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/internal/leftover"
)

// version is set by "make dist".
var version string

func main() {
	c := console.New(os.Stdout, os.Stderr)
	status := c.Execute(rootCommand(c), os.Args[1:])
	leftover.Clear()
	os.Exit(int(status))
}

func rootCommand(c *console.Console) *cobra.Command {
	root := &cobra.Command{
		Use:   "spinal",
		Short: "Analyse and test software product lines",
		Long: `Spinal analyses feature models, checks an implementation against its specification for
all products at once, and plans and runs the tests of a product line.

Exit status: 0 done, and what was checked holds; 1 a check fails; 2 bad usage or input;
3 undecided, because a limit was reached.`,
		Example: `  spinal examples demo
  spinal check demo/cruise.iofts demo/cruise-latent.iofts --tested cc`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	c.Options.AddFlags(root.PersistentFlags())

	cobra.EnableCommandSorting = false
	addGroup(root, "Check an implementation", checkCommand(c), conformCommand(c), orthogonalCommand(c))
	addGroup(root, "Test real programs", planCommand(c), runCommand(c), reportCommand(c), learnCommand(c),
		blameCommand(c))
	addGroup(root, "Look at a behaviour model", lintCommand(c), stepCommand(c), projectCommand(c), newCommand(c),
		suiteCommand(c))
	addGroup(root, "Look at a feature model", analyzeCommand(c), countCommand(c), sampleCommand(c), explainCommand(c),
		diffCommand(c), configureCommand(c))
	root.AddCommand(convertCommand(c), mergeCommand(c), benchCommand(c), examplesCommand(c))
	addHelp(root)
	addCompletion(root)
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}

// addHelp adds cobra's command, which by itself answers an unknown topic with status 0.
func addHelp(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	help, _, err := root.Find([]string{"help"})
	if err != nil {
		return
	}
	help.Example = "  spinal help check"
	help.Args = func(_ *cobra.Command, topic []string) error {
		command, rest, err := root.Find(topic)
		if err == nil && len(rest) > 0 {
			return fmt.Errorf("unknown command %q for %q", rest[0], command.CommandPath())
		}
		return err
	}
}

// addCompletion adds cobra's command, which by itself answers an unknown shell with its help and status 0.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	if err != nil {
		return
	}
	completion.Example = "  spinal completion bash > /etc/bash_completion.d/spinal"
	completion.RunE = func(*cobra.Command, []string) error {
		return errors.New("expected bash, zsh, fish or powershell")
	}
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
