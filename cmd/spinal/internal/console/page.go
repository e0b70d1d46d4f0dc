package console

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
)

// A pageFile is what --html asks for. Its path is empty if there is to be no page.
type pageFile struct {
	path string
	// inputs returns the files that the job has read so far.
	inputs func() []string
}

// AddPageFlag adds --html to a command whose reports are [report.Paged]. The page shows what the words say,
// and is never written over one of the inputs.
func (c *Console) AddPageFlag(command *cobra.Command, what string, inputs func() []string) {
	command.Flags().Func("html", "write a page with "+what+" to `FILE`", func(path string) error {
		if path == "" || path == "-" {
			return errors.New("expected the name of a file")
		}
		c.page = pageFile{path, inputs}
		return nil
	})
}

// outputFlags are the other flags that name a file to write.
var outputFlags = []string{"output", "junit"}

// checkPageFlag finds, before the work starts, what the command line has against writing the page.
func (c *Console) checkPageFlag(command *cobra.Command, args []string) error {
	if c.page.path == "" {
		return nil
	}
	for _, name := range outputFlags {
		other := command.Flags().Lookup(name)
		if other != nil && filepath.Clean(other.Value.String()) == filepath.Clean(c.page.path) {
			return fmt.Errorf("--html and --%s name the same file", name)
		}
	}
	return save.Check(c.page.path, args)
}

// WantsPage reports whether --html was given.
func (c *Console) WantsPage() bool { return c.page.path != "" }

// CheckPage returns an error if the page would replace a file that has been read. A job calls it before long work.
func (c *Console) CheckPage() error {
	if c.page.path == "" {
		return nil
	}
	return save.Check(c.page.path, c.page.inputs())
}

// A saver writes a file, but not over one of the inputs.
type saver func(path string, data []byte, inputs []string) error

// savePage writes the page of a report, if one was asked for.
func (c *Console) savePage(ctx context.Context, printer report.Printer, r report.Report, write saver) error {
	paged, ok := r.(report.Paged)
	if c.page.path == "" || !ok {
		return nil
	}
	data, err := c.render(printer.Page(ctx, paged))
	if err != nil {
		return err
	}
	return write(c.page.path, data, c.page.inputs())
}

// saveUnanswered writes a page that says why there is no report, so that no earlier page stands for this run.
// The job may have stopped before it had read all its inputs, so nothing but a page is replaced.
func (c *Console) saveUnanswered(command *cobra.Command, why string) error {
	if c.page.path == "" {
		return nil
	}
	if holdsOtherThanPage(c.page.path) {
		return fmt.Errorf("will not write %s: it is not a page, and may be an input of this command", c.page.path)
	}
	return c.saveWithoutAnswer(command, webpage.Mark{Tone: webpage.Unsure, Word: "undecided"}, why)
}

// withdrawPage replaces an earlier page by one that tells of a mistake in the input. It makes no new file.
func (c *Console) withdrawPage(command *cobra.Command, mistake error) error {
	info, err := os.Stat(c.page.path)
	stands := err == nil && info.Mode().IsRegular() && !holdsOtherThanPage(c.page.path)
	if !stands {
		return nil
	}
	return c.saveWithoutAnswer(command, webpage.Mark{Tone: webpage.Bad, Word: "error"}, words.Printable(mistake.Error()))
}

func (c *Console) saveWithoutAnswer(command *cobra.Command, mark webpage.Mark, why string) error {
	data, err := c.render(webpage.Page{
		Title:   command.Name(),
		Verdict: "There is no answer.",
		Mark:    mark,
		Notes:   []webpage.Paragraph{{Lines: why}},
		Body:    webpage.Unanswered{},
	})
	if err != nil {
		return err
	}
	return save.File(c.page.path, data, nil) // the job saves nothing more, and its lock may be taken for good
}

func (c *Console) render(page webpage.Page) ([]byte, error) {
	page.Command = words.Printable(words.Command(append([]string{"spinal"}, c.args...)...))
	return webpage.Render(page)
}

// holdsOtherThanPage reports whether path is a file that has some content, and is not known to be HTML.
func holdsOtherThanPage(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	start := make([]byte, len(webpage.Doctype))
	_, err = io.ReadFull(file, start)
	return err != nil || !bytes.EqualFold(start, []byte(webpage.Doctype))
}
