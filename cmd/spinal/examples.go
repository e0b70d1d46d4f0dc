package main

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/words"
	"spinal/models/examples"
)

type examplesJSON struct {
	Files []string `json:"files"`
	limited
}

func (a *app) examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "examples DIR", Args: arguments,
		Short:   "Write the example models to a directory",
		Long:    "Write the examples that the manual uses to a directory. A file that is there with other content is left alone.",
		Example: "  spinal examples demo",
		RunE: a.within(func(_ context.Context, args []string) (status, error) {
			files, err := a.writeExamples(args[0])
			switch {
			case err != nil:
				return badInput, err
			case a.json:
				a.printJSON(examplesJSON{Files: files})
			default:
				a.printf("Wrote %s to %s. Try:\n  %s\n", words.Count(len(files), "file"), args[0], words.Command("spinal", "check",
					filepath.Join(args[0], "cruise.iofts"), filepath.Join(args[0], "cruise-latent.iofts"), "--tested", "cc"))
			}
			return holds, nil
		}, onlyLimit),
	}
}

// writeExamples writes nothing if it would have to change a file.
func (a *app) writeExamples(dir string) ([]string, error) {
	var paths []string
	contents := map[string][]byte{}
	err := fs.WalkDir(examples.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		if contents[path], err = examples.Files.ReadFile(name); err != nil {
			return err
		}
		if existing, err := os.ReadFile(path); err == nil && !bytes.Equal(existing, contents[path]) {
			return fmt.Errorf("will not write %s: it is there with other content", path)
		}
		paths = append(paths, path)
		return nil
	})
	for _, path := range paths {
		if err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o777)
		}
		if err == nil {
			err = a.save(path, contents[path])
		}
	}
	return paths, err
}
