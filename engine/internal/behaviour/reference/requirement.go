package reference

import (
	"errors"
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// Violates replays a violation of the model's requirement with the given index. The run has the actions of its steps,
// taus included, and for "never" ends in the forbidden one.
//
// Among a thousand components that each have a tau, there are too many ways to take three. So the run comes with the
// components that may start its taus, which are nil for all. A wrong list can only make the replay fail.
func (p *Projection) Violates(index int, run []models.Action, silent []network.ComponentID) error {
	r := p.model.behaviour.Requirements[index]
	var last models.Action
	if !r.IsInvariant() {
		run, last = split(run)
		if !isListed(last, r.Never) {
			return errors.New("it does not end in a forbidden action")
		}
		if !applies(r, run) {
			return errors.New("the requirement does not apply at its end")
		}
	}
	at := []state{p.model.initial()}
	for _, action := range run {
		at = p.step(at, action, silent)
	}
	if len(at) == 0 {
		return errors.New("the model cannot follow it")
	}
	for _, s := range at {
		if p.isGuardTrue(index, s) && (r.IsInvariant() || len(p.targets(s, last)) > 0) {
			return nil
		}
	}
	return errors.New("the requirement is met at its end")
}

// isListed reports whether a list has an action, with its arguments or without any.
func isListed(action models.Action, list []models.Action) bool {
	return slices.Contains(list, action) || slices.Contains(list, models.Action{Kind: action.Kind, Name: stem(action)})
}

// applies reports whether a "never" forbids anything after a run. The last action that it names decides.
func applies(r models.Requirement, run []models.Action) bool {
	for _, action := range slices.Backward(run) {
		if isListed(action, r.After) {
			return true
		}
		if isListed(action, r.Until) {
			return false
		}
	}
	return len(r.After) == 0
}

// step returns where one transition leads from some states, without any further taus.
func (p *Projection) step(from []state, action models.Action, silent []network.ComponentID) []state {
	c, isNetwork := p.model.form.(*composition)
	var to []state
	for _, s := range from {
		if isNetwork && silent != nil && action.Kind == models.Silent {
			taus := stepping{composition: c, from: c.vectors[s], products: p.products}
			taus.start(silent, c.isSilent)
			to = append(to, taus.found...)
		} else {
			to = append(to, p.targets(s, action)...)
		}
	}
	slices.Sort(to)
	return slices.Compact(to)
}

// isGuardTrue evaluates the guard of a "never", or the negation of an "always".
func (p *Projection) isGuardTrue(index int, at state) bool {
	c, isNetwork := p.model.form.(*composition)
	if !isNetwork {
		return p.products.some(p.products.guard(p.model.behaviour.Requirements[index].Guard))
	}
	values := func(v network.VariableID) network.Value { return network.Value(slot(c.vectors[at], c.slotOf(v))) }
	holds, faulty := (&conditions{values: values, products: p.products}).evaluate(c.Requirements[index])
	return p.products.some(and(holds, not(faulty)))
}
