package reduce

import (
	"fmt"
	"maps"

	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
)

// A localState is a place of a component, with the values of its private variables.
type localState struct {
	place   explore.PlaceID
	private map[network.VariableID]network.Value // but for initial values; never changed
}

// A localMove is a choice, worked out for given values of the variables.
type localMove struct {
	explore.Offer
	label   label
	written map[network.VariableID]network.Value
	after   localState
}

// A gameBuilder builds the game of one pair of components.
type gameBuilder struct {
	*Comparison
	name      Name
	ids       [2]network.ComponentID
	game      *game
	positions [][2]localState
	numbers   map[string]int
	// given holds the values that the attacker has given in the present case.
	given map[network.VariableID]network.Value
}

// play returns the game of the components of one name, or nil if it is too large.
func (c *Comparison) play(name Name, effort Effort) *game {
	g := c.build(name, effort.QuickCases, effort.MostCases)
	if g == nil && c.mismatches[name] == nil {
		return c.build(name, effort.MostCases, effort.MostCases)
	}
	return g
}

// build returns the game, or nil if it has more cases than allowed, at one position or in all. Past the first of those
// limits it still looks for a mismatch at the other positions.
func (c *Comparison) build(name Name, atOnePosition, inAll int) *game {
	r := &gameBuilder{
		Comparison: c,
		name:       name,
		ids:        c.components[name],
		game:       &game{space: c.Spec.Space},
		numbers:    map[string]int{},
		given:      map[network.VariableID]network.Value{},
	}
	var start [2]localState
	for side, m := range c.sides {
		start[side].place = m.Start(r.ids[side])
	}
	r.position(start)
	isWhole := true
	for at := 0; at < len(r.positions); at++ { //nolint:intrange // positions are added
		var attacks []attack
		finished := network.Cases(r.typeOf, min(atOnePosition, inAll), func(read network.Reader) bool {
			c.Spec.Space.Poll()
			inAll--
			attacks = r.appendAttacks(attacks, r.positions[at], read)
			return true
		})
		isWhole = isWhole && finished
		if !isWhole && (inAll == 0 || c.mismatches[name] != nil) {
			return nil
		}
		r.game.attacks = append(r.game.attacks, attacks)
	}
	if !isWhole {
		return nil
	}
	return r.game
}

func (r *gameBuilder) position(states [2]localState) int {
	key := fmt.Sprint(states)
	number, known := r.numbers[key]
	if !known {
		number = len(r.positions)
		r.numbers[key] = number
		r.positions = append(r.positions, states)
	}
	return number
}

// The attacker gives each variable two values: one before the step, and a later one that other
// components may have left there in the same step. An input numbers these, first for the variables of
// the specification and then for those of the implementation. Its values are the numbers of theirs.
const valuesOfEach = 2

func (r *gameBuilder) input(side int, v network.VariableID, later bool) network.VariableID {
	switch u := r.usages[side][v]; {
	case side == implSide && u.common:
		v = u.twin
	case side == implSide:
		v += network.VariableID(len(r.Spec.Variables))
	}
	if later {
		return valuesOfEach*v + 1
	}
	return valuesOfEach * v
}

func (r *gameBuilder) typeOf(input network.VariableID) network.Type {
	m, v := r.Spec, input/valuesOfEach
	if first := network.VariableID(len(r.Spec.Variables)); v >= first {
		m = r.Impl
		v -= first
	}
	return network.Type{Kind: network.Integer, Max: network.Value(m.TypeOf(v).Size() - 1)}
}

// reader returns how the component of one side sees the variables.
func (r *gameBuilder) reader(side int, state localState, later bool, read network.Reader) network.Reader {
	m := r.sides[side]
	return func(v network.VariableID) network.Value {
		if !r.usages[side][v].isPrivate(r.ids[side]) {
			input := r.input(side, v, later)
			r.given[input] = read(input)
			return m.TypeOf(v).Value(int(r.given[input]))
		}
		if value, assigned := state.private[v]; assigned {
			return value
		}
		return m.Variables[v].Initial
	}
}

// appendAttacks appends those that can be made at a position for one case of the variables.
func (r *gameBuilder) appendAttacks(attacks []attack, at [2]localState, read network.Reader) []attack {
	s := r.Spec.Space
	clear(r.given)
	moves := [2][]localMove{r.moves(specSide, at[specSide], read), r.moves(implSide, at[implSide], read)}
	for side := range moves {
		for i := range moves[side] {
			moves[side][i].label.effect += r.spellEffect(side, moves[side][i])
		}
	}
	for side := range moves {
		other := 1 - side
		for _, move := range moves[side] {
			a := attack{label: move.label, guard: move.Guard}
			for _, answer := range moves[other] {
				if answer.label == move.label && s.Possible(s.And(move.Guard, answer.Guard)) {
					var next [2]localState
					next[side] = move.after
					next[other] = answer.after
					a.defences = append(a.defences, defence{guard: answer.Guard, to: r.position(next)})
				}
			}
			attacks = append(attacks, a)
			if r.mismatches[r.name] == nil && s.Possible(s.Without(a.guard, a.defended(s))) {
				r.mismatches[r.name] = r.mismatch(side, move, moves[other])
			}
		}
	}
	return attacks
}

// faultyEffect labels a move with a fault. No product makes it, once the ranges have been checked, so it
// is enough if the other side has a fault there too.
const faultyEffect = "fault"

// moves returns what one side can do. Their labels do not have the effects yet.
func (r *gameBuilder) moves(side int, state localState, read network.Reader) []localMove {
	m := r.sides[side]
	matters := func(v network.VariableID) bool { return r.usages[side][v].matters }
	var moves []localMove
	for _, c := range m.At(r.ids[side], state.place, r.reader(side, state, false, read)).OffersAndFaults() {
		move := localMove{Offer: c, after: state}
		var fault *explore.Fault
		if !c.Faulty {
			move.label = label{action: c.Action, role: c.Role}
			if c.Position == 0 {
				move.written, fault = m.Effect(c.Rule, r.reader(side, state, m.Follows(c.Action), read), matters)
			}
		}
		if c.Faulty || fault != nil {
			move.label.effect = faultyEffect
		} else {
			move.after = localState{place: c.To, private: r.privateAfter(side, state, move.written)}
		}
		moves = append(moves, move)
	}
	return moves
}

// privateAfter returns the private variables that do not have their initial values after a move.
func (r *gameBuilder) privateAfter(
	side int, before localState, written map[network.VariableID]network.Value,
) map[network.VariableID]network.Value {
	private := map[network.VariableID]network.Value{}
	maps.Copy(private, before.private)
	for v, value := range written {
		if value == r.sides[side].Variables[v].Initial {
			delete(private, v)
		} else if r.usages[side][v].isPrivate(r.ids[side]) {
			private[v] = value
		}
	}
	return private
}

func (r *gameBuilder) spellEffect(side int, move localMove) string {
	changes := r.changes(side, move)
	if len(changes) == 0 {
		return ""
	}
	return fmt.Sprintf("%q", changes)
}

// changes returns, by name, the values that a move gives the common variables, but for those which it is
// known to leave as they were.
func (r *gameBuilder) changes(side int, move localMove) map[string]string {
	m := r.sides[side]
	changes := map[string]string{}
	for v, value := range move.written {
		if !r.usages[side][v].common {
			continue
		}
		number, known := r.given[r.input(side, v, m.Follows(move.label.action))]
		if !known || m.TypeOf(v).Value(int(number)) != value {
			changes[m.Variables[v].Name] = m.Spell(m.TypeOf(v).Kind, value)
		}
	}
	return changes
}
