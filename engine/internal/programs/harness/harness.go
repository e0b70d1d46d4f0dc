// Package harness reads harnesses, from files or from options. They say how a product becomes a running program,
// and how actions become text. It starts nothing: package launch does that.
package harness

import (
	"cmp"
	"regexp"
	"time"

	"spinal/models"
)

// A File is a harness as it is written. The zero value sends each input as its name, and takes each
// line as the output of that name.
type File struct {
	// Folder is where the commands run. It is absolute.
	Folder string

	Command, Build, Reset []string
	Arguments             []Arguments
	Connect               string
	// ParallelBuilds says that several products may be built at once. BuildTimeout is 0 if a build has no limit.
	ParallelBuilds bool
	BuildTimeout   time.Duration
	// Clients has a name for each connection, or is empty if there is one.
	Clients []Client
	// Files are written to {dir} before each start, and Environment is added to that of each command.
	Files, Environment []NamedText

	Protocol Protocol
	// Quiescence and Startup are 0, and Newline is empty, if the file does not give them.
	Quiescence, Startup time.Duration
	Newline             string
	// NoNewline says that inputs are sent as they are.
	NoNewline bool

	Marks, Exit, Hurry, Terminal bool
	// Stderr is true by default on a terminal.
	Stderr bool

	Inputs  map[string]Input
	Outputs []Output
	// ShowHeaders names the headers of a response that are lines too.
	ShowHeaders []string
	// Remember has a placeholder for each group of the outputs' patterns whose text is kept for later inputs.
	Remember []Placeholder
	// Ignore matches whole lines, and Prompt, unless it is nil, the start of a text.
	Ignore []*regexp.Regexp
	Prompt *regexp.Regexp

	// groups has the names of those of the outputs, for messages about inputs, which may be read first.
	groups []string
	// positions has those of the keys of a file that are no tables.
	positions map[string]models.Position
}

// Arguments are added to the command of the products that satisfy a formula.
type Arguments struct {
	When *models.Formula
	List []string
}

// LineEnd returns what ends each input.
func (f *File) LineEnd() string {
	if f.NoNewline {
		return ""
	}
	return cmp.Or(f.Newline, "\n")
}
