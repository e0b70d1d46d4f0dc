package plan

import (
	"math"
	"slices"

	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/internal/network"
	"spinal/models"
)

// The tests of a component are written in its own part: its cone, and some of the components that it
// influences, since those may be all that shows what it has assigned or signalled.

const (
	// fewObservers is how many of the components that it influences a part has in any case, if there are so
	// many. Beyond those, one is added only for a variable that the part would otherwise not read.
	fewObservers = 2
	// largePart is the number of components from which a part is also that of all those in it whose cones
	// are as large. Exploring it once for each would cost more than it could save.
	largePart = 6
)

// A layout is a network with what all its products share.
type layout struct {
	*reduce.Model
	whole *explore.Part
	// observable has all the components, without the variables that no guard or argument depends on.
	observable *explore.Part
	// cones has, by component, those in its cone.
	cones [][]network.ComponentID

	// These are nil until they are needed.
	groups []*group
	owners []*group // by component
	all    *group
	// others has a group without owners for each other part that has been asked for.
	others map[*explore.Part]*group
}

// A group is a part, with the components whose own part it is.
type group struct {
	part   *explore.Part
	owners []network.ComponentID
	// isFlatForm says that it has all the components, and is used only for products with few states.
	isFlatForm bool
}

// sample returns how many of its states are searched for what a plan can do without.
func (g *group) sample() int {
	if g.isFlatForm {
		return math.MaxInt
	}
	return sampleStates
}

func newLayout(m *reduce.Model) *layout {
	l := &layout{Model: m, whole: m.Whole(), observable: m.Observable(), others: map[*explore.Part]*group{}}
	for _, c := range l.whole.Components {
		cone, _ := m.Influences([]network.ComponentID{c}, nil)
		l.cones = append(l.cones, cone)
	}
	return l
}

func (l *layout) isUnobservable(v network.VariableID) bool {
	_, found := slices.BinarySearch(l.observable.Variables, v)
	return !found
}

// largestFirst returns the components, beginning with those that have most in their cones.
func (l *layout) largestFirst() []network.ComponentID {
	order := slices.Clone(l.whole.Components)
	slices.SortStableFunc(order, func(a, b network.ComponentID) int { return len(l.cones[b]) - len(l.cones[a]) })
	return order
}

// ownParts returns groups that own each component once.
func (l *layout) ownParts() []*group {
	if l.groups != nil {
		return l.groups
	}
	influenced := make([][]network.ComponentID, len(l.cones)) // those with small cones first
	for _, d := range slices.Backward(l.largestFirst()) {
		for _, c := range l.cones[d] {
			influenced[c] = append(influenced[c], d)
		}
	}
	l.owners = make([]*group, len(l.cones))
	latest := make([]*group, len(l.cones)) // by component: the last group whose part has it
	for _, c := range l.largestFirst() {
		l.Space.Poll()
		g := latest[c]
		if g == nil || len(l.cones[c]) < largePart {
			part := l.ownPart(c, influenced[c])
			if g == nil || !slices.Equal(part.Components, g.part.Components) {
				g = &group{part: part}
				l.groups = append(l.groups, g)
			}
			for _, inside := range part.Components {
				latest[inside] = g
			}
		}
		g.owners = append(g.owners, c)
		l.owners[c] = g
	}
	return l.groups
}

// ownerOf returns that one of ownParts which owns a component.
func (l *layout) ownerOf(c network.ComponentID) *group {
	l.ownParts()
	return l.owners[c]
}

// groupWith returns a group that has a cone for its part.
func (l *layout) groupWith(cone *explore.Part) *group {
	if l.others[cone] == nil {
		l.others[cone] = &group{part: cone}
	}
	return l.others[cone]
}

func (l *layout) ownPart(c network.ComponentID, influenced []network.ComponentID) *explore.Part {
	chosen := []network.ComponentID{c}
	components, variables := l.Influences(chosen, nil)
	isUnread := func(v network.VariableID) bool { return !slices.Contains(variables, v) }
	written := l.Writes(c)
	for _, d := range influenced {
		if len(chosen) > fewObservers && !slices.ContainsFunc(written, isUnread) {
			break
		}
		if slices.Contains(components, d) {
			continue
		}
		_, read := l.Influences([]network.ComponentID{d}, nil)
		readsMore := slices.ContainsFunc(written, func(v network.VariableID) bool {
			return isUnread(v) && slices.Contains(read, v)
		})
		if readsMore || len(chosen) <= fewObservers {
			chosen = append(chosen, d)
			components, variables = l.Influences(chosen, nil)
		}
	}
	return l.Cone(chosen, nil)
}

// mayShow reports whether a rule has an action that is not a tau in the flat form.
func (l *layout) mayShow(rule network.RuleID) bool {
	return slices.ContainsFunc(l.Rules[rule].Actions, func(a network.Action) bool {
		switch l.Role(a.Action) {
		case network.Signal:
			return l.Role(models.Action{Kind: models.Output, Name: a.Name}) == network.Visible
		case network.Silent, network.Hidden:
			return false
		default:
			return true
		}
	})
}
