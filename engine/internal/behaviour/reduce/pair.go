package reduce

import (
	"slices"
	"strings"

	"spinal/bdd"
	"spinal/internal/network"
	"spinal/models"
)

// A Pair is a specification and an implementation over one space, whose components pair off: by name, or
// where the other side has none of that name, by their actions.
type Pair struct {
	Spec, Impl *Model
	// sides has the specification and then the implementation, like every array of two here.
	sides [2]*Model
	// components gives each name its component on either side, or absent.
	components [][2]network.ComponentID
	// joint is the inverse: by side and component.
	joint [2][]Name
}

// A Name stands for two components that pair off, or for one that is left over.
type Name int32

const absent network.ComponentID = -1

const (
	specSide = iota
	implSide
)

// NewPair pairs off the components of two models.
func NewPair(spec, impl *Model) *Pair {
	p := &Pair{Spec: spec, Impl: impl, sides: [2]*Model{spec, impl}}
	for c := range network.ComponentID(len(spec.Components)) {
		p.components = append(p.components, [2]network.ComponentID{c, absent})
		p.joint[specSide] = append(p.joint[specSide], Name(c))
	}
	p.joint[implSide] = slices.Repeat([]Name{unnamed}, len(impl.Components))
	p.pairBy(func(m *Model, c network.ComponentID) string { return m.Components[c].Name })
	p.pairBy((*Model).signature)
	for c, name := range p.joint[implSide] {
		if name == unnamed {
			p.joint[implSide][c] = Name(len(p.components))
			p.components = append(p.components, [2]network.ComponentID{absent, network.ComponentID(c)})
		}
	}
	return p
}

const unnamed Name = -1

// pairBy pairs off the components that are left over and have the same key, in the order of the files.
func (p *Pair) pairBy(key func(*Model, network.ComponentID) string) {
	waiting := map[string][]Name{}
	for name, components := range p.components {
		if components[implSide] == absent {
			k := key(p.Spec, components[specSide])
			waiting[k] = append(waiting[k], Name(name))
		}
	}
	for c := range network.ComponentID(len(p.Impl.Components)) {
		if p.joint[implSide][c] != unnamed {
			continue
		}
		if k := key(p.Impl, c); len(waiting[k]) > 0 {
			name := waiting[k][0]
			waiting[k] = waiting[k][1:]
			p.components[name][implSide] = c
			p.joint[implSide][c] = name
		}
	}
}

// signature spells the inputs and outputs of a component, without their arguments.
func (m *Model) signature(c network.ComponentID) string {
	var stems []string
	for rule := range m.liveRules(c) {
		for _, action := range rule.Actions {
			if action.Kind != models.Silent {
				stems = append(stems, models.Action{Kind: action.Kind, Name: network.Stem(action.Name)}.String())
			}
		}
	}
	slices.Sort(stems)
	return strings.Join(slices.Compact(stems), " ")
}

// For is like [Model.For] for both sides. The names stay the same.
func (p *Pair) For(has func(bdd.Set) bool) *Pair {
	narrow := *p
	narrow.Spec = p.Spec.For(has)
	narrow.Impl = p.Impl.For(has)
	narrow.sides = [2]*Model{narrow.Spec, narrow.Impl}
	return &narrow
}

// isPresent reports whether either side has a component of that name which can move.
func (p *Pair) isPresent(name Name) bool {
	return len(p.on(specSide, []Name{name}))+len(p.on(implSide, []Name{name})) > 0
}

// Present returns the names of the components that can move.
func (p *Pair) Present() []Name {
	return slices.DeleteFunc(p.Names(), func(name Name) bool { return !p.isPresent(name) })
}

// Names returns all the names, those of the specification first.
func (p *Pair) Names() []Name { return upTo[Name](len(p.components)) }

// on returns the components with the given names that one side has, and that can move.
func (p *Pair) on(side int, names []Name) []network.ComponentID {
	var components []network.ComponentID
	for _, name := range names {
		if c := p.components[name][side]; c != absent && p.sides[side].isPresent(c) {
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

// SizeOf is [Model.SizeOf] for the named components of the side on which they are larger.
func (p *Pair) SizeOf(names []Name) Size {
	return max(p.Spec.SizeOf(p.on(specSide, names)), p.Impl.SizeOf(p.on(implSide, names)))
}

// Cone returns the given names and those of all that they depend on in either model, nearest first.
func (p *Pair) Cone(names []Name) []Name {
	names, _ = p.cone(names, [2][]network.VariableID{})
	return names
}

// cone is like Cone, and also starts from some variables of each side. It returns the variables of the cone too.
func (p *Pair) cone(names []Name, variables [2][]network.VariableID) ([]Name, [2][]network.VariableID) {
	names = slices.Clone(names)
	isInside := map[Name]bool{}
	for _, name := range names {
		isInside[name] = true
	}
	for before := -1; before < len(names); {
		before = len(names)
		for _, side := range []int{implSide, specSide} {
			var components []network.ComponentID
			components, variables[side] = p.sides[side].Influences(p.on(side, names), variables[side])
			for _, c := range components {
				if name := p.joint[side][c]; !isInside[name] {
					isInside[name] = true
					names = append(names, name)
				}
			}
		}
		p.Spec.Space.Pace.Steps += len(names)
	}
	return names, variables
}

// ByDistanceFrom returns the names of the components that can move. First come those that depend on the given ones in
// the implementation, nearest first, since only they can show what those do in secret.
func (p *Pair) ByDistanceFrom(names []Name) []Name {
	d := p.Impl.graph()
	back := reversed(d.on)
	affected, _ := d.split(reach(componentNodes(p.on(implSide, names)), func(n node) []node { return back[n] }))
	var found []Name
	for _, c := range affected {
		found = append(found, p.joint[implSide][c])
	}
	return reach(append(found, p.Present()...), func(Name) []Name { return nil })
}
