package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
)

// Who reaches a rule is the same in the cone of its component as in the whole. The products that have reached it
// so far are a lower bound, and those that satisfy its guard are an upper one, so the cone is explored only until
// the two meet.
//
// They may never meet. Take a lamp with "?look !lit [on]", where only switches that need the feature f assign to
// on. The guard does not say that f is needed, and only all the states of the cone would show that. But a plan can
// do with one product for each rule, so in a large cone the search stops once it has that.

const (
	// exactSteps is how many steps of a cone are explored for the sake of exact sets.
	exactSteps = 200_000
	// smallCone is the number of components up to which a cone is explored by itself, not inside a larger one.
	smallCone = 3
)

// takers holds what is known of the products that take each rule of a network.
type takers struct {
	*layout
	question reach.Question
	// boundsSearch says that the search of a cone ends after exactSteps, even if no product is known for some rule.
	boundsSearch bool

	// These are by rule. Shown holds products that reach a step which uses it and is no tau, and atMost all
	// that could. IsTaken says that some product reaches any step with it, and isOpen that its cone is being explored
	// and its bounds have not met.
	shown, atMost   []bdd.Set
	isTaken, isOpen []bool
}

// goals returns the rules that some product shows, and those that could show and are dead.
func (l *layout) goals() (goals []Goal, dead []int32) {
	t := l.takers(nil, false)
	for rule := range int32(len(l.Rules)) {
		switch {
		case l.Space.Possible(t.shown[rule]):
			goals = append(goals, Goal{Transition: rule, Products: t.shown[rule], AtMost: t.atMost[rule]})
		case l.mayShow(network.RuleID(rule)) && !t.isTaken[rule]:
			dead = append(dead, rule)
		}
	}
	return goals, dead
}

// takers finds out about the products of the space, or if only is not nil, about that one.
func (l *layout) takers(only sets.Valuation, boundsSearch bool) *takers {
	s := l.Space
	t := &takers{
		layout:       l,
		boundsSearch: boundsSearch,
		shown:        make([]bdd.Set, len(l.Rules)),
		atMost:       make([]bdd.Set, len(l.Rules)),
		isTaken:      make([]bool, len(l.Rules)),
		isOpen:       make([]bool, len(l.Rules)),
	}
	t.question = reach.Question{Within: bdd.All, Only: only, Tell: t.add}
	for rule, written := range l.Behaviour.Transitions {
		if l.mayShow(network.RuleID(rule)) {
			t.atMost[rule] = t.question.View(s, s.And(s.Of(written.Guard), l.Guard(l.Rules[rule].Component)))
		}
	}
	order := l.largestFirst()
	small := slices.DeleteFunc(slices.Clone(order), func(c network.ComponentID) bool {
		return len(l.cones[c]) > smallCone
	})
	settled := make([]bool, len(order))
	for _, c := range append(small, order...) {
		if settled[c] {
			continue
		}
		var rules []network.RuleID
		for _, inside := range l.cones[c] {
			if !settled[inside] {
				settled[inside] = true
				rules = append(rules, l.Components[inside].Rules...)
			}
		}
		t.settle(c, rules)
	}
	return t
}

// settle finds out about some rules in the cone of a component.
func (t *takers) settle(c network.ComponentID, rules []network.RuleID) {
	open := t.stillOpen(rules)
	if len(open) == 0 {
		return
	}
	v := reach.NewSurvey(t.Cone([]network.ComponentID{c}, nil), t.question)
	isUnknown := func(rule network.RuleID) bool { return !t.Space.Possible(t.shown[rule]) }
	for len(open) > 0 && !v.IsComplete() {
		if v.Edges > exactSteps && (t.boundsSearch || !slices.ContainsFunc(open, isUnknown)) {
			break
		}
		v.Round()
		open = t.stillOpen(open)
	}
	for _, rule := range open {
		t.isOpen[rule] = false
		if v.IsComplete() {
			t.atMost[rule] = t.shown[rule]
		}
	}
}

// stillOpen returns those of the rules whose bounds have not met, in place, and notes which they are.
func (t *takers) stillOpen(rules []network.RuleID) []network.RuleID {
	s := t.Space
	return slices.DeleteFunc(rules, func(rule network.RuleID) bool {
		t.isOpen[rule] = s.Possible(s.Without(t.atMost[rule], t.shown[rule]))
		if !t.isOpen[rule] {
			t.atMost[rule] = t.shown[rule]
		}
		return !t.isOpen[rule]
	})
}

// add raises the lower bound of a rule, and reports whether the use can raise it no further.
func (t *takers) add(use reach.Use, reaching bdd.Set) (isEnough bool) {
	s, rule := t.Space, use.Rule
	if !t.isOpen[rule] {
		return true
	}
	taking := s.And(reaching, use.Guard)
	t.isTaken[rule] = t.isTaken[rule] || s.Possible(taking)
	if !use.IsVisible {
		return t.isTaken[rule]
	}
	t.shown[rule] = s.Or(t.shown[rule], taking)
	return s.Without(use.Guard, t.shown[rule]) == bdd.Empty
}
