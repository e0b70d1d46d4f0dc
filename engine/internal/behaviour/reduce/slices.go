package reduce

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
	"spinal/models"
)

// A slice is a cone that also has every component which shares an input or an output with it, so that it
// can follow a trace of the whole by itself: it takes its own actions and delta, and skips the rest.
//
// Slices may overlap, but only in components whose state the trace determines. So a component that is
// nondeterministic or has a tau shares one slice with all that it influences. Then a trace is one of the
// whole just if every slice can follow it, and the states after it are those of the slices, combined in
// every way. Independent groups are slices, and so is each device with the switch that it reads.

// A Slice is the same components of a specification and an implementation.
type Slice struct {
	// Names has those nearest to where the slice was started first.
	Names []Name

	pair      *Pair
	variables [2][]network.VariableID
}

// Size is [Pair.SizeOf] for the slice.
func (s Slice) Size() Size { return s.pair.SizeOf(s.Names) }

// Parts returns new parts for the slice. That of the specification keeps every variable it assigns to.
func (s Slice) Parts() (spec, impl *explore.Part) {
	p := s.pair
	spec = p.Spec.NewPart(p.on(specSide, s.Names), s.variables[specSide])
	return spec, s.ImplPart()
}

// ImplPart returns the second of Parts.
func (s Slice) ImplPart() *explore.Part {
	return s.pair.Impl.NewPart(s.pair.on(implSide, s.Names), s.variables[implSide])
}

// A Slicer has the dependencies of both sides in one graph. Its nodes are the names, then the other nodes
// of the specification, those of the implementation, and last the stems that the flat forms show.
type Slicer struct {
	*Pair
	on, back [][]node
	first    [2]node // where the variables of each side start
	// uncertain says, by node, that it is or depends on a component whose state a trace may not determine.
	uncertain []bool
}

// Slicer returns a slicer for the pair.
func (p *Pair) Slicer() *Slicer {
	s := &Slicer{Pair: p, on: make([][]node, len(p.components))}
	for side := range p.sides {
		s.addDependencies(side)
	}
	s.addSharedActions()
	s.back = reversed(s.on)
	var sources []node
	for side, m := range p.sides {
		for c, name := range p.joint[side] {
			if c := network.ComponentID(c); m.isPresent(c) && !m.isDeterministic(c) {
				sources = append(sources, node(name))
			}
		}
	}
	s.uncertain = make([]bool, len(s.on))
	for _, n := range reach(sources, func(n node) []node { return s.back[n] }) {
		s.uncertain[n] = true
	}
	return s
}

// addDependencies adds those of one side. In the implementation, a variable that nothing depends on is
// left out. In the specification it tells transitions apart, so it goes with its writers.
func (s *Slicer) addDependencies(side int) {
	m := s.sides[side]
	d := m.graph()
	s.first[side] = node(len(s.on))
	s.on = append(s.on, make([][]node, len(d.on)-d.components)...)
	joint := func(n node) node {
		if int(n) < d.components {
			return node(s.joint[side][n])
		}
		return s.first[side] + n - node(d.components)
	}
	components := upTo[node](d.components)
	kept := upTo[node](len(d.on))
	if side == implSide {
		kept = reach(components, func(n node) []node { return d.on[n] })
	}
	for _, from := range kept {
		for _, to := range d.on[from] {
			s.on[joint(from)] = append(s.on[joint(from)], joint(to))
		}
	}
	if side == specSide {
		for _, c := range components {
			for _, v := range m.Writes(network.ComponentID(c)) {
				s.on[joint(c)] = append(s.on[joint(c)], joint(d.variable(v)))
			}
		}
	}
}

// addSharedActions makes the components that show the same action, on either side, depend on each other.
func (s *Slicer) addSharedActions() {
	shown := map[models.Action]node{}
	for side, m := range s.sides {
		for id, rule := range m.Rules {
			if m.isLive != nil && !m.isLive[id] {
				continue
			}
			c := node(s.joint[side][rule.Component])
			for _, action := range rule.Actions {
				if role := m.Role(action.Action); role != network.External && role != network.Visible {
					continue
				}
				stem := models.Action{Kind: action.Kind, Name: network.Stem(action.Name)}
				if _, known := shown[stem]; !known {
					shown[stem] = node(len(s.on))
					s.on = append(s.on, nil)
				}
				s.on[c] = append(s.on[c], shown[stem])
				s.on[shown[stem]] = append(s.on[shown[stem]], c)
			}
		}
	}
}

// Affected returns the given names, and then all whose components depend on theirs. Those are the ones
// whose slices can show what the given components do.
func (s *Slicer) Affected(names []Name) []Name {
	starts := make([]node, len(names))
	for i, name := range names {
		starts[i] = node(name)
	}
	var affected []Name
	for _, n := range reach(starts, func(n node) []node { return s.back[n] }) {
		if int(n) < len(s.components) {
			affected = append(affected, Name(n))
		}
	}
	return affected
}

// Slice returns the least slice that has the components of one name.
func (s *Slicer) Slice(name Name) Slice {
	slice := Slice{pair: s.Pair}
	for _, n := range reach([]node{node(name)}, s.inSliceWith) {
		if int(n) < len(s.components) {
			slice.Names = append(slice.Names, Name(n))
		}
		for side, m := range s.sides {
			if v := n - s.first[side]; v >= 0 && int(v) < len(m.Variables) {
				slice.variables[side] = append(slice.variables[side], network.VariableID(v))
			}
		}
	}
	return slice
}

func (s *Slicer) inSliceWith(n node) []node {
	if s.uncertain[n] {
		return slices.Concat(s.on[n], s.back[n])
	}
	return s.on[n]
}

// maxDeterminismCases is how many values of the variables are tried at one state. Past that, a
// component is taken to be nondeterministic.
const maxDeterminismCases = 10_000

// isDeterministic reports whether each step of the flat form shows what a component does in it, given the
// states of those that it depends on.
func (m *Model) isDeterministic(c network.ComponentID) bool {
	for rule := range m.liveRules(c) {
		for _, action := range rule.Actions {
			role := m.Role(action.Action)
			isAnonymous := role == network.Visible && len(m.Senders[network.Stem(action.Name)]) > 1
			if role == network.Silent || role == network.Hidden || isAnonymous {
				return false
			}
		}
	}
	isExclusive, known := m.exclusive[c]
	if !known {
		isExclusive = m.hasExclusiveChoices(c)
		m.exclusive[c] = isExclusive
	}
	return isExclusive
}

// hasExclusiveChoices reports whether a component never has two moves with the same action.
func (m *Model) hasExclusiveChoices(c network.ComponentID) bool {
	for at := range explore.PlaceID(len(m.Components[c].States)) {
		if m.startAlike(m.At(c, at, nil).Rules()) && !network.Cases(m.TypeOf, maxDeterminismCases, func(read network.Reader) bool {
			return m.areExclusive(m.At(c, at, read).Offers(nil))
		}) {
			return false
		}
	}
	return true
}

// startAlike reports whether two rules may start with the same action.
func (m *Model) startAlike(rules []network.RuleID) bool {
	if len(rules) < 2 {
		return false
	}
	stems := map[models.Action]bool{}
	for _, rule := range rules {
		first := m.Rules[rule].Actions[0]
		stems[models.Action{Kind: first.Kind, Name: network.Stem(first.Name)}] = true
	}
	return len(stems) < len(rules)
}

// areExclusive reports whether no product, valid or not, has two of the choices with the same action.
func (m *Model) areExclusive(choices []explore.Offer) bool {
	m.Space.Step(1 + len(choices))
	taken := map[models.Action]bdd.Set{}
	for _, c := range choices {
		if m.Space.And(taken[c.Action], c.Guard) != bdd.Empty {
			return false
		}
		taken[c.Action] = m.Space.Or(taken[c.Action], c.Guard)
	}
	return true
}

// Covering returns slices that have all the named components between them.
func (s *Slicer) Covering(names []Name) []Slice {
	var found []Slice
	covered := map[Name]bool{}
	isInside := map[Name]bool{} // a slice that was started elsewhere has it
	for _, name := range names {
		if covered[name] {
			continue
		}
		slice := s.Slice(name)
		s.Spec.Space.Step(len(slice.Names))
		found = append(found, slice)
		for _, inside := range slice.Names {
			covered[inside] = true
			isInside[inside] = inside != name
		}
	}
	return slices.DeleteFunc(found, func(slice Slice) bool { return isInside[slice.Names[0]] })
}
