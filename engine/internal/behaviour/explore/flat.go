package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// System returns the flat form of the part, which is explored as it is used, for the products of its
// model's space or of one within that. A step with a fault is left out of it: see [Part.HasMetFault].
func (p *Part) System(s *sets.Space) *system.System {
	return system.Lazy(s, p.Alphabet, Initial, flatForm{p})
}

// A flatForm is a part as a [system.Network].
type flatForm struct{ *Part }

// Source simplifies the guards that all the products of the calculator satisfy, or none.
func (f flatForm) Source(c *sets.Calculator) system.Source {
	s := f.newSource(c, func(guard bdd.Set) bdd.Set {
		switch {
		case !c.Possible(guard):
			return bdd.Empty
		case !c.Possible(c.Not(guard)):
			return bdd.All
		}
		return guard
	})
	s.isForAll = true
	return s
}

func (f flatForm) SourceWith(c *sets.Calculator, rewrite func(bdd.Set) bdd.Set) system.Source {
	return f.newSource(c, rewrite)
}

// A source makes transitions of the steps of a part.
type source struct {
	*stepper
	// isForAll says that the source is for the products of a space, and not for one.
	isForAll bool
	// present holds the products that have every component which has left its initial place.
	present     bdd.Set
	isPresent   func(bdd.Set) bool
	from        models.StateID
	transitions []system.Transition
	// The targets of a state are numbered together, which is quicker than one by one. Until then they are here,
	// and their vectors lie end to end in vectors.
	unnumbered []unnumbered
	vectors    []uint64
}

// An unnumbered target is that of the transition with an index.
type unnumbered struct {
	transition int32
	tag        tag
}

// maxUnnumbered keeps the vectors that wait for their numbers in the processor's cache.
const maxUnnumbered = 64

func (f flatForm) newSource(c *sets.Calculator, view func(bdd.Set) bdd.Set) *source {
	s := &source{stepper: f.newStepper(c)}
	s.view = view
	s.skipsIdle = true
	s.take = s.add
	s.isPresent = func(guard bdd.Set) bool { return c.Possible(c.And(guard, s.present)) }
	return s
}

// Append appends the transitions of a state, in the order of [system.Transition.Compare].
func (s *source) Append(transitions []system.Transition, from models.StateID) []system.Transition {
	first := len(transitions)
	s.from = from
	s.unnumbered = s.unnumbered[:0]
	s.vectors = s.vectors[:0]
	s.transitions = append(transitions, system.Transition{From: from, To: from, Action: system.Delta})
	s.narrow(from)
	quiescent := s.step(from)
	s.numberTargets()
	s.transitions[first].Guard = quiescent
	return s.transitions[:first+len(s.merge(s.transitions[first:]))]
}

// narrow leaves out the steps of the products that cannot be in a state, because they lack a component that has moved.
func (s *source) narrow(state models.StateID) {
	p := s.part
	s.wanted = nil
	if !s.isForAll || !p.Unmerged {
		return
	}
	s.present = bdd.All
	now, initial := p.states.vector(state), p.states.vector(Initial)
	for _, slot := range p.optional {
		if at := p.fields[slot]; at.of(now) != at.of(initial) {
			s.present = s.And(s.present, s.guard(p.program.site(slot, PlaceID(at.of(now))).guard))
		}
	}
	if s.present != bdd.All {
		s.wanted = s.isPresent
	}
}

func (s *source) add(action system.Action, guard bdd.Set, fault *Fault) {
	if fault != nil {
		s.part.HasMetFault = true
		return
	}
	s.transitions = append(s.transitions, system.Transition{From: s.from, To: s.from, Action: action, Guard: guard})
	if equal(s.after, s.before) {
		return
	}
	s.unnumbered = append(s.unnumbered, unnumbered{int32(len(s.transitions) - 1), s.part.states.tag(s.after)})
	if len(s.after) == 1 {
		s.vectors = append(s.vectors, s.after[0])
	} else {
		s.vectors = append(s.vectors, s.after...)
	}
	if len(s.unnumbered) == maxUnnumbered {
		s.numberTargets()
	}
}

func (s *source) numberTargets() {
	states := &s.part.states
	for _, target := range s.unnumbered {
		states.prefetch(target.tag)
	}
	for i, target := range s.unnumbered {
		s.transitions[target.transition].To = states.number(s.vectors[i*states.width:][:states.width], target.tag)
	}
	s.unnumbered = s.unnumbered[:0]
	s.vectors = s.vectors[:0]
}

// merge sorts the transitions, and makes one of those that differ only in their guards, in place.
func (s *source) merge(transitions []system.Transition) []system.Transition {
	system.Sort(transitions)
	merged := transitions[:1]
	for _, t := range transitions[1:] {
		if last := &merged[len(merged)-1]; last.Action == t.Action && last.To == t.To {
			last.Guard = s.Or(last.Guard, t.Guard)
		} else {
			merged = append(merged, t)
		}
	}
	return merged
}

// MayHaveTau reports whether some component is at a place from which a rule starts with one.
func (s *source) MayHaveTau(state models.StateID) bool {
	p := s.part
	now := p.states.vector(state)
	return slices.ContainsFunc(p.withTaus, func(slot int) bool {
		return p.program.site(slot, PlaceID(p.fields[slot].of(now))).mayHaveTau
	})
}

// Written returns the written transitions that a run of the part's system starts, in order, for the
// products for which has is true.
func (p *Part) Written(run []system.Transition, has func(bdd.Set) bool) []models.Transition {
	var written []models.Transition
	for _, t := range run {
		var moves []Move
		p.Steps(t.From, has, func(step Step) {
			if moves == nil && step.Fault == nil && step.Action == t.Action && step.To == t.To {
				moves = slices.Clone(step.Moves)
			}
		})
		for _, move := range moves {
			if move.Position == 0 {
				written = append(written, p.Behaviour.Transitions[move.Rule])
			}
		}
	}
	return written
}
