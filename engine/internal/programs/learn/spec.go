package learn

import (
	"slices"
	"sync"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A Spec is the specification of one product, explored as far as the program goes. It is safe for
// concurrent use, also with other specs that have the same lock.
//
// At the end of its context a job may abandon the automaton half-way through an update. So each job polls once it has
// the lock, and none gets to see that.
type Spec struct {
	vocabulary *Vocabulary
	lock       *sync.Mutex
	poll       func()
	automaton  *system.Automaton
	places     map[system.Kernel]*place
	// anywhere is nil unless the spec allows everything. It is then the only place, and there is no automaton.
	anywhere *place
}

// A place stands for the states of the specification after a trace. Nil stands for a forbidden trace.
//
// The silences of a run are left out of its trace. A delta only ever takes states away, so the place
// covers every trace that the run could be written as.
type place struct {
	kernel system.Kernel
	inputs []Input // those that are offered, ascending
	// outputs has those that are allowed, and silent says that delta is.
	outputs []models.Action
	silent  bool
	// next has an entry for each of those inputs and outputs, which is nil until it is needed.
	next map[models.Action]*place
}

// NewSpec returns the spec of a projection on one product. The lock guards all that projections share.
func NewSpec(v *Vocabulary, projection *system.System, lock *sync.Mutex) *Spec {
	// The order of the inputs shapes the test, so it must not depend on the order in which they are met.
	for _, action := range projection.Actions {
		if action.Kind == models.Input {
			v.input(action)
		}
	}
	return &Spec{
		vocabulary: v,
		lock:       lock,
		poll:       projection.Space.Poll,
		automaton:  system.Determinise(projection),
		places:     map[system.Kernel]*place{},
	}
}

// Anything returns the spec that always offers some inputs, and allows every answer.
func Anything(v *Vocabulary, inputs []models.Action) *Spec {
	p := &place{silent: true}
	for _, action := range inputs {
		p.inputs = append(p.inputs, v.input(action))
	}
	slices.Sort(p.inputs)
	p.inputs = slices.Compact(p.inputs)
	return &Spec{vocabulary: v, anywhere: p}
}

func (s *Spec) start() *place {
	if s.anywhere != nil {
		return s.anywhere
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.poll()
	return s.placeOf(s.automaton.Follow(nil, system.Everyone))
}

// placeOf needs the lock.
func (s *Spec) placeOf(k system.Kernel) *place {
	if p := s.places[k]; p != nil {
		return p
	}
	p := &place{kernel: k, next: map[models.Action]*place{}}
	s.places[k] = p
	for move := range s.automaton.Moves(k) {
		if !system.Everyone(move.Enabled) {
			continue
		}
		switch action := s.automaton.Actions[move.Action]; action.Kind {
		case models.Input:
			p.inputs = append(p.inputs, s.vocabulary.input(action))
			p.next[action] = nil
		case models.Output:
			p.outputs = append(p.outputs, action)
			p.next[action] = nil
		default:
			p.silent = true
		}
	}
	slices.Sort(p.inputs)
	return p
}

// after returns the place after an input or an output.
func (s *Spec) after(p *place, action models.Action) *place {
	if p == nil || p == s.anywhere {
		return p
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.poll()
	next, allowed := p.next[action]
	if allowed && next == nil {
		number, _ := s.automaton.Find(action)
		next = s.placeOf(s.automaton.Step(p.kernel, number, system.Everyone))
		p.next[action] = next
	}
	return next
}

func (s *Spec) afterInput(p *place, input Input) *place {
	return s.after(p, s.vocabulary.action(input))
}

// afterAnswer returns the answer as far as it is judged, and the place after it and a silence.
func (s *Spec) afterAnswer(p *place, answer Answer) (Answer, *place) {
	if answer == refused {
		return refused, nil
	}
	judged := silence
	for _, output := range s.vocabulary.outputs(answer) {
		if p == nil {
			break
		}
		judged = s.vocabulary.extended(judged, output)
		p = s.after(p, output)
	}
	return judged, p.afterSilence()
}

func (p *place) afterSilence() *place {
	if p == nil || !p.silent {
		return nil
	}
	return p
}

func (p *place) offers(input Input) bool {
	if p == nil {
		return false
	}
	_, found := slices.BinarySearch(p.inputs, input)
	return found
}

func (s *Spec) allowsOnlySilence(p *place) bool {
	return p != s.anywhere && p.silent && len(p.outputs) == 0
}

// only returns the answer that the specification allows at a place, or absent unless there is just one.
func (s *Spec) only(p *place) Answer {
	answer := silence
	for range maxOutputs {
		switch {
		case s.allowsOnlySilence(p):
			return answer
		case p.silent || len(p.outputs) != 1:
			return absent
		}
		answer = s.vocabulary.extended(answer, p.outputs[0])
		p = s.after(p, p.outputs[0])
	}
	return absent
}
