package plan

import (
	"math"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A product of a network that has few flat states is not divided into parts. It is tested as one, which is its flat
// form, and so it gets complete tests where a flat model would, and each target is told apart from all its states.
// Where the tests are not complete, they still cover the written transitions, and not every flat one.

// MaxFlatStates is how many flat states a product may have to be tested as a whole. Complete tests take each input in
// each stable state, so they double with every component that is added. At this limit they already have
// thousands of actions, where those that cover the written transitions have dozens.
const MaxFlatStates = 256

// flatForm returns the group that has all the components.
func (l *layout) flatForm() *group {
	if l.all == nil {
		l.all = &group{part: l.observable, owners: l.observable.Components, isFlatForm: true}
	}
	return l.all
}

// isSmall reports whether the product is tested as a whole. One component without variables always is, since its
// flat form is no larger than what is written.
func (p *parts) isSmall() bool {
	if p.size == sizeUnknown {
		p.size = large
		if len(p.Components) == 1 && len(p.observable.Variables) == 0 || p.hasAtMost(MaxFlatStates) {
			p.size = small
		}
	}
	return p.size == small
}

// A size says whether a product is tested as a whole.
type size uint8

const (
	sizeUnknown size = iota
	small
	large
)

// hasAtMost reports whether the product reaches no more than limit states. It looks at no more than that.
func (p *parts) hasAtMost(limit int) bool {
	found := []models.StateID{explore.Initial}
	isFound := map[models.StateID]bool{explore.Initial: true}
	wanted := func(guard bdd.Set) bool { return len(found) <= limit && p.has(guard) }
	for i := 0; i < len(found) && len(found) <= limit; i++ {
		p.observable.Steps(found[i], wanted, func(s explore.Step) {
			if s.Fault == nil && !isFound[s.To] {
				isFound[s.To] = true
				found = append(found, s.To)
			}
		})
	}
	return len(found) <= limit
}

// arrivingNetworkTests is [Projection.ArrivingTests] for a network.
func (s *Projection) arrivingNetworkTests(
	earlier []*Projection, extraStates int, given [][]system.Action,
) ([][]system.Action, Promise) {
	e := newEffort()
	promise := Promise{Shortfall: Incremental}
	switch {
	case !s.parts.isSmall():
		promise = Promise{Shortfall: ManyStates}
	case len(earlier) == 0:
		x := s.parts.explored(s.parts.flatForm())
		x.exploreUpTo(math.MaxInt)
		var complete suite
		complete, promise = x.traces.completeSuite(len(x.order), extraStates, given)
		if promise.Shortfall == NoShortfall {
			w := newNetworkWriter(s, nil)
			w.tests.addAll(complete.tests)
			w.cover(x, x.unverified(w.added(x.group), complete.verified), e)
			return w.tests.tests(), promise
		}
	}
	tests := s.networkTests(earlier, e)
	promise.Partly = e.isCut
	return tests, promise
}

// unverified returns those of the rules that some exchanges do not show, or do not follow to the end of their rows.
func (x *exploredPart) unverified(rules []network.RuleID, exchanges []exchange) []network.RuleID {
	isMade := map[explore.Move]bool{}
	isShown := map[network.RuleID]bool{}
	note := func(k system.Kernel, action system.Action) {
		for _, state := range x.traces.States(k, system.Everyone) {
			for _, s := range x.leaving(state) {
				for _, move := range s.moves {
					isMade[move] = isMade[move] || s.action == action || s.action == system.Tau
					isShown[move.Rule] = isShown[move.Rule] || s.action == action
				}
			}
		}
	}
	for _, e := range exchanges {
		x.traces.along(e.from, e.trace(), note)
	}
	return slices.DeleteFunc(rules, func(rule network.RuleID) bool {
		return isShown[rule] && isMade[explore.Move{Rule: rule, Position: x.furthest[rule].position}]
	})
}
