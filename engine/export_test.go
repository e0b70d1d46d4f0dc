package engine

import "spinal/engine/internal/behaviour/decide"

// Tuned returns the options with another tuning than the default.
func (o CheckOptions) Tuned(tuning decide.Tuning) CheckOptions {
	o.tuning = &tuning
	return o
}
