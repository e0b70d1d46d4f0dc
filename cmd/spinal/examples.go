package main

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/models/examples"
)

func examplesCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "examples DIR",
		Args:  asInUsage,
		Short: "Write the example models to a directory",
		Long: "Write the examples that the manual uses to a directory. " +
			"A file that is there with other content is left alone.",
		Example: "  spinal examples demo",
	}
	command.RunE = c.Run(report.Examples{}, func(_ context.Context, args []string) (report.Report, error) {
		written := report.Examples{Dir: args[0]}
		files, err := examplesFor(written.Dir)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if err := file.save(); err != nil {
				return nil, err
			}
			written.Files = append(written.Files, file.path)
		}
		return written, nil
	})
	return command
}

type exampleFile struct {
	path    string
	content []byte
	// isThere says that the file has that content already.
	isThere bool
}

func (f exampleFile) save() error {
	if f.isThere {
		return nil
	}
	if err := save.MakeFolder(filepath.Dir(f.path)); err != nil {
		return err
	}
	return save.File(f.path, f.content, nil)
}

// examplesFor returns the files to write in dir, or an error if one of them would change a file or cannot be written.
func examplesFor(dir string) ([]exampleFile, error) {
	var files []exampleFile
	err := fs.WalkDir(examples.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := examples.Files.ReadFile(name)
		if err != nil {
			return err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		existing, err := os.ReadFile(path)
		isThere := err == nil
		if isThere && !bytes.Equal(existing, content) {
			return fmt.Errorf("will not write %s: it is there with other content", path)
		}
		files = append(files, exampleFile{path, content, isThere})
		if isThere {
			return nil
		}
		return save.CheckAdding(filepath.Dir(path), regexp.MustCompile("^"+regexp.QuoteMeta(entry.Name())+"$"), nil)
	})
	return files, err
}
