package reduce

import (
	"spinal/bdd"
	"spinal/internal/network"
)

// A Pair is a specification and an implementation over one space, whose components pair off by name.
type Pair struct {
	Spec, Impl *Model
	// sides has the specification and then the implementation, like every array of two here.
	sides [2]*Model
	// components gives each name its component on either side, or absent.
	components [][2]network.ComponentID
	// joint is the inverse: by side and component.
	joint [2][]Name
}

// A Name stands for the components of that name in a [Pair].
type Name int32

const absent network.ComponentID = -1

const (
	specSide = iota
	implSide
)

// NewPair pairs off the components of two models.
func NewPair(spec, impl *Model) *Pair {
	p := &Pair{Spec: spec, Impl: impl, sides: [2]*Model{spec, impl}}
	names := map[string]Name{}
	for side, m := range p.sides {
		for id, c := range m.Components {
			name, known := names[c.Name]
			if !known {
				name = Name(len(p.components))
				names[c.Name] = name
				p.components = append(p.components, [2]network.ComponentID{absent, absent})
			}
			p.components[name][side] = network.ComponentID(id)
			p.joint[side] = append(p.joint[side], name)
		}
	}
	return p
}

// Names returns all the names, those of the specification first.
func (p *Pair) Names() []Name { return upTo[Name](len(p.components)) }

// on returns the components with the given names that one side has.
func (p *Pair) on(side int, names []Name) []network.ComponentID {
	var components []network.ComponentID
	for _, name := range names {
		if c := p.components[name][side]; c != absent {
			components = append(components, c)
		}
	}
	return components
}

// Component returns the implementation's component of that name, or else the specification's.
func (p *Pair) Component(name Name) network.Component {
	if c := p.components[name][implSide]; c != absent {
		return p.Impl.Components[c]
	}
	return p.Spec.Components[p.components[name][specSide]]
}

// Guard returns the products that have a component of that name on either side.
func (p *Pair) Guard(name Name) bdd.Set {
	products := bdd.Empty
	for side, c := range p.components[name] {
		if c != absent {
			products = p.Spec.Space.Or(products, p.sides[side].Guard(c))
		}
	}
	return products
}

// ActionsOf returns, as [explore.Part.Only] wants it, the actions that the named components have on either side.
func (p *Pair) ActionsOf(names []Name) []bool {
	only := p.Spec.ActionsOf(p.on(specSide, names), nil)
	return p.Impl.ActionsOf(p.on(implSide, names), only)
}

// Size estimates how many flat states the implementation's named components have, with the variables
// that they assign to. It goes no higher than most.
func (p *Pair) Size(names []Name, most int) int {
	size := 1
	counted := map[network.VariableID]bool{}
	for _, c := range p.on(implSide, names) {
		size = min(most, size*p.Impl.Places(c))
		for _, v := range p.Impl.Writes(c) {
			if !counted[v] {
				counted[v] = true
				size = min(most, size*p.Impl.TypeOf(v).Size())
			}
		}
	}
	return size
}
