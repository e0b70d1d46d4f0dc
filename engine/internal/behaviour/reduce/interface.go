package reduce

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// Components that only watch multiply the states of a network, and decide nothing. Thirteen lamps make 8,192 times as
// many, though the difference between two models may lie in one lock. A slice must often keep them all the same,
// since a lamp can reveal a choice that the lock has made in secret.
//
// So here the secrets are given away instead. The core is the components that differ, with all that they depend on.
// The rest are bisimilar pair by pair, and cannot influence the core. All that they can tell of it is its interface:
//
//   - its inputs and outputs, and whether it is quiescent;
//   - the hidden outputs that they listen to;
//   - the values of the variables that it assigns to and they use;
//   - that it has no move for an input which they share with it, since the input is then theirs alone.
//
// Each of these is made a visible action. If the two cores then have the same traces, so have the two networks: take a
// run of one, let the other core follow its trace, and let the rest copy their moves. They see the same at each step.

// An Interface is the core of a [Comparison], for some products.
type Interface struct {
	// Names has those of the core.
	Names []Name

	pair   *Pair
	usages [2][]usage
	inCore map[Name]bool
	// variables has all those of the core. Shown has those that the rest use, in the same order on both sides.
	variables, shown [2][]network.VariableID
	// watching has, for each of those, the products in which one of the rest may use it.
	watching []bdd.Set

	alphabet *system.Alphabet
	labels   map[event]system.Action
}

// An event is what the rest can tell of a step of the core, where that is more than its action.
type event struct {
	kind   eventKind
	action system.Action
	// name is that of a hidden output. A new value is that with a number, of the variable with an index in shown.
	name             string
	variable, number int
}

type eventKind uint8

const (
	hiddenOutput eventKind = iota
	newValue
	refusedInput
)

// Interface returns the core around the named components, which must be all that differ for the products of a
// narrowing of the pair: see [Pair.For].
func (c *Comparison) Interface(narrow *Pair, differing []Name) *Interface {
	i := &Interface{Names: differing, pair: narrow, usages: c.usages, inCore: map[Name]bool{}}
	for grows := true; grows; {
		i.Names, i.variables = narrow.cone(i.Names, i.shown)
		for _, name := range i.Names {
			i.inCore[name] = true
		}
		grows = i.showVariables()
		grows = i.addLateReaders() || grows
	}
	for index := range i.shown[specSide] {
		i.watching = append(i.watching, i.watchers(index))
	}
	return i
}

// isOutside reports whether a component can move, and is not in the core.
func (i *Interface) isOutside(side int, c network.ComponentID) bool {
	return !i.inCore[i.pair.joint[side][c]] && i.pair.sides[side].isPresent(c)
}

func (i *Interface) hasOutside(side int, components []network.ComponentID) bool {
	return slices.ContainsFunc(components, func(c network.ComponentID) bool { return i.isOutside(side, c) })
}

// showVariables adds to shown, and reports whether it has. A variable that is not common need not be shown: the rest
// are bisimilar whatever it holds.
func (i *Interface) showVariables() (grows bool) {
	for side, m := range i.pair.sides {
		other := 1 - side
		for _, c := range i.pair.on(side, i.Names) {
			for _, v := range m.Writes(c) {
				u := i.usages[side][v]
				if !u.common || slices.Contains(i.shown[side], v) {
					continue
				}
				if i.hasOutside(side, u.users) || i.hasOutside(other, i.usages[other][u.twin].users) {
					i.shown[side] = append(i.shown[side], v)
					i.shown[other] = append(i.shown[other], u.twin)
					grows = true
				}
			}
		}
	}
	return grows
}

// watchers returns the products that have one of the rest which uses a shown variable.
func (i *Interface) watchers(index int) bdd.Set {
	var guards []bdd.Set
	for side, m := range i.pair.sides {
		for _, c := range i.usages[side][i.shown[side][index]].users {
			if !i.isOutside(side, c) {
				continue
			}
			for _, rule := range m.Components[c].Rules {
				guards = append(guards, m.RuleGuard(rule))
			}
		}
	}
	return i.pair.Spec.Space.Union(guards...)
}

// addLateReaders adds to the core the components that read a shown variable in the middle of a step, and reports whether
// there are any. A listener's assignment sees what those before it have left, which a later one may overwrite.
func (i *Interface) addLateReaders() (grows bool) {
	for side, m := range i.pair.sides {
		for _, v := range i.shown[side] {
			for _, c := range i.usages[side][v].users {
				if i.isOutside(side, c) && m.readsLate(c, v) {
					name := i.pair.joint[side][c]
					i.inCore[name] = true
					i.Names = append(i.Names, name)
					grows = true
				}
			}
		}
	}
	return grows
}

// readsLate reports whether an assignment of a component reads a variable after others may have assigned in that step.
func (m *Model) readsLate(c network.ComponentID, v network.VariableID) bool {
	reads := func(a network.Assignment) bool { return slices.Contains(explore.AppendReads(nil, a.Value), v) }
	for rule := range m.liveRules(c) {
		if m.Follows(rule.Actions[0].Action) && slices.ContainsFunc(rule.Assignments, reads) {
			return true
		}
	}
	return false
}

// Systems returns the two cores with their interfaces made visible, for the products of a space. They share a table of
// labels, and so must be explored on one goroutine.
func (i *Interface) Systems(s *sets.Space) (spec, impl *system.System) {
	i.alphabet = i.pair.Spec.Alphabet.Extensible()
	i.labels = map[event]system.Action{}
	shared := i.sharedInputs()
	return i.system(specSide, s, shared), i.system(implSide, s, shared)
}

func (i *Interface) label(e event) system.Action {
	label, known := i.labels[e]
	if !known {
		label = i.alphabet.AddLabel()
		i.labels[e] = label
	}
	return label
}

// isHeardOutside reports whether one of the rest listens to a name, on either side.
func (i *Interface) isHeardOutside(name string) bool {
	stem := network.Stem(name)
	return i.hasOutside(specSide, i.pair.Spec.Listeners[stem]) || i.hasOutside(implSide, i.pair.Impl.Listeners[stem])
}

// sharedInputs returns those that both the core and the rest have.
func (i *Interface) sharedInputs() []system.Action {
	var shared []system.Action
	for number, isOfCore := range i.pair.ActionsOf(i.Names) {
		if action := i.alphabet.Actions[number]; isOfCore && action.Kind == models.Input && i.isHeardOutside(action.Name) {
			shared = append(shared, system.Action(number))
		}
	}
	return shared
}

func (i *Interface) system(side int, s *sets.Space, shared []system.Action) *system.System {
	part := i.pair.sides[side].NewPart(i.pair.on(side, i.Names), slices.Clone(i.variables[side]))
	part.Unmerged = true
	part.Reveal = func(output models.Action) system.Action {
		if !i.isHeardOutside(output.Name) {
			return system.Tau
		}
		return i.label(event{kind: hiddenOutput, name: output.Name})
	}
	plain := part.System(s)
	plain.Alphabet = i.alphabet
	r := &revealer{Interface: i, Calculator: plain.Calculator, side: side, part: part}
	var own []system.Transition
	return plain.Derived(func(transitions []system.Transition, from models.StateID) []system.Transition {
		own = append(own[:0], transitions...)
		transitions = transitions[:0]
		for _, t := range own {
			transitions = r.appendShown(transitions, t)
		}
		for _, input := range shared {
			transitions = append(transitions, r.refusal(own, from, input))
		}
		return transitions
	})
}

// A revealer makes the interface of one core visible.
type revealer struct {
	*Interface
	*sets.Calculator
	side int
	part *explore.Part
}

// refusal returns a loop for the products that have none of the transitions with an input.
func (r *revealer) refusal(transitions []system.Transition, from models.StateID, input system.Action) system.Transition {
	refusing := bdd.All
	for _, t := range transitions {
		if t.Action == input {
			refusing = r.Without(refusing, t.Guard)
		}
	}
	return system.Transition{From: from, To: from, Action: r.label(event{kind: refusedInput, action: input}), Guard: refusing}
}

// appendShown appends a transition with each new value of a shown variable added to its label. Where only some products
// have a component that uses the variable, it divides the transition. So if only a lamp [L] reads locked,
// "?key / locked := true" becomes ?key with that value for L, and a plain ?key for !L.
func (r *revealer) appendShown(transitions []system.Transition, whole system.Transition) []system.Transition {
	first := len(transitions)
	transitions = append(transitions, whole)
	for index, v := range r.shown[r.side] {
		value := r.part.Value(whole.To, v)
		if value == r.part.Value(whole.From, v) {
			continue
		}
		number, _ := r.part.TypeOf(v).Number(value) // which means the same on both sides
		end := len(transitions)
		for i := first; i < end; i++ {
			watched, unwatched := transitions[i], transitions[i]
			watched.Guard = r.And(watched.Guard, r.watching[index])
			if !r.Possible(watched.Guard) {
				continue
			}
			watched.Action = r.label(event{kind: newValue, action: watched.Action, variable: index, number: number})
			transitions[i] = watched
			unwatched.Guard = r.Without(unwatched.Guard, watched.Guard)
			if r.Possible(unwatched.Guard) {
				transitions = append(transitions, unwatched)
			}
		}
		r.StepInside(end - first - 1)
	}
	return transitions
}
