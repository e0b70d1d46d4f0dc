package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/save"
	"spinal/models/diagram"
	"spinal/models/format"
)

// A pictureFlag is the path that a command is to draw its answer to, if any.
type pictureFlag struct {
	app  *app
	path string
}

func (a *app) pictureFlag(command *cobra.Command, what string) *pictureFlag {
	p := &pictureFlag{app: a}
	command.Flags().StringVarP(&p.path, "output", "o", "", "draw "+what+" to `FILE`: .dot, .mmd or .svg")
	// It is better to hear of a bad name before the work than after it.
	command.PreRunE = func(*cobra.Command, []string) error {
		if p.path == "" {
			return nil
		}
		if err := picture.Check(p.path); err != nil {
			return err
		}
		return save.Check(p.path, nil)
	}
	return p
}

// draw writes the picture, if one was asked for. It is made for a file in the given directory.
func (p *pictureFlag) draw(ctx context.Context, paint func(dir string) *diagram.Graph) error {
	if p.path == "" {
		return nil
	}
	data, err := picture.Render(ctx, paint(filepath.Dir(p.path)), p.path)
	if err != nil {
		return err
	}
	return p.app.save(p.path, data)
}

func (a *app) save(path string, data []byte) error {
	a.writing.Lock()
	defer a.writing.Unlock()
	return save.File(path, data, a.reader.Files())
}

func (a *app) writer(path string) format.Writer {
	return format.Writer{Dir: filepath.Dir(path), Warn: a.warn}
}
