package learn

import "slices"

// maxRun is the length at which a run is not made longer. Beyond it, the saved resets are little
// against having fewer runs to share among jobs, and longer counterexamples.
const maxRun = 200

// A planner decides how the words that a test needs are sent. A word that is to follow a class may
// follow any word of that class, so where it can, it is put at the end of a run that is planned anyway.
type planner struct {
	*classes
	access []Word
	runs   []Word

	// into has the verified transitions by their target.
	into [][]transition
	// approaches has the basis states from which those lead to the goal more cheaply than a reset does,
	// nearest first. The goal is stopped if they are out of date.
	goal       state
	approaches []state
	towards    []Input // by state among those: the first input of the way
	met        []bool  // by state: it is among them
}

type transition struct {
	from  state
	input Input
}

func newPlanner(m *Machine, seen tree) *planner {
	access := m.access()
	p := &planner{
		classes: newClasses(m, access, seen),
		access:  access,
		into:    make([][]transition, m.States()),
		goal:    stopped,
		towards: make([]Input, m.States()),
		met:     make([]bool, m.States()),
	}
	for from, targets := range p.table {
		for input, to := range targets {
			if p.isBasis(to) {
				p.into[to] = append(p.into[to], transition{state(from), Input(input)})
			}
		}
	}
	// The access words are in the classes from the start, so nothing else would see to it that they are sent.
	for s, word := range slices.Backward(access) {
		if seen.follow(word) == noNode && !slices.ContainsFunc(p.table[s], p.isBasis) {
			p.end(p.newRun(state(s)), class(s))
		}
	}
	return p
}

// need sees to it that a word follows a basis class, and returns the class after it.
func (p *planner) need(from state, word Word) class {
	// The best start is the last class on the way at which a run ends, or else the last of the basis.
	start := class(from)
	rest := word
	x := start
	for i, input := range word {
		x = p.child(x, input)
		if x == noClass {
			break
		}
		if p.isBasis(x) || len(p.nodes[x].ends) > 0 {
			start = x
			rest = word[i+1:]
		}
	}
	if x != noClass {
		return x
	}
	run := p.runTo(start)
	p.runs[run] = append(p.runs[run], rest...)
	x = start
	for _, input := range rest {
		x = p.grow(x, input)
	}
	p.end(run, x)
	return x
}

// runTo returns a run that ends in a class, which has one or is of the basis.
func (p *planner) runTo(goal class) int32 {
	if len(p.nodes[goal].ends) > 0 {
		return p.takeEnd(goal)
	}
	p.findApproaches(state(goal))
	for _, s := range p.approaches {
		if len(p.nodes[s].ends) == 0 {
			continue
		}
		run := p.takeEnd(class(s))
		for ; s != state(goal); s = p.machine.step(s, p.towards[s]).to {
			p.runs[run] = append(p.runs[run], p.towards[s])
		}
		return run
	}
	return p.newRun(state(goal))
}

func (p *planner) newRun(goal state) int32 {
	p.runs = append(p.runs, slices.Clone(p.access[goal]))
	return int32(len(p.runs) - 1)
}

func (p *planner) end(run int32, x class) {
	if len(p.runs[run]) < maxRun {
		p.nodes[x].ends = append(p.nodes[x].ends, run)
	}
}

func (p *planner) takeEnd(x class) int32 {
	ends := p.nodes[x].ends
	p.nodes[x].ends = ends[:len(ends)-1]
	return ends[len(ends)-1]
}

// findApproaches searches backwards from the goal, as far as a reset and the access word would cost.
func (p *planner) findApproaches(goal state) {
	if p.goal == goal {
		return
	}
	for _, s := range p.approaches {
		p.met[s] = false
	}
	p.goal = goal
	p.approaches = append(p.approaches[:0], goal)
	p.met[goal] = true
	done := 0
	for range 1 + len(p.access[goal]) {
		level := p.approaches[done:]
		done = len(p.approaches)
		for _, to := range level {
			for _, t := range p.into[to] {
				if !p.met[t.from] {
					p.met[t.from] = true
					p.towards[t.from] = t.input
					p.approaches = append(p.approaches, t.from)
				}
			}
		}
	}
}

// verify lets later runs pass through a transition.
func (p *planner) verify(t transition) {
	p.classes.verify(t.from, t.input)
	to := p.table[t.from][t.input]
	p.into[to] = append(p.into[to], t)
	p.goal = stopped
}
