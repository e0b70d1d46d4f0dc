// Package measure takes the measurements of "spinal bench": of the engine on generated families, and of
// whole processes on the user's files.
package measure

import (
	"context"
	"time"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/results"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// A Setting is what measurements of either kind need.
type Setting struct {
	Reader *input.Reader
	// StepTimeout limits one measurement.
	StepTimeout time.Duration
	// CountTimeout limits the count of products in a row. Zero skips it.
	CountTimeout time.Duration
	// Memory limits each run of spinal.
	Memory limit.Size

	// ShowStage is told what is being measured.
	ShowStage func(stage string)
	// Add takes each row as soon as it is measured, with the title of its table.
	Add func(title string, row results.Row)
	// Save writes a file.
	Save func(path string, data []byte) error
}

// stage shows what is being measured, and returns a context under which the engine shows nothing else.
func (s Setting) stage(ctx context.Context, stage string) context.Context {
	s.ShowStage(stage)
	return engine.WithProgress(ctx, func(string, float64) {})
}

// count returns the number of products in decimal, or nil if there is not the time for it.
func (s Setting) count(ctx context.Context, m *models.FeatureModel) *string {
	if s.CountTimeout == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, s.CountTimeout)
	defer cancel()
	n, err := engine.Count(ctx, m)
	if err != nil {
		return nil
	}
	return new(n.String())
}

// freshReader returns a reader that shares no model with any other, so that none stays in memory.
func (s Setting) freshReader(constants map[string]int) *format.Reader {
	r := s.Reader
	return &format.Reader{Features: r.Features, Inputs: r.Inputs, Kconfig: r.Kconfig, Constants: constants, Warn: r.Warn}
}
