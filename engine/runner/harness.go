package runner

import (
	"time"

	"spinal/engine/internal/programs/harness"
	targets "spinal/engine/internal/session"
	"spinal/models"
)

// HarnessOptions are the keys of a harness file that a [Target] has no field for. Placeholders such as {port} and {1}
// work as they do in a file, and patterns are those of package regexp. Each option may be left out.
type HarnessOptions struct {
	// Folder is where the commands run, by default the current one.
	Folder string
	// Build runs once for each product, and Reset before each test.
	Build, Reset []string
	// ParallelBuilds has [RunAll] build as many products at once as it has jobs. Otherwise they take turns.
	ParallelBuilds bool
	// BuildTimeout, unless it is 0, is how long a build may take before its product is broken.
	BuildTimeout time.Duration
	// Arguments are added to the command in this order.
	Arguments []Arguments
	// Files has the text for a name in {dir}, which is written before each start. In a text, {arguments} gives one to
	// a line; commands then get them only through such an element.
	Files map[string]string
	// Environment has variables for the commands.
	Environment map[string]string

	// Inputs has the text to send for an action, which by default is its name.
	Inputs map[string]string
	// Commands has the inputs of [Exec], which run in {dir}. They may have the element {arguments}.
	Commands map[string][]string
	// Requests has the inputs of [HTTP], and ShowHeaders names the headers of a response that are outputs.
	Requests    map[string]Request
	ShowHeaders []string
	// Sleeps has the inputs that only let time pass.
	Sleeps map[string]time.Duration
	// Newline ends each input. By default it is "\n", and with NoNewline nothing.
	Newline   string
	NoNewline bool
	// Outputs has, for an action, the pattern of the whole lines that stand for it. The groups are its arguments.
	Outputs map[string]string
	// Remember names groups of those patterns that are no arguments. Each one's text is kept until the test ends, as
	// {name} in later inputs. Results show the name in place of the text.
	Remember []string
	// Ignore has patterns of whole lines that are no outputs.
	Ignore []string
	// Prompt is a pattern for what the program prints when it waits for input, which then stands for silence.
	Prompt string

	// Clients names several connections to the Address. The first argument of an input says whose it is, and each output
	// gets its client as its first argument. Outputs of different clients count in any order that the model allows.
	Clients []string

	// Hurry assumes silence where the specification allows nothing else.
	Hurry bool
	// Stderr counts standard error as output too.
	Stderr bool
	// Terminal gives the program a pseudo-terminal without echo, and drops escape sequences. Standard error goes there
	// too, unless StderrApart is set. On Windows it is an error.
	Terminal, StderrApart bool
	// Exit makes the end of the process the output exit(STATUS), and that of the connection the output closed.
	Exit bool
	// Marks keeps ? and ! in TorX events.
	Marks bool
}

// Arguments are added to the command of some products.
type Arguments struct {
	// When says which products. Nil means all.
	When *models.Formula
	List []string
}

// A Request is an input of [HTTP]. What a placeholder puts into its path, a header or a JSON string stays text there.
type Request struct {
	// By default they are GET and "/".
	Method, Path string
	// Headers has Content-Type: application/json by default if the body is a JSON object or array.
	Headers map[string]string
	Body    string
}

// WithHarness returns the target that [ReadHarness] would, for a file with the fields of t and the options. Any
// harness that t has is replaced. An error names an option by its key in a file.
func (t Target) WithHarness(b *models.Behaviour, options HarnessOptions) (Target, error) {
	var arguments []harness.Arguments
	for _, a := range options.Arguments {
		arguments = append(arguments, harness.Arguments(a))
	}
	requests := map[string]harness.Request{}
	for name, r := range options.Requests {
		requests[name] = harness.Request(r)
	}
	file, err := harness.New(harness.Options{
		Folder:         options.Folder,
		Command:        t.Command,
		Build:          options.Build,
		Reset:          options.Reset,
		Arguments:      arguments,
		Connect:        t.Address,
		Newline:        options.Newline,
		NoNewline:      options.NoNewline,
		Commands:       options.Commands,
		Requests:       requests,
		ShowHeaders:    options.ShowHeaders,
		Clients:        options.Clients,
		ParallelBuilds: options.ParallelBuilds,
		BuildTimeout:   options.BuildTimeout,
		Sleeps:         options.Sleeps,
		Marks:          options.Marks,
		Stderr:         options.Stderr || options.Terminal && !options.StderrApart,
		Terminal:       options.Terminal,
		Exit:           options.Exit,
		Hurry:          options.Hurry,
		Files:          options.Files,
		Environment:    options.Environment,
		Inputs:         options.Inputs,
		Outputs:        options.Outputs,
		Remember:       options.Remember,
		Ignore:         options.Ignore,
		Prompt:         options.Prompt,
	}, b)
	if err != nil {
		return Target{}, err
	}
	t.Harness = targets.NewHarness(file)
	return t, nil
}
