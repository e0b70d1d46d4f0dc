package lint

import (
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
)

// maxCases is how many values of the variables are tried at one state before a component gets no bounds.
const maxCases = 256

// bounds say what may happen if a component can be in any state with any values of the variables.
// What they rule out needs no exploring.
type bounds struct {
	mayLive, mayBeDisabled []bool // by rule
	// These are by component: the products in which it may be unable to move by itself, and those in which
	// that may be so although the flat form has a transition for it.
	mayWait, mayBeStuck []bdd.Set
}

func (l *linter) newBounds() *bounds {
	b := &bounds{
		mayLive:       make([]bool, len(l.Rules)),
		mayBeDisabled: make([]bool, len(l.Rules)),
		mayWait:       make([]bdd.Set, len(l.Components)),
		mayBeStuck:    make([]bdd.Set, len(l.Components)),
	}
	for _, c := range l.AllComponents() {
		widen := func(at explore.Situation) { l.widen(b, at) }
		if l.Allowed&reach.Bounds == 0 || !l.EverySituation(c, maxCases, widen) {
			l.giveUp(b, c)
		}
		if slices.ContainsFunc(l.Components[c].Rules, l.waitsInRow) {
			b.mayWait[c] = bdd.All
		}
	}
	return b
}

// widen makes the bounds allow for a situation.
func (l *linter) widen(b *bounds, at explore.Situation) {
	s, c := l.Space, at.Component
	for _, offer := range at.Offers(nil) {
		b.mayLive[offer.Rule] = b.mayLive[offer.Rule] || s.Possible(offer.Guard)
	}
	for _, rule := range at.Rules() {
		// Every case has to read the same variables in the same order, so this is asked even if it is known.
		disabled := len(reach.FeaturesOf(l.Rules[rule])) > 0 && s.Possible(at.Disabled(rule))
		b.mayBeDisabled[rule] = b.mayBeDisabled[rule] || disabled
	}
	unable := s.Not(at.Able())
	b.mayWait[c] = s.Or(b.mayWait[c], unable)
	if _, isWritten := at.Written(); isWritten {
		b.mayBeStuck[c] = s.Or(b.mayBeStuck[c], unable)
	}
}

// giveUp leaves a component only the bounds that follow from where its guards have no features.
func (l *linter) giveUp(b *bounds, c network.ComponentID) {
	b.mayWait[c] = bdd.All
	b.mayBeStuck[c] = l.Space.Not(l.Guard(c))
	for _, rule := range l.Components[c].Rules {
		b.mayLive[rule] = true
		b.mayBeDisabled[rule] = len(reach.FeaturesOf(l.Rules[rule])) > 0
		l.Rules[rule].Guard.Walk(func(e *network.Expression) {
			if e.Op == network.OpFeatures && l.Space.Of(e.Features) != bdd.All || l.Allowed&reach.Bounds == 0 {
				b.mayBeStuck[c] = bdd.All
			}
		})
	}
}

// waitsInRow reports whether a rule needs a signal after its first action.
func (l *linter) waitsInRow(rule network.RuleID) bool {
	isSignal := func(a network.Action) bool { return l.Role(a.Action) == network.Signal }
	return slices.ContainsFunc(l.Rules[rule].Actions[1:], isSignal)
}
