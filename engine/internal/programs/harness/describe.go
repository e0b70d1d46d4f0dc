package harness

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"spinal/models"
)

// A record tells whether a harness has changed by digests of the texts here. None has a path or a line number, so they
// are the same on every machine.

// StartedWith returns what the harness adds to the command of the product that has the given features.
func (f *File) StartedWith(has func(models.FeatureName) bool) string {
	return fmt.Sprintf("%q %q %q %q %q %t", f.ArgumentsFor(has), f.Build, f.Reset, f.Files, f.Environment, f.Terminal)
}

// SpokenTo returns the keys that decide how all lines are sent and read.
func (f *File) SpokenTo() string {
	return fmt.Sprintf("%q %q %q %q %q ", f.LineEnd(), f.Clients, f.Remember, f.ShowHeaders, f.Ignore) +
		fmt.Sprintln(f.Prompt, f.Marks, f.Stderr, f.Exit)
}

// Meaning returns what is sent for an input, or taken for an output. It is empty if that is just its name.
func (f *File) Meaning(action models.Action) string {
	if entry, mapped := f.entryFor(action); mapped && action.Kind == models.Input {
		return entry.describe()
	}
	base, _ := SplitName(action.Name)
	var patterns []string
	for _, o := range f.Outputs {
		if action.Kind == models.Output && (o.Name == action.Name || o.Name == base) {
			patterns = append(patterns, o.Pattern.String())
		}
	}
	return strings.Join(patterns, "\n")
}

func (in Input) describe() string {
	if r := in.Request; r != nil {
		return fmt.Sprintf("%q %q %q %q", r.Method, r.Path, r.Headers, r.Body)
	}
	return fmt.Sprintf("%q %q %s", in.Text, in.Command, in.Sleep)
}

// Describe returns all that the harness says of the program, other than its address and times.
func (f *File) Describe() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%q %q %q %q %q\n", f.Command, f.Build, f.Reset, f.Files, f.Environment)
	fmt.Fprintf(&text, "%q %q %q %q %q\n", f.LineEnd(), f.Clients, f.Remember, f.ShowHeaders, f.Ignore)
	fmt.Fprintln(&text, f.Protocol, f.Prompt, f.Marks, f.Stderr, f.Exit, f.Hurry, f.Terminal)
	for _, arguments := range f.Arguments {
		fmt.Fprintf(&text, "%s %q\n", arguments.When, arguments.List)
	}
	for _, name := range slices.Sorted(maps.Keys(f.Inputs)) {
		fmt.Fprintf(&text, "%q %s\n", name, f.Inputs[name].describe())
	}
	for _, o := range f.Outputs {
		fmt.Fprintf(&text, "%q %q\n", o.Name, o.Pattern)
	}
	return text.String()
}
