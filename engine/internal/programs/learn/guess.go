package learn

import (
	"slices"

	"spinal/engine/internal/halt"
)

// Most programs do what the specification says, and where that leaves a choice, what an earlier
// product or version did. So the first hypothesis is put together from those two, and the program is
// asked only where neither has an answer. If it is right, its test is all that learning costs.

// A situation is a state of the guess: a place, and the state of the reference machine, or stopped
// where that has nothing to say.
type situation struct {
	place     *place
	reference state
}

type guesser struct {
	*Learner
	reference *Machine
	machine   *Machine
	states    map[situation]state
	// situations and access are by state.
	situations []situation
	access     []Word
	// firstAt has the state of the reference with which each place was first come to.
	firstAt map[*place]state
}

// guess returns a minimal machine. It takes every input that is offered, unless it disagrees with the tree.
func (l *Learner) guess() *Machine {
	g := &guesser{
		Learner:   l,
		reference: &Machine{},
		machine:   &Machine{vocabulary: l.spec.vocabulary},
		states:    map[situation]state{},
		firstAt:   map[*place]state{},
	}
	if len(l.References) > 0 {
		g.reference = l.References[0]
	}
	greeting := g.predict(l.spec.start(), step{g.reference.greeting, g.reference.initial()}, nil)
	g.machine.greeting = greeting.answer
	for from := state(0); int(from) < g.machine.States(); from++ {
		halt.Poll(l.ctx)
		at := g.situations[from]
		for _, input := range at.place.inputs {
			word := append(slices.Clip(g.access[from]), input)
			earlier := g.reference.step(at.reference, input)
			g.machine.setStep(from, input, g.predict(l.spec.afterInput(at.place, input), earlier, word))
		}
	}
	return g.machine.minimal()
}

// predict returns the last step of a word. It is given the place before the answer, and the reference's step.
func (g *guesser) predict(p *place, earlier step, word Word) step {
	if earlier.answer != absent {
		// What was a fault before is likely to be one still. What was right before is not likely to be wrong now.
		answer, next := g.spec.afterAnswer(p, earlier.answer)
		if next != nil || earlier.to == stopped && g.RepeatsFaults {
			return step{answer, g.stateOf(situation{next, earlier.to}, word)}
		}
	}
	answer := g.spec.only(p)
	if answer == absent {
		n := g.ask(word)
		answer = g.tree[n].answer
	}
	answer, next := g.spec.afterAnswer(p, answer)
	return step{answer, g.stateOf(situation{next, stopped}, word)}
}

// stateOf returns the state for a situation, which it adds if it is new. Where the reference has been
// left, it is taken up again at the first place that it was met at.
func (g *guesser) stateOf(at situation, access Word) state {
	if at.place == nil {
		return stopped
	}
	first, met := g.firstAt[at.place]
	switch {
	case met && at.reference == stopped:
		at.reference = first
	case !met && at.reference != stopped:
		g.firstAt[at.place] = at.reference
	}
	s, known := g.states[at]
	if !known {
		s = g.machine.addState(at.place)
		g.states[at] = s
		g.situations = append(g.situations, at)
		g.access = append(g.access, access)
	}
	return s
}
