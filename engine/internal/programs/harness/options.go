package harness

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/BurntSushi/toml"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// Options are a harness as a Go program gives it: runner.HarnessOptions documents them. The protocol and the times
// are not here, since they need no checking and belong to the target.
type Options struct {
	Folder                     string
	Command, Build, Reset      []string
	Arguments                  []Arguments
	Connect                    string
	Newline                    string
	NoNewline                  bool
	Terminal                   bool
	Marks, Stderr, Exit, Hurry bool
	Files, Environment         map[string]string
	Inputs, Outputs            map[string]string
	Commands                   map[string][]string
	Requests                   map[string]Request
	ShowHeaders                []string
	Sleeps                     map[string]time.Duration
	ParallelBuilds             bool
	BuildTimeout               time.Duration
	Clients                    []string
	Ignore, Remember           []string
	Prompt                     string
}

// New is [Read] for options in place of a file. The harness shares no list or map with them.
func New(options Options, b *models.Behaviour) (_ *File, err error) {
	defer halt.Catch(&err)
	f := &File{
		Folder:         halt.Must(filepath.Abs(options.Folder)),
		Command:        optionalCommand("command", options.Command),
		Build:          optionalCommand("build", options.Build),
		Reset:          optionalCommand("reset", options.Reset),
		Newline:        options.Newline,
		NoNewline:      options.NoNewline,
		Terminal:       options.Terminal,
		ParallelBuilds: options.ParallelBuilds,
		BuildTimeout:   max(options.BuildTimeout, 0),
		Marks:          options.Marks,
		Stderr:         options.Stderr,
		Exit:           options.Exit,
		Hurry:          options.Hurry,
		Inputs:         map[string]Input{},
	}
	if options.Connect != "" {
		f.Connect = checkedAddress(option("connect"), options.Connect)
	}
	if options.Prompt != "" {
		f.setPrompt(option("prompt"), options.Prompt)
	}
	f.setIgnore(option("ignore"), options.Ignore)
	f.setShowHeaders(option("show_headers"), options.ShowHeaders)
	f.setClients(option("clients"), options.Clients)
	f.setRemember(option("remember"), options.Remember)
	for _, arguments := range options.Arguments {
		when := cmp.Or(arguments.When, models.Constant(true))
		f.addArguments(option("arguments", when.String()), b.Features, Arguments{when, slices.Clone(arguments.List)})
	}
	addEach("files", options.Files, f.addFile)
	addEach("environment", options.Environment, f.addVariable)
	addEach("outputs", options.Outputs, f.addOutput)
	f.groups = f.groupNames()
	addEach("inputs", options.Inputs, f.addText)
	addEach("inputs", options.Sleeps, f.addSleep)
	addEach("inputs", options.Commands, f.addCommand)
	addEach("inputs", options.Requests, f.addRequest)
	f.checkRemember(option("remember"))
	halt.Check(f.checkInputs(b))
	return f, nil
}

// addEach adds the entries of the option that stands for a table, in the order of their names.
func addEach[Value any](table string, entries map[string]Value, add func(origin, string, Value)) {
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		add(option(table, name), name, entries[name])
	}
}

// option returns the origin of an option, which messages call by its key in a file.
func option(key ...string) origin {
	return origin{toml.Key(key), func() models.Position { return models.Position{} }}
}

func optionalCommand(key string, command []string) []string {
	if len(command) == 0 {
		return nil
	}
	return checkedCommand(option(key), slices.Clone(command))
}
