// Package picture draws the answers of the commands.
package picture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/models/diagram"
	"spinal/models/format"
)

// IsSVG reports whether path asks for an SVG file.
func IsSVG(path string) bool { return strings.EqualFold(filepath.Ext(path), ".svg") }

// Check returns an error unless a picture can be made for path.
func Check(path string) error {
	if kind := format.ByName(path); kind == format.DOT || kind == format.Mermaid {
		return nil
	}
	if !IsSVG(path) {
		return fmt.Errorf("cannot draw %s: expected a name that ends in .dot, .mmd or .svg", path)
	}
	if _, err := exec.LookPath("dot"); err != nil {
		return errors.New("an .svg is drawn by Graphviz's dot, which is not on the PATH; install Graphviz, or ask for .dot or .mmd")
	}
	return nil
}

// Render returns the picture in the format that path asks for.
func Render(ctx context.Context, g *diagram.Graph, path string) ([]byte, error) {
	if err := Check(path); err != nil {
		return nil, err
	}
	if format.ByName(path) == format.Mermaid {
		return g.Mermaid(), nil
	}
	if !IsSVG(path) {
		return g.DOT(), nil
	}
	var complaint bytes.Buffer
	dot := exec.CommandContext(ctx, "dot", "-Tsvg")
	dot.Stdin, dot.Stderr = bytes.NewReader(g.DOT()), &complaint
	svg, err := dot.Output()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		const width = 500
		return nil, fmt.Errorf("dot could not draw %s: %w: %s", path, err, words.Cut(strings.TrimSpace(complaint.String()), width))
	}
	return svg, nil
}
