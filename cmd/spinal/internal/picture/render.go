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

	"spinal/cmd/spinal/internal/child"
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
		return errors.New("an .svg is drawn by Graphviz's dot, which is not on the PATH; " +
			"install Graphviz, or ask for .dot or .mmd")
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
	return drawSVG(ctx, g, path)
}

// drawSVG has Graphviz lay the picture out. The path is only for the error.
func drawSVG(ctx context.Context, g *diagram.Graph, path string) ([]byte, error) {
	const maxMessage = 500 // dot may quote a whole label
	var svg, stderr bytes.Buffer
	dot := exec.CommandContext(ctx, "dot", "-Tsvg")
	dot.Stdin = bytes.NewReader(g.DOT())
	dot.Stdout = &svg
	dot.Stderr = &stderr
	err := child.Run(dot)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		message := words.Cut(strings.TrimSpace(stderr.String()), maxMessage)
		return nil, fmt.Errorf("dot could not draw %s: %w: %s", path, err, message)
	}
	return svg.Bytes(), nil
}
