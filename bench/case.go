// Package bench generates product lines of any size whose verdicts are known, and measures the engine
// on them beside a baseline that checks one product at a time.
package bench

import (
	"slices"

	"spinal/models"
)

// A Case is a generated product line.
type Case struct {
	// Correct conforms to Spec and is orthogonal. Faulty is neither, for just the products that
	// satisfy Failing: after a loop of old behaviour, such as switching off, one new transition goes wrong.
	Spec, Correct, Faulty *models.Behaviour
	Tested                models.Product
	Failing               *models.Formula
}

// A draft is a specification under construction. Every one starts with a switch between the states
// off and on.
type draft struct {
	models.Behaviour
	states map[models.StateName]models.StateID
	tested models.Product
}

const (
	off models.StateName = "off"
	on  models.StateName = "on"
)

func input(name string) models.Action  { return models.Action{Kind: models.Input, Name: name} }
func output(name string) models.Action { return models.Action{Kind: models.Output, Name: name} }

func emptyDraft(features *models.FeatureModel) *draft {
	return &draft{Behaviour: models.Behaviour{Features: features}, states: map[models.StateName]models.StateID{}}
}

func newDraft(features *models.FeatureModel, tested models.Product) *draft {
	d := emptyDraft(features)
	d.tested = tested
	d.add(off, input("on"), on)
	d.add(on, input("off"), off)
	return d
}

// state returns the number of a state, which it adds if need be.
func (d *draft) state(name models.StateName) models.StateID {
	id, ok := d.states[name]
	if !ok {
		id = models.StateID(len(d.States))
		d.states[name] = id
		d.States = append(d.States, name)
	}
	return id
}

// add adds a transition that needs all the given conditions.
func (d *draft) add(from models.StateName, action models.Action, to models.StateName, conditions ...*models.Formula) {
	d.Transitions = append(d.Transitions, models.Transition{
		From:   d.state(from),
		Action: action,
		To:     d.state(to),
		Guard:  models.And(conditions...),
	})
}

// An implementation has three copies of the specification, as the cruise controller with the latent
// fault does. It starts fresh, goes stale if it is switched off then, and settles for good if it takes
// a new transition then.
const (
	fresh   models.StateName = "fresh_"
	stale   models.StateName = "stale_"
	settled models.StateName = "settled_"
)

// finish returns the case whose fault is in the first input that has the guard faulty alone,
// and shows in the products that have the partner too.
func (d *draft) finish(faulty, partner models.FeatureName) *Case {
	target := slices.IndexFunc(d.Transitions, func(t models.Transition) bool {
		return t.Action.Kind == models.Input && t.Guard.Feature == faulty
	})
	return &Case{
		Spec:    &d.Behaviour,
		Correct: d.implementation(noFault, nil),
		Faulty:  d.implementation(target, models.Selected(partner)),
		Tested:  d.tested,
		Failing: models.And(models.Selected(faulty), models.Selected(partner)),
	}
}

// noFault is the index of no transition.
const noFault = -1

// implementation returns the three copies of the draft. In the stale one, the transition with the index
// faulty goes wrong for the products that satisfy the trigger.
func (d *draft) implementation(faulty int, trigger *models.Formula) *models.Behaviour {
	tested := map[models.FeatureName]bool{}
	for _, name := range d.tested {
		tested[name] = true
	}
	isTested := func(name models.FeatureName) bool { return tested[name] }
	impl := emptyDraft(&models.FeatureModel{})
	for _, phase := range []models.StateName{fresh, stale, settled} {
		for i, t := range d.Transitions {
			from := phase + d.States[t.From]
			to := d.States[t.To]
			isNew := !t.Guard.Holds(isTested)
			switch {
			case phase == stale && i == faulty:
				impl.add(from, t.Action, stale+to, t.Guard, models.Not(trigger))
				impl.add(from, t.Action, "broken", t.Guard, trigger)
				impl.add("broken", output("alarm"), "broken")
			case phase == fresh && isNew:
				impl.add(from, t.Action, settled+to, t.Guard)
			case phase == fresh && to == off:
				impl.add(from, t.Action, stale+to, t.Guard)
			default:
				impl.add(from, t.Action, phase+to, t.Guard)
			}
		}
	}
	return &impl.Behaviour
}
