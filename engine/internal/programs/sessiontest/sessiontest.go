// Package sessiontest has a source of sessions for tests, whose programs are functions in memory.
package sessiontest

import (
	"context"
	"sync/atomic"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// An Instance is a program that has just been started. It takes the name of an input, and returns those of its
// outputs. An error is a crash.
type Instance func(input string) (outputs []string, err error)

// A Source is a [session.Source] that answers at once, and never has to wait for silence.
type Source struct {
	// Start returns a fresh instance of a product.
	Start func(models.Product) Instance
	// Unclosed counts the programs and sessions that have yet to be closed.
	Unclosed atomic.Int64
}

// Hurried is false.
func (*Source) Hurried() bool { return false }

// Crosses is false.
func (*Source) Crosses() bool { return false }

// Carries is true of every action.
func (*Source) Carries(models.Action) bool { return true }

// IsBadExit is false of every output.
func (*Source) IsBadExit(models.Action) bool { return false }

// PreparesSideBySide is false.
func (*Source) PreparesSideBySide() bool { return false }

// Prepare never fails.
func (s *Source) Prepare(_ context.Context, product models.Product) (session.Program, error) {
	s.Unclosed.Add(1)
	return program{s, product}, nil
}

type program struct {
	source  *Source
	product models.Product
}

func (program) Jobs(wanted int) int { return max(wanted, 1) }

func (p program) NewSession() session.Session {
	p.source.Unclosed.Add(1)
	return &job{program: p}
}

func (p program) Close() { p.source.Unclosed.Add(-1) }

// A job is a session with one instance after another.
type job struct {
	program  program
	instance Instance
	// pending has the outputs that have not been observed yet.
	pending []string
}

func (j *job) Reset(session.Start) error {
	j.instance = j.program.source.Start(j.program.product)
	j.pending = nil
	return nil
}

func (j *job) Send(input models.Action) (models.Action, error) {
	if len(j.pending) > 0 {
		return j.nextOutput(), nil
	}
	outputs, err := j.instance(input.Name)
	if err != nil {
		return input, session.Faultf("the program crashed: %v", err)
	}
	j.pending = outputs
	return input, nil
}

func (j *job) Observe(session.Expectation) (models.Action, error) {
	if len(j.pending) == 0 {
		return models.Delta(), nil
	}
	return j.nextOutput(), nil
}

func (j *job) Leave(judge func(models.Action) error) error {
	for len(j.pending) > 0 {
		if err := judge(j.nextOutput()); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) nextOutput() models.Action {
	output := models.Action{Kind: models.Output, Name: j.pending[0]}
	j.pending = j.pending[1:]
	return output
}

func (*job) Transcript() *session.Transcript { return nil }

func (*job) Stop() string { return "" }

func (j *job) Close() { j.program.source.Unclosed.Add(-1) }
