package learn

import (
	"fmt"
	"slices"

	"spinal/engine/internal/halt"
)

// Hypotheses come from L# (Vaandrager, Garhewal, Rot and Wißmann, 2022). The basis is a subtree of the
// observation tree whose nodes are known to be different states. The frontier has their other children.
// A frontier node that is apart from the whole basis joins it; the others are asked about until each
// has one candidate left. Only nodes of the same place can be candidates.

// A basis is the states that have been found.
type basis struct {
	nodes   []node
	states  map[node]state
	byPlace map[*place][]state
	// frontier has the frontier nodes that have been looked at.
	frontier map[node]*candidates
}

// candidates has the states that a frontier node is not known to be apart from.
type candidates struct {
	states []state
	// considered is how many states of its place it has been compared with.
	considered int
}

func newBasis() *basis {
	return &basis{states: map[node]state{}, byPlace: map[*place][]state{}, frontier: map[node]*candidates{}}
}

func (b *basis) add(n node, p *place) {
	s := state(len(b.nodes))
	b.nodes = append(b.nodes, n)
	b.states[n] = s
	b.byPlace[p] = append(b.byPlace[p], s)
	delete(b.frontier, n)
}

// refined returns a minimal hypothesis that agrees with the whole tree.
func (l *Learner) refined() *Machine {
	if len(l.basis.nodes) == 0 && l.tree[root].place != nil {
		l.basis.add(root, l.tree[root].place)
	}
	for {
		l.stabilise()
		m := l.hypothesis()
		wrong := l.tree.counterexample(m)
		if wrong == noNode {
			return m.minimal()
		}
		l.narrow(m, l.tree.word(wrong))
	}
}

// stabilise gives each basis node all its children, and each of the frontier one candidate.
func (l *Learner) stabilise() {
	for before := -1; before < len(l.basis.nodes); {
		before = len(l.basis.nodes)
		for i := 0; i < len(l.basis.nodes); i++ { //nolint:intrange // the basis grows
			parent := l.basis.nodes[i]
			halt.Poll(l.ctx)
			l.progress(shortTest, 0)
			l.repeatSuspects()
			for _, input := range l.tree[parent].place.inputs {
				child := l.tree.child(parent, input)
				if child == noNode {
					child = l.ask(append(l.tree.word(parent), input))
				}
				l.classify(child)
			}
		}
	}
}

// classify asks about a child of the basis until it has one candidate, or joins the basis.
func (l *Learner) classify(n node) {
	b := l.basis
	p := l.tree[n].place
	if _, inBasis := b.states[n]; inBasis || p == nil {
		return
	}
	c := b.frontier[n]
	if c == nil {
		c = &candidates{}
		b.frontier[n] = c
	}
	c.states = append(c.states, b.byPlace[p][c.considered:]...)
	c.considered = len(b.byPlace[p])
	for {
		c.states = slices.DeleteFunc(c.states, func(s state) bool { return l.tree.apart(n, b.nodes[s]) })
		switch len(c.states) {
		case 0:
			b.add(n, p)
			return
		case 1:
			return
		}
		l.ask(slices.Concat(l.tree.word(n), l.tree.separator(b.nodes[c.states[0]], b.nodes[c.states[1]])))
	}
}

// hypothesis returns the machine whose states are the basis, in that order. Before the basis is
// stable, it lacks the steps that have no candidate.
func (l *Learner) hypothesis() *Machine {
	m := &Machine{vocabulary: l.spec.vocabulary, greeting: l.tree[root].answer}
	for _, n := range l.basis.nodes {
		from := m.addState(l.tree[n].place)
		for child := l.tree[n].firstChild; child != noNode; child = l.tree[child].sibling {
			if to, known := l.target(child); known {
				m.setStep(from, l.tree[child].input, step{l.tree[child].answer, to})
			}
		}
	}
	return m
}

// target returns the state that a child of the basis is taken for.
func (l *Learner) target(child node) (state, bool) {
	if s, inBasis := l.basis.states[child]; inBasis {
		return s, true
	}
	if c := l.basis.frontier[child]; c != nil && len(c.states) > 0 {
		return c.states[0], true
	}
	return stopped, l.tree[child].place == nil
}

// narrow makes a frontier node apart from its candidate, given a word at whose end the hypothesis is wrong.
//
// As Rivest and Schapire do, it replaces a prefix by the basis word of the same state, and searches for
// where that makes the error go. It starts from the end, since most of a long run is not to blame.
func (l *Learner) narrow(m *Machine, word Word) {
	isWrong := func(cut int) bool {
		shortened := slices.Concat(l.tree.word(l.basis.nodes[m.after(0, word[:cut])]), word[cut:])
		l.ask(shortened)
		return l.tree.disagreement(m, shortened) != noNode
	}
	wrong := 0
	right := len(word) - 1
	for stride := 1; right-wrong > 1; stride *= 2 {
		cut := max(right-stride, (wrong+right)/2)
		if isWrong(cut) {
			wrong = cut
		} else {
			right = cut
		}
		stride = min(stride, len(word))
	}
	child := l.tree.child(l.basis.nodes[m.after(0, word[:wrong])], word[wrong])
	candidate := l.basis.nodes[m.after(0, word[:right])]
	l.ask(slices.Concat(l.tree.word(candidate), word[right:]))
	if !l.tree.apart(child, candidate) {
		halt.Check(fmt.Errorf("%w: a counterexample shows no new state", l.Internal))
	}
}

// rebuild asks what tells the states of one place apart in a hypothesis that has failed. Most of them
// are still there, and L# then finds them without a counterexample for each.
func (l *Learner) rebuild(m *Machine) {
	access := m.access()
	separation := newSeparation(l.ctx, m)
	byPlace := map[*place][]state{}
	for a := range state(m.States()) {
		for _, b := range byPlace[m.places[a]] {
			x := l.ask(access[a])
			y := l.ask(access[b])
			if l.tree[x].place == l.tree[y].place && !l.tree.apart(x, y) {
				word := separation.word(a, b)
				l.ask(slices.Concat(access[a], word))
				l.ask(slices.Concat(access[b], word))
			}
		}
		byPlace[m.places[a]] = append(byPlace[m.places[a]], a)
	}
}
