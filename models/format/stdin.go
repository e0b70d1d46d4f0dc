package format

import (
	"path/filepath"

	"spinal/models"
	"spinal/models/internal/text"
)

const (
	// StdinPath is the path that stands for the Stdin of a [Reader] that has one.
	StdinPath = "-"
	// StdinName is what positions and models call that input. Having no folder, it makes the files that a model
	// names relative to the working directory.
	StdinName = "<stdin>"
)

func (r *Reader) isStdin(path string) bool { return r.Stdin != nil && path == StdinPath }

// Name returns what errors call the file at a path: [StdinName] for the standard input, and else the path.
func (r *Reader) Name(path string) string {
	if r.isStdin(path) {
		return StdinName
	}
	return path
}

func (r *Reader) loadStdin(keepsBytes func(*text.File) bool) (*text.File, error) {
	if r.stdinIsRead {
		at := models.Position{File: StdinName}
		return nil, at.Errorf("- is given twice, but the standard input can be read only once; put one in a file")
	}
	r.stdinIsRead = true
	return text.ReadUnless(StdinName, r.Stdin, keepsBytes)
}

// namedFeatureFile reads the feature model that a model's own text names, which is always a file.
func (r *Reader) namedFeatureFile(path string) (*models.FeatureModel, error) {
	if r.isStdin(path) {
		path = "." + string(filepath.Separator) + path
	}
	return r.featureFile(path)
}
