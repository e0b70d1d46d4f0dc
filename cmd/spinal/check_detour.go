package main

import (
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/words"
)

// modelFlags ask about traces that no program has: those that mix products, or go on after an input that was not
// taken. Their witnesses cannot be replayed, so they are for a model, which may be a learned one.
var modelFlags = []string{"complete", "merged", "impl-where"}

// refuseModelFlags returns an error with the two commands that do what is asked of a program, if one cannot.
func (f *checkFlags) refuseModelFlags(command, spec string, products []string) error {
	flags := f.learning.flags
	refused := slices.IndexFunc(modelFlags, flags.Changed)
	if refused < 0 {
		return nil
	}
	const model = "learned.iofts"
	learn := []string{"spinal", "learn", spec, "-o", model}
	for _, product := range products {
		learn = append(learn, "--product", product)
	}
	if !flags.Changed("impl-where") { // else other products are needed too
		learn = append(learn, given(flags, "where")...)
	}
	learn = slices.Concat(learn,
		given(flags, "tested", "extra-states", "from", "walk", "seed", "traces", "jobs"),
		f.learning.repeat())
	check := slices.Concat([]string{"spinal", command, spec, model},
		f.in.ReadingFlags(),
		given(flags, "where", "tested", "plan"),
		given(flags, modelFlags...),
		given(flags, "output", "html", "junit", "json"))
	const message = "--%s is only for checking a model, since its witnesses cannot be replayed on a program.\n" +
		"These two commands do the same:\n  %s\n  %s"
	return fmt.Errorf(message, modelFlags[refused], words.Command(learn...), words.Command(check...))
}

// given spells those of some flags that the command line has.
func given(flags *pflag.FlagSet, names ...string) (spelt []string) {
	for _, name := range names {
		if !flags.Changed(name) {
			continue
		}
		value := flags.Lookup(name).Value
		switch several, isList := value.(pflag.SliceValue); {
		case isList:
			for _, each := range several.GetSlice() {
				spelt = append(spelt, "--"+name, each)
			}
		case value.Type() != "bool":
			spelt = append(spelt, "--"+name, value.String())
		case value.String() == "true":
			spelt = append(spelt, "--"+name)
		}
	}
	return spelt
}
