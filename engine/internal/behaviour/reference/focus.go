package reference

import (
	"math/rand/v2"
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// Among forty components, actions drawn alike would hardly ever belong together, and listing them would be most
// of the work. So a walk through a network has a focus: a few components, whose actions are all that it offers or
// expects. The others still react, and take their taus, so its traces are those of the whole.
//
// A focus is only a guess at where to look, and a poor one can make a walk miss something but never err.

// focusSizes has the numbers of components in one focus after another, round and round. The small ones come
// first, since the effort may last for only a few walks.
var focusSizes = [...]int{2, 2, 3, 2, 3, 4, 2, 3, 6, 2, 4, 12}

// A focus lists components of the implementation. It is nil for all of them, and for a flat model.
type focus []network.ComponentID

// A focuser draws foci.
type focuser struct {
	impl *network.Network // nil for a flat model
	// changed has the components that the specification does not have letter for letter.
	changed []network.ComponentID
	// untested has those that the first tested product lacks, whose actions are likely to be new.
	untested []network.ComponentID
	// users has the components that mention each variable, and variables those that each component mentions.
	users     [][]network.ComponentID
	variables [][]network.VariableID
	// partners has the component of the specification with the same name as each one, or nobody.
	partners []network.ComponentID
	draws    int
}

func newFocuser(specModel, implModel *models.Behaviour, tested []*Projection) *focuser {
	spec, impl := network.Of(specModel), network.Of(implModel)
	f := &focuser{impl: impl}
	if impl == nil {
		return f
	}
	byName := map[string]network.ComponentID{}
	if spec != nil {
		for id, c := range spec.Components {
			byName[c.Name] = network.ComponentID(id)
		}
	}
	f.users = make([][]network.ComponentID, len(impl.Variables))
	f.variables = make([][]network.VariableID, len(impl.Components))
	isSameLine := func(a, b network.RuleID) bool { return impl.Rules[a].Line == spec.Rules[b].Line }
	for id := range network.ComponentID(len(impl.Components)) {
		partner, isNamed := byName[impl.Components[id].Name]
		if !isNamed {
			partner = nobody
		}
		f.partners = append(f.partners, partner)
		if !isNamed || !slices.EqualFunc(impl.Components[id].Rules, spec.Components[partner].Rules, isSameLine) {
			f.changed = append(f.changed, id)
		}
		if len(tested) > 0 && tested[0].products.guard(impl.Components[id].Guard) == never {
			f.untested = append(f.untested, id)
		}
		f.noteVariables(id)
	}
	return f
}

// noteVariables fills in the variables that a component assigns, or tests in a guard.
func (f *focuser) noteVariables(id network.ComponentID) {
	note := func(v network.VariableID) {
		if users := f.users[v]; len(users) == 0 || users[len(users)-1] != id {
			f.users[v] = append(users, id)
			f.variables[id] = append(f.variables[id], v)
		}
	}
	for _, r := range f.impl.Components[id].Rules {
		rule := &f.impl.Rules[r]
		for _, assignment := range rule.Assignments {
			note(assignment.Variable)
		}
		rule.Guard.Walk(func(e *network.Expression) {
			if e.Op == network.OpVariable {
				note(e.Variable)
			}
		})
	}
}

// draw returns a focus that begins with a changed component. It mostly goes on with an untested one, and then
// along shared variables.
func (f *focuser) draw(rng *rand.Rand) focus {
	size := focusSizes[f.draws%len(focusSizes)]
	f.draws++
	if f.impl == nil || len(f.impl.Components) <= size {
		return nil
	}
	var drawn focus
	for i := range size {
		id := network.ComponentID(rng.IntN(len(f.impl.Components)))
		switch way := rng.IntN(4); {
		case len(f.untested) > 0 && i == 1 && way > 0:
			id = pick(rng, f.untested)
		case len(f.changed) > 0 && (i == 0 || way == 0):
			id = pick(rng, f.changed)
		case i > 0 && way < 3:
			id = f.neighbour(rng, pick(rng, drawn), id)
		}
		if !slices.Contains(drawn, id) {
			drawn = append(drawn, id)
		}
	}
	return drawn
}

// neighbour returns another component that shares a variable with one, or else the fallback.
func (f *focuser) neighbour(rng *rand.Rand, of, fallback network.ComponentID) network.ComponentID {
	if len(f.variables[of]) == 0 {
		return fallback
	}
	users := f.users[pick(rng, f.variables[of])]
	if len(users) == 1 {
		return fallback
	}
	if other := pick(rng, users[1:]); other != of {
		return other
	}
	return users[0]
}

// inSpec returns the same components of the specification, or nil for all if one of them has no partner.
func (f *focuser) inSpec(drawn focus) focus {
	var partners focus
	for _, id := range drawn {
		if f.partners[id] == nobody {
			return nil
		}
		partners = append(partners, f.partners[id])
	}
	return partners
}

func pick[T any](rng *rand.Rand, choices []T) T { return choices[rng.IntN(len(choices))] }
