// Package console is a command's contact with the outside: it runs the command's job within the limits,
// prints the report, the warnings and the errors, and settles the exit status.
package console

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/progress"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/words"
	"spinal/models"
)

const defaultCountTimeout = 10 * time.Second

// Options are the flags that every command has.
type Options struct {
	JSON         bool
	Timeout      time.Duration
	CountTimeout time.Duration
	Memory       limit.Size
}

// AddFlags makes flags of the options.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&o.JSON, "json", false, "print one JSON object instead of text")
	flags.DurationVar(&o.Timeout, "timeout", 0, "time limit for the whole command, such as 30s (default none)")
	flags.Var(&o.Memory, "memory", "memory limit, such as 500M (default 4G, or 3/4 of a smaller machine)")
	flags.DurationVar(&o.CountTimeout, "count-timeout", defaultCountTimeout,
		"time limit for the counts that accompany an answer; 0 skips them")
}

// A Console runs one command.
type Console struct {
	Options Options

	stdout, stderr outlet
	// messages is standard error, around the progress line if there is one.
	messages io.Writer
	answer   answer
	// outputChecks has the commands whose -o is not simply a file.
	outputChecks map[*cobra.Command]func() error
	// args is the command line, without the program's name.
	args []string

	// command and watch are nil until the arguments and flags have been understood.
	command *cobra.Command
	watch   *limit.Watch
	// inputs has the files that the command line says to read.
	inputs      []string
	resultFiles []resultFile
	// progress is nil unless a job is running and standard error is a terminal.
	progress *progress.Line
	status   report.Status
}

// New returns a console on the given standard output and standard error.
func New(stdout, stderr io.Writer) *Console {
	c := &Console{
		stdout:       outlet{to: stdout},
		stderr:       outlet{to: stderr},
		outputChecks: map[*cobra.Command]func() error{},
	}
	c.messages = &c.stderr
	c.answer.buffer = newBuffer(&c.stdout)
	return c
}

// Execute runs the command that the arguments name, prints its error if any, and returns the exit status.
// A job that has overrun a limit may still be running then, so the program has to end.
func (c *Console) Execute(root *cobra.Command, args []string) report.Status {
	c.args = args
	root.SetArgs(args)
	command, err := root.ExecuteC()
	started := c.command != nil
	if started {
		defer c.watch.Stop()
	}
	if err == nil {
		return c.status
	}
	if !started {
		c.resultFiles = resultFilesIn(args)
	}
	err = errors.Join(err, c.withdraw(noAnswer{command.Name(), mistaken, words.Printable(err.Error())}))
	message := strings.TrimSpace(words.Printable(err.Error()))
	if placed, ok := errors.AsType[*models.Error](err); !ok || placed.Position.File == "" {
		message = "spinal: " + message
	}
	fmt.Fprintln(c.messages, message)
	if !started {
		fmt.Fprintf(c.messages, "Run '%s --help' for usage.\n", command.CommandPath())
	}
	return report.BadInput
}

// Warn prints a warning on standard error.
func (c *Console) Warn(w *models.Error) {
	fmt.Fprintln(c.messages, words.Printable(w.Position.String()+": warning: "+w.Message))
}

// ShowStage shows on a terminal what the job is doing.
func (c *Console) ShowStage(stage string) {
	if c.progress != nil {
		c.progress.Report(stage, 0)
	}
}

// Save writes a file whole or not at all, even at a limit, and never over one of the inputs.
func (c *Console) Save(path string, data []byte, inputs []string) error {
	return save.File(path, data, inputs)
}

// Printer returns the printer for a job that shows parts of its report before it returns.
func (c *Console) Printer() report.Printer { return c.printerTo(&c.answer) }

// Announce prints the verdicts of a job that goes on. They are its answer if a limit leaves it no time for a better
// one, so the job must not change the report afterwards. It announces at most one.
func (c *Console) Announce(r report.Early) {
	var text draft
	c.printerTo(&text).PrintEarly(r)
	c.answer.announce(r, text.Bytes())
}

// CommandLine returns the command as it was given, in a form to which flags can be added.
// That is for a command without arguments after "--".
func (c *Console) CommandLine() []string {
	args := c.args
	if last := len(args) - 1; last >= 0 && args[last] == "--" {
		args = args[:last]
	}
	return append([]string{"spinal"}, args...)
}

func (c *Console) printerTo(out report.Output) report.Printer {
	return report.Printer{
		Out:          out,
		JSON:         c.Options.JSON,
		Indent:       isTerminal(c.stdout.to),
		CountTimeout: c.Options.CountTimeout,
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// columnsOf returns the width of a terminal, or the usual one if it does not tell.
func columnsOf(terminal io.Writer) int {
	const usual = 80
	if file, ok := terminal.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return usual
}
