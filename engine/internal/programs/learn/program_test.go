package learn

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/merge"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A reaction is what a program does with an input.
type reaction struct {
	outputs []string
	to      int
}

// A program is a complete Mealy machine in memory. It starts in state 0.
type program struct {
	greeting  []string
	inputs    []string
	reactions []map[string]reaction
}

func input(name string) models.Action  { return models.Action{Kind: models.Input, Name: name} }
func output(name string) models.Action { return models.Action{Kind: models.Output, Name: name} }

func names(prefix string, count int) []string {
	var all []string
	for i := range count {
		all = append(all, fmt.Sprint(prefix, i))
	}
	return all
}

// randomProgram returns one whose answers are drawn from the given ones.
func randomProgram(rng *rand.Rand, states, inputs int, answers [][]string) *program {
	p := &program{inputs: names("i", inputs)}
	for range states {
		reactions := map[string]reaction{}
		for _, name := range p.inputs {
			reactions[name] = reaction{answers[rng.IntN(len(answers))], rng.IntN(states)}
		}
		p.reactions = append(p.reactions, reactions)
	}
	return p
}

// model returns the program as a model. Each state is named after its number.
func (p *program) model() *models.Behaviour {
	var b models.BehaviourBuilder
	answering := func(name string, r reaction) models.StateID {
		at := b.State(models.StateName(fmt.Sprint(r.to)))
		for i := len(r.outputs) - 1; i >= 0; i-- {
			from := b.State(models.StateName(fmt.Sprint(name, " ", i)))
			b.Add(models.Transition{From: from, To: at, Action: output(r.outputs[i])})
			at = from
		}
		return at
	}
	initial := answering("greeting", reaction{outputs: p.greeting})
	for s, reactions := range p.reactions {
		for _, name := range p.inputs {
			to := answering(fmt.Sprint(s, " ", name), reactions[name])
			b.Add(models.Transition{From: b.State(models.StateName(fmt.Sprint(s))), To: to, Action: input(name)})
		}
	}
	return halt.Must(b.Build(initial, nil))
}

// Model returns the machine as a model without guards.
func (m *Machine) Model() *models.Behaviour {
	return merge.JoinMachines(&models.FeatureModel{}, []merge.MachinePart{{Machine: m.Rows()}})
}

// anything returns a specification that allows every answer of one output.
func anything(inputs, outputs []string) *models.Behaviour {
	var b models.BehaviourBuilder
	idle := b.State("idle")
	busy := b.State("busy")
	for _, name := range inputs {
		b.Add(models.Transition{From: idle, To: busy, Action: input(name)})
	}
	for _, name := range outputs {
		b.Add(models.Transition{From: busy, To: idle, Action: output(name)})
	}
	return halt.Must(b.Build(idle, nil))
}

// A memorySession acts a program out. If it is hurried, no output has ever arrived when it does not wait.
type memorySession struct {
	*program
	hurried, patient bool
	state            int
	pending          []string
	// trace is what has happened since the reset, if there is a check, which is given it after each input.
	trace models.Trace
	check func(models.Trace)
}

func (s *memorySession) Reset(start session.Start) error {
	s.state = 0
	s.patient = start.Patient
	s.pending = append(s.pending[:0], s.greeting...)
	s.trace = s.trace[:0]
	return nil
}

func (s *memorySession) Send(action models.Action) (models.Action, error) {
	r := s.reactions[s.state][action.Name]
	s.state = r.to
	s.pending = append(s.pending, r.outputs...)
	if s.check != nil {
		s.trace = append(s.trace, action)
		s.check(s.trace)
	}
	return action, nil
}

func (s *memorySession) Observe(expected session.Expectation) (models.Action, error) {
	if len(s.pending) == 0 || s.hurried && !s.patient && expected == session.OnlySilence {
		return models.Delta(), nil
	}
	seen := output(s.pending[0])
	s.pending = append(s.pending[:0], s.pending[1:]...)
	if s.check != nil {
		s.trace = append(s.trace, seen)
	}
	return seen, nil
}

func (*memorySession) Transcript() *session.Transcript { return nil }

func (s *memorySession) Leave(judge func(models.Action) error) error {
	if len(s.pending) > 0 {
		return judge(output(s.pending[0]))
	}
	return nil
}

func (*memorySession) Stop() string { return "" }
func (*memorySession) Close()       {}

func specOf(v *Vocabulary, b *models.Behaviour, product ...models.FeatureName) *Spec {
	l := load.New(context.Background(), b)
	return NewSpec(v, l.System(l.Space(l.Model), b).Of(l.Product(product, "")), &sync.Mutex{})
}

func newLearner(spec *Spec, options Options, sessions ...session.Session) *Learner {
	options.Cost = &Cost{}
	options.Internal = errors.New("internal error")
	l := New(context.Background(), spec, options)
	l.Use(sessions)
	return l
}

func learnerOf(p *program, spec *Spec, options Options) *Learner {
	return newLearner(spec, options, &memorySession{program: p})
}

func (c *Cost) total() int { return int(c.Inputs.Load() + c.Resets.Load()) }
