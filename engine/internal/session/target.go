// Package session makes a source of sessions from a runner.Target, for both the runner and the learner.
//
// It lies outside the wings because runner.Harness is an alias of its [Harness], and apidiff holds an alias to the
// import path of its type. Import it as targets, to tell it from programs/session.
package session

import (
	"context"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/launch"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A Harness is what a harness says beyond the other fields of a target. Library users see this
// type, so it has no exported fields or methods.
type Harness struct{ file *harness.File }

// NewHarness wraps a harness for library users.
func NewHarness(file *harness.File) *Harness { return &Harness{file} }

// FileOf returns what a harness says, which is nothing if it is nil.
func FileOf(h *Harness) *harness.File {
	if h == nil || h.file == nil {
		return &harness.File{}
	}
	return h.file
}

// A target is the underlying type of runner.Target, which this package cannot import. P is runner.Protocol, and S
// runner.Source.
type target[P ~uint8, S any] = struct {
	Command    []string
	Address    string
	Protocol   P
	Quiescence time.Duration
	Startup    time.Duration
	Harness    *Harness
	Source     S
}

// A starter is runner.Source, if I is runner.Session.
type starter[I protocol.Instance] interface {
	Start(context.Context, models.Product) (I, error)
}

// Source returns the source of sessions for the products of b. It is an error if the target names no program.
func Source[P ~uint8, I protocol.Instance, S starter[I]](t target[P, S], b *models.Behaviour) (session.Source, error) {
	launched := launch.Target{
		Command:    t.Command,
		Address:    t.Address,
		Protocol:   harness.Protocol(t.Protocol),
		Quiescence: t.Quiescence,
		Startup:    t.Startup,
	}
	if t.Harness != nil {
		launched.Harness = FileOf(t.Harness)
	}
	if starter[I](t.Source) != nil {
		launched.NewInstance = func(ctx context.Context, product models.Product) (protocol.Instance, error) {
			return t.Source.Start(ctx, product)
		}
	}
	return launch.NewSource(launched, b)
}
