package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/words"
)

// asInUsage requires exactly the arguments that the command's usage line names.
func asInUsage(command *cobra.Command, args []string) error {
	var names []string
	for _, word := range strings.Fields(command.Use)[1:] {
		if word != strings.ToUpper(word) || word[0] == '-' || word[0] == '[' {
			break
		}
		names = append(names, word)
	}
	if len(args) == len(names) {
		return nil
	}
	return fmt.Errorf("%s takes %s, but got %s",
		command.Name(), strings.Join(names, " and "), words.Count(len(args), "argument"))
}

// addAllTested adds a --tested that may be repeated.
func addAllTested(command *cobra.Command, tested *[]string) {
	command.Flags().StringArrayVar(tested, "tested", nil,
		"a `product` tested already: its features with commas, '' for none, @FILE or a whole @SAMPLE; may be repeated")
}

// requireFlag makes it a usage error to leave out a flag of the command.
func requireFlag(command *cobra.Command, flag string) {
	_ = command.MarkFlagRequired(flag) // it fails only if there is no such flag
}

// completeFlag tells a shell the values that a flag of the command can have.
func completeFlag(command *cobra.Command, flag string, values ...string) {
	complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	_ = command.RegisterFlagCompletionFunc(flag, complete) // it fails only if there is no such flag
}
