package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/models"
	"spinal/models/diagram"
	"spinal/models/format"
)

// outputFiles writes the files of a command, but none over a file that the command has read.
type outputFiles struct {
	console *console.Console
	reader  *input.Reader
}

func (o outputFiles) save(path string, data []byte) error {
	return o.console.Save(path, data, o.reader.Files())
}

// writer returns the writer for a model that goes to path.
func (o outputFiles) writer(path string) format.Writer {
	return format.Writer{Dir: filepath.Dir(path), Warn: o.console.Warn}
}

// A drawing is the picture that -o asks for. Its path is empty if there is to be none.
type drawing struct {
	files outputFiles
	path  string
}

// addDrawing adds the flag -o, whose format is checked before the work starts.
func addDrawing(command *cobra.Command, files outputFiles, what string) *drawing {
	d := &drawing{files: files}
	command.Flags().StringVarP(&d.path, "output", "o", "", "draw "+what+" to `FILE`: .dot, .mmd or .svg")
	command.PreRunE = func(*cobra.Command, []string) error { return d.check() }
	return d
}

func (d *drawing) check() error {
	if d.path == "" {
		return nil
	}
	return picture.Check(d.path)
}

// draw writes the picture, if one was asked for. Paint makes it for a file in the given directory.
func (d *drawing) draw(ctx context.Context, paint func(dir string) *diagram.Graph) error {
	if d.path == "" {
		return nil
	}
	data, err := picture.Render(ctx, paint(filepath.Dir(d.path)), d.path)
	if err != nil {
		return err
	}
	return d.files.save(d.path, data)
}

// configurationFile returns a whole product as the tools of its model read it: a .config, or else for FeatureIDE.
func configurationFile(m *models.FeatureModel, c models.Configuration) ([]byte, error) {
	var writer format.Writer
	if m.Kconfig != nil {
		return writer.DotConfig(m, c)
	}
	return writer.Configuration(m, c.Selected), nil
}

func configurationExtension(m *models.FeatureModel) string {
	if m.Kconfig != nil {
		return ".config"
	}
	return ".xml"
}
