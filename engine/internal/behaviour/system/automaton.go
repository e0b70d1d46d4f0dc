package system

import (
	"cmp"
	"iter"
	"slices"

	"spinal/bdd"
	"spinal/models"
)

// A Branch is the kernel that some products come to.
type Branch struct {
	To    Kernel
	Guard bdd.Set
}

// A Move is what a kernel can do with one action, after any taus.
type Move struct {
	Action Action
	// Enabled holds the products that can take the action.
	Enabled bdd.Set
	// Lacking holds those that can take it by a lacking transition, or after a lacking tau.
	Lacking bdd.Set

	// target is the one state that it leads to, or else the complement of an index into the automaton's forks.
	target int32
}

// A fork is where a move with several targets leads.
type fork struct {
	targets  []guarded
	branches []Branch // nil until they are asked for
}

// guarded is a state that some products are in.
type guarded struct {
	state models.StateID
	guard bdd.Set
}

func (g guarded) compare(state models.StateID) int { return cmp.Compare(g.state, state) }

// An Automaton is a system determinised for all products at once. It is built as it is explored.
type Automaton struct {
	*System
	tested *System // nil if nothing is lacking

	kernels
	silence
	// The moves of a kernel are nil until they are known. Those of the quiet kernels are kept apart.
	moves      [][]Move // by place
	quietMoves map[Kernel][]Move
	forks      []fork
	noMove     Move
	stepList   []step // scratch
}

// Determinise returns the automaton of s. A transition is lacking if tested, which is a projection of
// s or nil, does not have it.
func Determinise(s, tested *System) *Automaton {
	return &Automaton{
		System:     s,
		tested:     tested,
		kernels:    newKernels(),
		silence:    newSilence(),
		quietMoves: map[Kernel][]Move{},
	}
}

// lacks reports whether t, the i'th transition of its state, is lacking.
func (a *Automaton) lacks(t Transition, i int) bool { return a.tested != nil && a.tested.Lacks(t, i) }

// Start returns the kernels after the empty trace.
func (a *Automaton) Start() []Branch { return a.split(Tau, []guarded{{a.Initial, bdd.All}}) }

// Moves yields the moves of a kernel, in the order of their actions.
func (a *Automaton) Moves(k Kernel) iter.Seq[*Move] {
	return func(yield func(*Move) bool) {
		moves := a.movesOf(k)
		for i := range moves {
			if !yield(&moves[i]) {
				return
			}
		}
	}
}

func (a *Automaton) movesOf(k Kernel) []Move {
	if k&quiet != 0 {
		if a.quietMoves[k] == nil {
			a.quietMoves[k] = a.group(a.steps(k))
		}
		return a.quietMoves[k]
	}
	a.moves = extended(a.moves, k.Place())
	if a.moves[k.Place()] == nil {
		a.moves[k.Place()] = a.group(a.steps(k))
		if states := a.statesOf(k); len(states) == 1 && !a.hasTau(states[0]) {
			a.forget(states[0]) // its moves say as much
		}
	}
	return a.moves[k.Place()]
}

// Move returns the move of a kernel for one action. If there is none, no product has it enabled.
func (a *Automaton) Move(k Kernel, action Action) *Move {
	moves := a.movesOf(k)
	i, found := slices.BinarySearchFunc(moves, action, func(m Move, action Action) int {
		return cmp.Compare(m.Action, action)
	})
	if !found {
		return &a.noMove
	}
	return &moves[i]
}

// A step is a visible transition after any taus.
type step struct {
	action  Action
	target  guarded
	lacking bdd.Set
}

// steps returns the steps of a kernel, in the order of their actions. They are valid until the next call.
func (a *Automaton) steps(k Kernel) []step {
	steps := a.stepList[:0]
	for _, first := range a.statesOf(k) {
		if k&quiet != 0 || !a.hasTau(first) {
			steps = a.appendSteps(steps, noTaus(first))
			continue
		}
		for _, from := range a.closure(first) {
			steps = a.appendSteps(steps, from)
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.action, b.action) })
	a.stepList = steps
	return steps
}

// appendSteps appends the visible transitions of one state of a closure.
func (a *Automaton) appendSteps(steps []step, from silent) []step {
	s := a.Space
	for i, t := range a.Leaving(from.state) {
		if t.Action == Tau {
			continue
		}
		guard := s.And(from.guard, t.Guard)
		if !s.Possible(guard) {
			continue
		}
		lacking := guard
		if !a.lacks(t, i) {
			lacking = s.And(from.behindLacking, t.Guard)
		}
		steps = append(steps, step{t.Action, guarded{t.To, guard}, lacking})
	}
	return steps
}

// group makes a move of each run of steps with one action.
func (a *Automaton) group(steps []step) []Move {
	moves := make([]Move, 0, len(steps))
	for len(steps) > 0 {
		end := 1
		for end < len(steps) && steps[end].action == steps[0].action {
			end++
		}
		moves = append(moves, a.moveOf(steps[:end]))
		steps = steps[end:]
	}
	if len(moves) < cap(moves) {
		return slices.Clone(moves)
	}
	return moves
}

func (a *Automaton) moveOf(steps []step) Move {
	first := steps[0]
	m := Move{Action: first.action, Enabled: first.target.guard, Lacking: first.lacking}
	if len(steps) == 1 {
		m.target = int32(first.target.state)
		return m
	}
	targets := make([]guarded, len(steps))
	enabled := make([]bdd.Set, len(steps))
	lacking := make([]bdd.Set, len(steps))
	for i, each := range steps {
		targets[i] = each.target
		enabled[i] = each.target.guard
		lacking[i] = each.lacking
	}
	m.Enabled = a.Space.Union(enabled...)
	m.Lacking = a.Space.Union(lacking...)
	m.target = a.addFork(targets)
	return m
}

func (a *Automaton) addFork(targets []guarded) (target int32) {
	a.forks = append(a.forks, fork{targets: targets})
	return ^int32(len(a.forks) - 1)
}

// Branches returns where a move leads. No valid product is in two of them.
func (a *Automaton) Branches(m *Move) []Branch {
	return a.branches(m, make([]Branch, 0, 1)) // which is small enough to stay on the caller's stack
}

func (a *Automaton) branches(m *Move, room []Branch) []Branch {
	if m.Enabled == bdd.Empty {
		return nil
	}
	if m.target >= 0 {
		state := models.StateID(m.target)
		if !a.hasTau(state) {
			return append(room, Branch{a.kernel(state), m.Enabled})
		}
		m.target = a.addFork([]guarded{{state, m.Enabled}})
	}
	f := &a.forks[^m.target]
	if f.branches == nil {
		f.branches = a.split(m.Action, f.targets)
	}
	return f.branches
}

// After is like Branches, with one more branch, to None, for the products that cannot take the action.
func (a *Automaton) After(k Kernel, action Action) []Branch {
	m := a.Move(k, action)
	if m.Enabled == bdd.All {
		return a.Branches(m)
	}
	return append(slices.Clip(a.Branches(m)), Branch{None, a.Space.Not(m.Enabled)})
}

// Join divides the products by the union of those of the kernels that they have, which may be None.
func (a *Automaton) Join(kernels []Branch) []Branch {
	var targets []guarded
	var guards []bdd.Set
	for _, b := range kernels {
		for _, state := range a.statesOf(b.To) {
			targets = append(targets, guarded{state, b.Guard})
			guards = append(guards, b.Guard)
		}
	}
	return append(a.split(Tau, targets), Branch{None, a.Space.Not(a.Space.Union(guards...))})
}
