package console

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
)

// A pageFlag is the value of --html. Its path is empty if there is to be no page.
type pageFlag struct {
	path string
	// inputs returns the files that the job has read so far.
	inputs func() []string
}

func (p *pageFlag) Set(path string) error {
	if path == "" || path == "-" {
		return errors.New("expected the name of a file")
	}
	p.path = path
	return nil
}

func (p *pageFlag) String() string { return p.path }
func (*pageFlag) Type() string     { return "file" }

// AddPageFlag adds --html to a command whose reports are [report.Paged]. The page shows what the words say,
// and is never written over one of the inputs.
func (c *Console) AddPageFlag(command *cobra.Command, what string, inputs func() []string) {
	command.Flags().Var(&pageFlag{inputs: inputs}, "html", "write a page with "+what+" to `FILE`")
}

// page returns the --html of the command that is running.
func (c *Console) page() *pageFlag {
	if flag := c.command.Flags().Lookup("html"); flag != nil {
		return flag.Value.(*pageFlag)
	}
	return &pageFlag{}
}

// WantsPage reports whether --html was given.
func (c *Console) WantsPage() bool { return c.page().path != "" }

// A saver writes a file, but not over one of the inputs.
type saver func(path string, data []byte, inputs []string) error

// saveUnlessSpecial is the saver for after the job. Nothing would end the wait for a pipe that nobody reads.
func saveUnlessSpecial(path string, data []byte, inputs []string) error {
	if isSpecial(path) {
		return nil
	}
	return save.File(path, data, inputs)
}

// savePage writes the page of a report, if one was asked for.
func (c *Console) savePage(ctx context.Context, printer report.Printer, r report.Report, write saver) error {
	paged, ok := r.(report.Paged)
	if !c.WantsPage() || !ok {
		return nil
	}
	data, err := c.render(printer.Page(ctx, paged))
	if err != nil {
		return err
	}
	return write(c.page().path, data, c.page().inputs())
}

func (c *Console) render(page webpage.Page) ([]byte, error) {
	page.Command = words.Printable(words.Command(append([]string{"spinal"}, c.args...)...))
	return webpage.Render(page)
}
