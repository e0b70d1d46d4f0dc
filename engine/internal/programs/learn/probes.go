package learn

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
)

// Probes are words that the guarantee does not need, but that are likely to show a hidden state.
// The conformance test starts with them.

func (l *Learner) probes(m *Machine) []Word {
	if m.States() == 0 {
		return nil
	}
	var probes []Word
	for _, reference := range l.References {
		probes = append(probes, disagreements(m, reference)...)
	}
	if len(l.Tested) > 0 {
		probes = append(probes, newOldPart(m, l.Tested).probes(l.ctx)...)
	}
	return probes
}

// disagreements returns words to which a reference gives other answers than the hypothesis, at most
// one for each of its transitions. They find the states that another product was seen to hide.
func disagreements(m, reference *Machine) []Word {
	type visit struct {
		own, other state
		word       Word
	}
	if reference.States() == 0 {
		return nil
	}
	var words []Word
	met := map[state]bool{0: true}
	queue := []visit{{}}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for input, own := range m.transitions(v.own) {
			other := reference.step(v.other, input)
			switch {
			case differ(own, other):
				words = append(words, append(slices.Clip(v.word), input))
			case other.answer != absent && own.to != stopped && other.to != stopped && !met[other.to]:
				met[other.to] = true
				queue = append(queue, visit{own.to, other.to, append(slices.Clip(v.word), input)})
			}
		}
	}
	return words
}

// An oldPart is what a hypothesis does before it has left every tested product. Each state is looked
// at with the first word that leads there, which is enough for probes.
type oldPart struct {
	machine *Machine
	tested  []*Spec
	// order has the states breadth first. The words and the places of the tested products are by state.
	order  []state
	words  map[state]Word
	places map[state][]*place
	// into has the old transitions by their target, and loops those that lead to a state which was met before.
	into  map[state][]transition
	loops []transition
	// exits has, for each new action, the transitions that take it.
	exits [][]transition
}

// A novelty is what is new about a transition: its input, or else the answer to that.
type novelty struct {
	input  Input
	answer Answer
}

func newOldPart(m *Machine, tested []*Spec) *oldPart {
	o := &oldPart{
		machine: m,
		tested:  tested,
		order:   []state{0},
		words:   map[state]Word{},
		places:  map[state][]*place{0: nil},
		into:    map[state][]transition{},
	}
	for _, spec := range tested {
		_, p := spec.afterAnswer(spec.start(), m.greeting)
		o.places[0] = append(o.places[0], p)
	}
	numbers := map[novelty]int{}
	for i := 0; i < len(o.order); i++ { //nolint:intrange // the list grows
		for input, s := range m.transitions(o.order[i]) {
			t := transition{o.order[i], input}
			isOld := o.follow(t, s)
			if isOld {
				continue
			}
			key := novelty{input: input}
			if slices.ContainsFunc(o.places[t.from], func(p *place) bool { return p.offers(input) }) {
				key.answer = s.answer
			}
			if _, known := numbers[key]; !known {
				numbers[key] = len(o.exits)
				o.exits = append(o.exits, nil)
			}
			o.exits[numbers[key]] = append(o.exits[numbers[key]], t)
		}
	}
	return o
}

// follow adds a transition if some tested product has it, and reports whether one has.
func (o *oldPart) follow(t transition, s step) bool {
	places := make([]*place, len(o.tested))
	for i, spec := range o.tested {
		_, places[i] = spec.afterAnswer(spec.afterInput(o.places[t.from][i], t.input), s.answer)
	}
	if !slices.ContainsFunc(places, func(p *place) bool { return p != nil }) {
		return false
	}
	if s.to == stopped {
		return true
	}
	o.into[s.to] = append(o.into[s.to], t)
	if _, met := o.places[s.to]; met {
		o.loops = append(o.loops, t)
		return true
	}
	o.order = append(o.order, s.to)
	o.words[s.to] = append(slices.Clip(o.words[t.from]), t.input)
	o.places[s.to] = places
	return true
}

// probes returns the words where orthogonality breaks: each old loop, and then the shortest way to each new action.
func (o *oldPart) probes(ctx context.Context) []Word {
	var probes []Word
	for _, exits := range o.exits {
		ways := o.waysThrough(exits)
		for _, loop := range o.loops {
			halt.Poll(ctx)
			if way := ways[o.machine.step(loop.from, loop.input).to]; way != nil {
				probes = append(probes, slices.Concat(o.words[loop.from], Word{loop.input}, way))
			}
		}
	}
	return probes
}

// waysThrough returns, for the states that have one, a shortest old word and then one of the exits.
func (o *oldPart) waysThrough(exits []transition) map[state]Word {
	ways := map[state]Word{}
	var queue []state
	for _, exit := range exits {
		ways[exit.from] = Word{exit.input}
		queue = append(queue, exit.from)
	}
	for i := 0; i < len(queue); i++ {
		for _, t := range o.into[queue[i]] {
			if ways[t.from] == nil {
				ways[t.from] = slices.Concat(Word{t.input}, ways[queue[i]])
				queue = append(queue, t.from)
			}
		}
	}
	return ways
}
