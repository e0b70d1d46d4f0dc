package system

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"

	"spinal/bdd"
	"spinal/models"
)

// The states after a trace are closed under tau, and guarded taus would make that set differ from
// product to product in exponentially many ways. So the set is named by its kernel: the fewest states
// whose closure it is. For any one product, two sets are equal exactly if their kernels are, and the
// closure is only ever held as a guard for each state.

// A Kernel stands for the states of a system after some trace.
type Kernel int32

// None stands for no state: the trace is not one of the system.
const None Kernel = 0

// A kernel's number is even. The odd number after it stands for the same states just after a delta:
// the products that are there have no tau in them, so their closure need not be looked at.
const quiet Kernel = 1

// Plain returns the number that stands for the same states as k, however they were come to.
// Where every guard is All or Empty, that is k.
func (k Kernel) Plain() Kernel { return k &^ quiet }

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

	targets  []guarded
	branches []Branch
}

// guarded is a state that some products are in.
type guarded struct {
	state models.StateID
	guard bdd.Set
}

// An Automaton is a system determinised for all products at once. It is built as it is explored.
type Automaton struct {
	*System
	tested *System // nil if nothing is lacking

	kernels  [][]models.StateID
	index    map[string]Kernel
	moves    [][]Move // by kernel
	explored []bool
	noMove   Move
	silence
}

// Determinise returns the automaton of s. A transition is lacking if tested, which is a projection of
// s or nil, does not have it.
func Determinise(s, tested *System) *Automaton {
	a := &Automaton{System: s, tested: tested, index: map[string]Kernel{}, silence: newSilence(s)}
	a.kernel(nil)
	return a
}

func (a *Automaton) lacks(transition int32) bool {
	return a.tested != nil && a.tested.Transitions[transition].Guard == bdd.Empty
}

// kernel returns the number of an ascending list of states.
func (a *Automaton) kernel(states []models.StateID) Kernel {
	key := make([]byte, 0, 16)
	for _, s := range states {
		key = binary.AppendUvarint(key, uint64(s))
	}
	k, known := a.index[string(key)]
	if !known {
		k = Kernel(len(a.kernels))
		a.index[string(key)] = k
		a.kernels, a.moves, a.explored = append(a.kernels, states, states), append(a.moves, nil, nil), append(a.explored, false, false)
	}
	return k
}

// Start returns the kernels after the empty trace.
func (a *Automaton) Start() []Branch { return a.split(Tau, []guarded{{a.Model.Initial, bdd.All}}) }

// Within reports whether every state of k is one of other, so that it has no trace that other lacks.
func (a *Automaton) Within(k, other Kernel) bool {
	return k == other || !slices.ContainsFunc(a.kernels[k], func(s models.StateID) bool {
		_, found := slices.BinarySearch(a.kernels[other], s)
		return !found
	})
}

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
	if !a.explored[k] {
		moves := a.explore(k)
		a.moves[k], a.explored[k] = moves, true
	}
	return a.moves[k]
}

// Move returns the move of a kernel for one action. If there is none, no product has it enabled.
func (a *Automaton) Move(k Kernel, action Action) *Move {
	moves := a.movesOf(k)
	if i, found := slices.BinarySearchFunc(moves, action, func(m Move, action Action) int { return int(m.Action - action) }); found {
		return &moves[i]
	}
	return &a.noMove
}

func (a *Automaton) explore(k Kernel) []Move {
	type step struct {
		action Action
		guarded
		lacking bdd.Set
	}
	var steps []step
	s := a.Space
	for _, first := range a.kernels[k] {
		closure := []silent{{guarded: guarded{first, bdd.All}}}
		if k&quiet == 0 {
			closure = a.closure(first)
		}
		for _, c := range closure {
			for _, i := range a.Out[c.state] {
				t := a.Transitions[i]
				if t.Action == Tau {
					continue
				}
				guard := s.And(c.guard, t.Guard)
				if !s.Possible(guard) {
					continue
				}
				lacking := guard
				if !a.lacks(i) {
					lacking = s.And(c.behindLacking, t.Guard)
				}
				steps = append(steps, step{t.Action, guarded{t.To, guard}, lacking})
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.action, b.action) })
	var moves []Move
	var enabled, lacking []bdd.Set
	targets := make([]guarded, 0, len(steps))
	for i, st := range steps {
		enabled, lacking, targets = append(enabled, st.guard), append(lacking, st.lacking), append(targets, st.guarded)
		if i+1 == len(steps) || steps[i+1].action != st.action {
			moves = append(moves, Move{Action: st.action, Enabled: s.Union(enabled...), Lacking: s.Union(lacking...), targets: slices.Clip(targets)})
			enabled, lacking, targets = enabled[:0], lacking[:0], targets[len(targets):]
		}
	}
	return moves
}

// Branches returns where a move leads. No valid product is in two of them.
func (a *Automaton) Branches(m *Move) []Branch {
	if m.branches == nil && m.targets != nil {
		m.branches = a.split(m.Action, m.targets)
	}
	return m.branches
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
		for _, state := range a.kernels[b.To] {
			targets, guards = append(targets, guarded{state, b.Guard}), append(guards, b.Guard)
		}
	}
	return append(a.split(Tau, targets), Branch{None, a.Space.Not(a.Space.Union(guards...))})
}

// Step returns where the action takes the products for which has is true, which must behave alike.
func (a *Automaton) Step(k Kernel, action Action, has func(bdd.Set) bool) Kernel {
	return Taken(a.Branches(a.Move(k, action)), has)
}

// Follow is like Step for a whole trace from the start.
func (a *Automaton) Follow(trace []Action, has func(bdd.Set) bool) Kernel {
	k := Taken(a.Start(), has)
	for _, action := range trace {
		k = a.Step(k, action, has)
	}
	return k
}

// Spine returns a trace with its loops cut out, for the products for which has is true.
func (a *Automaton) Spine(trace []Action, has func(bdd.Set) bool) []Action {
	spine, visited := []Action{}, []Kernel{a.Follow(nil, has)}
	for _, action := range trace {
		x := a.Step(visited[len(visited)-1], action, has).Plain()
		if i := slices.Index(visited, x); i >= 0 {
			spine, visited = spine[:i], visited[:i+1]
		} else {
			spine, visited = append(spine, action), append(visited, x)
		}
	}
	return spine
}

// Enabled returns those of a kernel's actions that are wanted, in the products for which has is true.
func (a *Automaton) Enabled(k Kernel, wanted func(Action) bool, has func(bdd.Set) bool) []Action {
	var actions []Action
	for move := range a.Moves(k) {
		if wanted(move.Action) && has(move.Enabled) {
			actions = append(actions, move.Action)
		}
	}
	return actions
}

// Taken returns the kernel of the branch whose guard has is true for, or None.
func Taken(branches []Branch, has func(bdd.Set) bool) Kernel {
	for _, b := range branches {
		if has(b.Guard) {
			return b.To
		}
	}
	return None
}

// Everyone is the test to give to Step and States where every guard is All or Empty.
func Everyone(guard bdd.Set) bool { return guard == bdd.All }

// States returns, in order, all the states that a kernel stands for in the products for which has is true.
func (a *Automaton) States(k Kernel, has func(bdd.Set) bool) []models.StateID {
	var states []models.StateID
	for _, first := range a.kernels[k] {
		for _, c := range a.closure(first) {
			if has(c.guard) {
				states = append(states, c.state)
			}
		}
	}
	slices.Sort(states)
	return slices.Compact(states)
}
