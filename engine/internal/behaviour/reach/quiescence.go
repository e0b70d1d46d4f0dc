package reach

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// Take "never delta after ?ask until !answer". Where the whole is quiescent, so is any cone. So if the cone of the
// component with ?ask is never quiescent before it answers, the requirement holds. Failing that, the cone that also has
// the senders of !answer is tried. Each leaves fewer products in doubt.
//
// But a cone can be quiescent while a lamp outside still has an output. So a violation counts only in a region outside
// which nothing will have one. That is so for a component without any outputs and taus. It is also so for a sleeper,
// which has none in its initial state, as long as no action of the region can take it out of that.

// sleepers sorts the components that have an output or a tau somewhere.
type sleepers struct {
	// awake has those with one in their initial state.
	awake []network.ComponentID
	// These list the others by the inputs of their initial state, with and without their arguments.
	byInput network.Directory
	byStem  map[string][]network.ComponentID
}

func (a *Analysis) sleepers() *sleepers {
	found := &sleepers{byInput: network.NewDirectory(), byStem: map[string][]network.ComponentID{}}
	isBusy := func(action network.Action) bool { return action.Kind != models.Input }
	hasBusy := func(rule network.RuleID) bool { return slices.ContainsFunc(a.Rules[rule].Actions, isBusy) }
	for _, c := range a.AllComponents() {
		component := a.Components[c]
		if !slices.ContainsFunc(component.Rules, hasBusy) {
			continue
		}
		for _, rule := range component.Rules {
			switch first := a.Rules[rule].Actions[0]; {
			case a.Rules[rule].From != component.Initial:
			case isBusy(first):
				found.awake = append(found.awake, c)
			default:
				stem := network.Stem(first.Name)
				found.byStem[stem] = append(found.byStem[stem], c)
				found.byInput.Enter(a.Network, c, first)
			}
		}
	}
	return found
}

// silentRegions returns those of a case search that looks for delta in a case.
func (r *Requirements) silentRegions(q *openRequirement, c choice) []func() Region {
	own := func() Region { return r.coneOf(c) }
	withUntil := func() Region {
		var disarming []network.ComponentID
		for _, taker := range r.takers(q.Until) {
			disarming = append(disarming, taker.components...)
		}
		return r.coneOf(c, disarming...)
	}
	exact := func() Region { return r.withAllAwake(c) }
	if q.mayFault {
		return []func() Region{exact}
	}
	return []func() Region{own, withUntil, exact}
}

// withAllAwake returns the least cone of a case that leaves only silent components outside.
func (r *Requirements) withAllAwake(c choice) Region {
	a := r.analysis
	if r.sleepers == nil {
		r.sleepers = a.sleepers()
	}
	region := r.coneOf(c, r.sleepers.awake...)
	isSeen := map[network.ComponentID]bool{}
	for {
		var woken []network.ComponentID
		for _, component := range region.Components {
			if !isSeen[component] {
				isSeen[component] = true
				woken = append(woken, slices.DeleteFunc(r.wokenBy(component), region.Has)...)
			}
		}
		if len(woken) == 0 {
			return region
		}
		region = r.coneOf(c, append(woken, region.Components...)...)
	}
}

// wokenBy returns the sleepers that may move together with a component, perhaps more than once each.
func (r *Requirements) wokenBy(c network.ComponentID) (woken []network.ComponentID) {
	a := r.analysis
	a.Space.Poll()
	for _, rule := range a.Components[c].Rules {
		for _, action := range a.Rules[rule].Actions {
			stem := network.Stem(action.Name)
			if instance, isConstant := a.ConstantInstance(action); isConstant {
				woken = append(woken, r.sleepers.byInput.Exact[instance.Name]...)
				woken = append(woken, r.sleepers.byInput.Varying[stem]...)
			} else {
				woken = append(woken, r.sleepers.byStem[stem]...)
			}
		}
	}
	return woken
}
