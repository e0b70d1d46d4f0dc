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
	// wokenBy has the others, by the stems of the inputs of their initial state.
	wokenBy map[string][]network.ComponentID
}

func (a *Analysis) sleepers() *sleepers {
	found := &sleepers{wokenBy: map[string][]network.ComponentID{}}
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
				found.wokenBy[stem] = append(found.wokenBy[stem], c)
			}
		}
	}
	return found
}

// silentRegions returns those of a probe that looks for delta in a case.
func (r *Requirements) silentRegions(q *inquiry, c choice) []func() Region {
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
	isHeard := map[string]bool{}
	for {
		var woken []network.ComponentID
		for _, component := range region.Components {
			for _, rule := range a.Components[component].Rules {
				for _, action := range a.Rules[rule].Actions {
					if stem := network.Stem(action.Name); !isHeard[stem] {
						isHeard[stem] = true
						woken = append(woken, r.sleepers.wokenBy[stem]...)
					}
				}
			}
		}
		if woken = slices.DeleteFunc(woken, region.Has); len(woken) == 0 {
			return region
		}
		region = r.coneOf(c, append(woken, region.Components...)...)
	}
}
