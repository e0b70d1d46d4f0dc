package stuck

import (
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
)

// A trace is one of a network just if each slice can follow it: see [reduce.Slice]. The mutant differs only in the
// components whose guards mention the feature. So a test notices the fault just if the mutant of one slice cannot
// follow it, and that is a slice of those components or of one that depends on them.
//
// The converse needs care. The lamp's slice may tell the two apart by "?off delta", while a clock elsewhere ticks for
// ever, so that the whole never has a delta. What a slice finds is therefore only a candidate.

// A View is the whole specification, or one slice of a network.
type View struct {
	// Part is nil if the specification is flat.
	Part *explore.Part

	model  *Model
	system *system.System
	// stems has those of the actions of the part.
	stems map[string]bool
}

func (m *Model) newView(part *explore.Part) *View {
	v := &View{Part: part, model: m, system: part.System(m.space), stems: map[string]bool{}}
	for _, c := range part.Components {
		for _, rule := range part.Network.Components[c].Rules {
			for _, action := range part.Rules[rule].Actions {
				v.stems[network.Stem(action.Name)] = true
			}
		}
	}
	return v
}

// sees reports whether an action of the whole is one of the view too.
func (v *View) sees(action system.Action) bool {
	return v.IsWhole() || action == system.Delta || v.stems[network.Stem(v.system.Actions[action].Name)]
}

// IsWhole reports whether the traces of the view are those of the specification.
func (v *View) IsWhole() bool { return v == v.model.whole }

// Whole returns the view of the whole specification.
func (m *Model) Whole() *View { return m.whole }

// Views returns the smallest views that between them show all that a feature does, the nearest first.
func (m *Model) Views(feature bdd.Var) []*View {
	n := m.network
	if n == nil {
		return []*View{m.whole}
	}
	views, isKnown := n.showing[feature]
	if isKnown {
		return views
	}
	if n.slicer == nil {
		n.slicer = reduce.NewPair(n.Model, n.Model).Slicer()
	}
	var mentioning []reduce.Name
	for _, rule := range m.dependent[feature] {
		mentioning = append(mentioning, reduce.Name(n.Rules[rule].Component))
	}
	for _, slice := range n.slicer.Covering(n.slicer.Affected(mentioning)) {
		views = append(views, m.viewOf(slice))
	}
	n.showing[feature] = views
	return views
}

func (m *Model) viewOf(slice reduce.Slice) *View {
	n := m.network
	if len(slice.Names) == len(n.Components) {
		return m.whole
	}
	key := fmt.Sprint(slices.Sorted(slices.Values(slice.Names)))
	if n.slices[key] == nil {
		n.slices[key] = m.newView(slice.ImplPart())
	}
	return n.slices[key]
}
