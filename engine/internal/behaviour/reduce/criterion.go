package reduce

import (
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/internal/network"
	"spinal/models"
)

// The syntactic criterion. Suppose that the components pair off, and that each pair is strongly
// bisimilar whatever the others do to the variables, with the same effect on the common ones. Then the
// flat forms are bisimilar, so they have the same traces and all four checks hold. This is decided for
// each product, pair by pair, and so in time that grows with the sum of the components.

// A Comparison says where the criterion does not apply.
type Comparison struct {
	*Pair
	usages [2][]usage
	// games has one for each name. It is nil if the components cannot be compared.
	games []*game
	// mismatches has, by name, the first move that was met which the other side cannot answer at all, or nil.
	mismatches []*Mismatch
}

// An Effort says how hard to try for the criterion.
type Effort struct {
	// MostCases is how many values of the variables are tried for one pair of components. Past that, they are taken to
	// differ. So they are if one has a move that the other lacks, and one of their states has more than QuickCases: they
	// will not be bisimilar in all products, and exploring tells sooner in which.
	MostCases, QuickCases int
	// AlwaysPlays compares even the components that are written alike.
	AlwaysPlays bool
}

// Compare compares each pair of components.
func (p *Pair) Compare(effort Effort) *Comparison {
	c := &Comparison{Pair: p, usages: p.usages(), mismatches: make([]*Mismatch, len(p.components))}
	inOrder := slices.IsSorted(slices.DeleteFunc(slices.Clone(p.joint[implSide]), p.isUnpaired))
	for _, name := range p.Names() {
		var g *game
		switch {
		case p.isUnpaired(name) || !inOrder && c.assignsInTurn(name):
		case !effort.AlwaysPlays && c.areWrittenAlike(name):
			g = &game{space: p.Spec.Space, attacks: [][]attack{nil}}
		default:
			g = c.play(name, effort)
		}
		c.games = append(c.games, g)
	}
	return c
}

func (p *Pair) isUnpaired(name Name) bool { return slices.Contains(p.components[name][:], absent) }

// assignsInTurn reports whether a component assigns after others in some step, so that its place in
// the file matters.
func (c *Comparison) assignsInTurn(name Name) bool {
	for side, m := range c.sides {
		for _, id := range m.Components[c.components[name][side]].Rules {
			rule := m.Rules[id]
			matters := func(a network.Assignment) bool { return c.usages[side][a.Variable].matters }
			if m.Follows(rule.Actions[0].Action) && slices.ContainsFunc(rule.Assignments, matters) {
				return true
			}
		}
	}
	return false
}

// An Equivalence says what two components must share.
type Equivalence struct {
	// Uniform asks for one bisimulation that serves all products, as a merged check needs.
	Uniform bool
	// Follows, if it is not nil, says which inputs and outputs the traces in question are made of. The
	// components must still agree on all outputs, but not on what comes after any other action.
	Follows func(models.Action) bool
}

// Differing returns the products for which the components of one name may not be equivalent.
func (c *Comparison) Differing(name Name, by Equivalence) bdd.Set {
	if c.games[name] == nil {
		return c.Guard(name)
	}
	return c.games[name].lost(by)
}

// A Mismatch is a written transition that the other side has no answer to, for some values of the variables.
type Mismatch struct {
	Transition models.Transition
	// Variables has the common ones that the other side leaves otherwise, if it has the action at all.
	Variables []string
}

// Mismatch returns where the components of one name first differ, or nil if they were not compared.
func (c *Comparison) Mismatch(name Name) *Mismatch { return c.mismatches[name] }

// mismatch describes a move that none of the other side's answers matches. If one of those differs only
// in its effect, it names the implementation's of the two.
func (r *gameBuilder) mismatch(side int, move localMove, answers []localMove) *Mismatch {
	found := &Mismatch{Transition: r.sides[side].Behaviour.Transitions[move.Rule]}
	for _, answer := range answers {
		if answer.label.action != move.label.action || answer.label.effect == move.label.effect {
			continue
		}
		if side == specSide {
			found.Transition = r.Impl.Behaviour.Transitions[answer.Rule]
		}
		own, other := r.changes(side, move), r.changes(1-side, answer)
		for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(own)), maps.Keys(other)) {
			if own[name] != other[name] {
				found.Variables = append(found.Variables, name)
			}
		}
		break
	}
	found.Variables = slices.Compact(slices.Sorted(slices.Values(found.Variables)))
	return found
}

// Unshared returns the variables that can matter to the implementation's component of that name, which
// it reads, and which the specification does not have.
func (c *Comparison) Unshared(name Name) []network.Variable {
	id := c.components[name][implSide]
	if id == absent {
		return nil
	}
	var unshared []network.Variable
	for _, v := range slices.Compact(slices.Sorted(slices.Values(c.Impl.Reads(id)))) {
		variable := c.Impl.Variables[v]
		isTwin := func(other network.Variable) bool { return other.Name == variable.Name }
		if c.usages[implSide][v].matters && !slices.ContainsFunc(c.Spec.Variables, isTwin) {
			unshared = append(unshared, variable)
		}
	}
	return unshared
}
