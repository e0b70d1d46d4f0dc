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
	// To is the kernel of its only branch. It is None if there are several, or until they have been asked for.
	To Kernel

	// target is the one state that it leads to, or else the complement of an index into the automaton's forks.
	target int32
}

// A fork is where a move with several targets leads.
type fork struct {
	targets  []guarded // nil once the branches are known
	branches []Branch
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

	kernels
	silence
	moves  lists[Move]  // by kernel
	arrows lists[Arrow] // by place, for AppendKeptArrows
	forks  []fork
	noMove Move

	// These are scratch.
	stepList, spareSteps []step
	spareTransitions     []Transition
	cellList             []smallCell
	moveList             []Move
	targetList           []guarded
	branchList           []Branch
	guardList            []bdd.Set
	stateList            []models.StateID
}

// Determinise returns the automaton of s.
func Determinise(s *System) *Automaton {
	return &Automaton{System: s, kernels: newKernels()}
}

// Start returns the kernels after the empty trace.
func (a *Automaton) Start() []Branch { return a.split(nil, Tau, []guarded{{a.Initial, bdd.All}}) }

// Moves yields the moves of a kernel, in the order of their actions.
func (a *Automaton) Moves(k Kernel) iter.Seq[*Move] {
	return func(yield func(*Move) bool) {
		moves := a.MoveList(k)
		for i := range moves {
			if !yield(&moves[i]) {
				return
			}
		}
	}
}

// MoveList is like Moves, and returns them as a list.
func (a *Automaton) MoveList(k Kernel) []Move {
	if moves, known := a.moves.get(int(k)); known {
		return moves
	}
	all, _ := a.steps(k)
	a.moveList = a.moveList[:0]
	for steps := range byAction(all) {
		a.moveList = append(a.moveList, a.moveOf(steps))
	}
	return a.moves.set(int(k), a.moveList)
}

// fewMoves is how many are quicker to go through than to halve.
const fewMoves = 16

// Move returns the move of a kernel for one action. If there is none, no product has it enabled.
func (a *Automaton) Move(k Kernel, action Action) *Move {
	moves := a.MoveList(k)
	for len(moves) > fewMoves {
		if half := len(moves) / 2; moves[half].Action <= action {
			moves = moves[half:]
		} else {
			moves = moves[:half]
		}
	}
	for i := range moves {
		if moves[i].Action == action {
			return &moves[i]
		}
	}
	return &a.noMove
}

// moveOf returns the move of some steps with one action.
func (a *Automaton) moveOf(steps []step) Move {
	first := steps[0]
	if len(steps) == 1 {
		return Move{Action: first.action, Enabled: first.target.guard, target: int32(first.target.state)}
	}
	targets := appendTargets(make([]guarded, 0, len(steps)), steps)
	return Move{Action: first.action, Enabled: a.anyOf(targets), target: a.addFork(targets)}
}

// anyOf returns the products that are in one of the states.
func (a *Automaton) anyOf(states []guarded) bdd.Set {
	a.guardList = a.guardList[:0]
	for _, each := range states {
		a.guardList = append(a.guardList, each.guard)
	}
	return a.Calculator.Union(a.guardList...)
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
	if m.To == None && m.target >= 0 {
		state := models.StateID(m.target)
		m.To = a.alone(m.Action, state)
		if m.To == None {
			m.target = a.addFork([]guarded{{state, m.Enabled}})
		}
	}
	if m.To != None {
		return append(room, Branch{m.To, m.Enabled})
	}
	f := &a.forks[^m.target]
	if f.targets != nil {
		f.branches = a.split(nil, m.Action, f.targets)
		f.targets = nil
	}
	if len(f.branches) == 1 {
		m.To = f.branches[0].To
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
	return append(a.split(nil, Tau, targets), Branch{None, a.Space.Not(a.Space.Union(guards...))})
}
