package learn

import (
	"fmt"
	"maps"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A plainSpec follows a specification on sets of states, in the product with or without f.
type plainSpec struct {
	*models.Behaviour
	hasF bool
}

func (s plainSpec) targets(from []models.StateID, wanted func(models.Action) bool) []models.StateID {
	has := func(models.FeatureName) bool { return s.hasF }
	var to []models.StateID
	for _, t := range s.Transitions {
		if slices.Contains(from, t.From) && wanted(t.Action) && t.Guard.Holds(has) {
			to = append(to, t.To)
		}
	}
	return to
}

func (s plainSpec) closed(states []models.StateID) []models.StateID {
	for {
		more := append(s.targets(states, func(a models.Action) bool { return a == models.Tau() }), states...)
		slices.Sort(more)
		more = slices.Compact(more)
		if slices.Equal(more, states) {
			return states
		}
		states = more
	}
}

func (s plainSpec) after(states []models.StateID, action models.Action) []models.StateID {
	return s.closed(s.targets(states, func(a models.Action) bool { return a == action }))
}

func (s plainSpec) allowsSilence(states []models.StateID) bool {
	isOwn := func(a models.Action) bool { return a.Kind != models.Input }
	return slices.ContainsFunc(states, func(state models.StateID) bool {
		return len(s.targets([]models.StateID{state}, isOwn)) == 0
	})
}

// cutDown returns the model of a program's pairs with the specification, and how many are stable and go on.
func cutDown(p *program, spec plainSpec) (*models.Behaviour, int) {
	var b models.BehaviourBuilder
	pairs := map[string]bool{}
	var explore func(r reaction, states []models.StateID) models.StateID
	explore = func(r reaction, states []models.StateID) models.StateID {
		if len(states) == 0 || len(r.outputs) == 0 && !spec.allowsSilence(states) {
			return b.State("stopped")
		}
		name := fmt.Sprint(r, states)
		from := b.State(models.StateName(name))
		if len(r.outputs) > 0 {
			first := output(r.outputs[0])
			to := explore(reaction{r.outputs[1:], r.to}, spec.after(states, first))
			b.Add(models.Transition{From: from, To: to, Action: first})
			return from
		}
		if pairs[name] {
			return from
		}
		pairs[name] = true
		for _, in := range p.inputs {
			if next := spec.after(states, input(in)); len(next) > 0 {
				b.Add(models.Transition{From: from, To: explore(p.reactions[r.to][in], next), Action: input(in)})
			}
		}
		return from
	}
	initial := explore(reaction{outputs: p.greeting}, spec.closed([]models.StateID{spec.Initial}))
	return halt.Must(b.Build(initial, nil)), len(pairs)
}

// behaveAlike compares two deterministic models.
func behaveAlike(a, b *models.Behaviour) bool {
	moves := func(m *models.Behaviour, from models.StateID) map[models.Action]models.StateID {
		targets := map[models.Action]models.StateID{}
		for _, t := range m.Transitions {
			if t.From == from {
				targets[t.Action] = t.To
			}
		}
		return targets
	}
	met := map[[2]models.StateID]bool{}
	var alike func(x, y models.StateID) bool
	alike = func(x, y models.StateID) bool {
		if met[[2]models.StateID{x, y}] {
			return true
		}
		met[[2]models.StateID{x, y}] = true
		return maps.EqualFunc(moves(a, x), moves(b, y), alike)
	}
	return alike(a.Initial, b.Initial)
}

// isExact reports whether the machine gives the program's answers, as far as the specification goes.
func (l *Learner) isExact(p *program) bool {
	truth, _ := cutDown(p, plainSpec{Behaviour: l.spec.automaton.Model})
	return behaveAlike(truth, l.Machine().Model())
}
