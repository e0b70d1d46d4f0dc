// Package engine analyses software product lines. It works on sets of products, without listing them.
// Package [spinal/models/format] reads the models that it takes.
//
// # Feature models
//
// [Prepare] encodes a feature model once. The methods of the resulting [FeatureModel] count its products,
// find and explain its mistakes, sample it, slice it, and compare it with another version. [Count],
// [Analyze], [AtomicSets] and [Explain] are short for a model that is asked only once.
//
// For a model that was read from a Kconfig tree, it also finds the selects that leave dependencies unmet.
//
// A model "shows" all its features, unless [FeatureModel.Only] or its DIMACS file names fewer. Products that
// agree on the shown features are then one selection.
//
// # Behaviour models
//
// [Lint], [Project], [NewTransitions], [Suite] and a [Stepper] look at one model. [Plan] chooses products and their
// tests, which package [spinal/engine/runner] runs against real programs. [Check] compares a model of the
// implementation with its specification, and says whether the spinal suite can be trusted. That model may be
// written, joined from single products by [Merge], or learned by package [spinal/engine/learner].
// A [Scope] narrows the products, and [ScopeOf] makes one from a configuration.
//
// A trace is old if the tested product has it too, and an action after it is new where another product
// differs from the tested one. A spine of a trace is a subsequence without cycles that leads the specification
// to the same states. The spinal suite tests each new action only after spines, which is enough if the
// implementation is [Orthogonal]. A network is a model with components and variables. The manual's
// docs/theory.md has the exact definitions.
//
// # Limits
//
// Every function stops soon after its context ends, and returns the context's cause. Counts keep to a
// quarter of the Go runtime's memory limit, or to 1 GiB if there is none.
package engine

import (
	"context"

	"spinal/engine/internal/halt"
)

// WithProgress returns a context under which long work calls report, from any goroutine, with what
// it is doing and roughly what share of that is done, or 0 if it cannot tell.
func WithProgress(ctx context.Context, report func(stage string, done float64)) context.Context {
	return halt.WithProgress(ctx, report)
}
