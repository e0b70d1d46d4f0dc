package engine

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/written"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// network returns the model of a line's specification, which is a network, over the products in scope.
func (s Scope) network(l *load.Line, b *models.Behaviour) *reduce.Model {
	return l.Network(l.Space(l.Model.With(s.constraints(l)...)), b)
}

func lintNetwork(m *reduce.Model, maxTraces int) *Findings {
	found := written.Lint(m, written.AllShortcuts)
	f := &Findings{
		Products:        Products{set: m.Space.Describe(bdd.All)},
		HiddenDeadlocks: networkTraps(m, found.HiddenDeadlocks, maxTraces),
		Divergent:       networkTraps(m, found.Divergent, maxTraces),
	}
	for _, rule := range found.Dead {
		f.Dead = append(f.Dead, m.Behaviour.Transitions[rule])
	}
	for _, rule := range found.FalseOptional {
		f.FalseOptional = append(f.FalseOptional, m.Behaviour.Transitions[rule])
	}
	return f
}

func networkTraps(m *reduce.Model, found []written.Trap, maxTraces int) []Trap {
	var traps []Trap
	for i, each := range found {
		t := m.Behaviour.Transitions[each.Rule]
		trap := Trap{
			State:    t.From,
			Position: t.Position,
			Products: Products{set: m.Space.Describe(each.Products)},
			Written:  t.Written,
			Bindings: each.State,
		}
		if maxTraces == 0 || i < maxTraces {
			trap.Trace = m.Alphabet.Trace(each.Trace)
		}
		traps = append(traps, trap)
	}
	return traps
}

func newInNetwork(m *reduce.Model, tested []sets.Valuation) []NewTransition {
	var found []NewTransition
	novelties, _ := written.New(m, tested, written.AllShortcuts)
	for _, novelty := range novelties {
		t := m.Behaviour.Transitions[novelty.Rule]
		if novelty.Reason != written.Taken {
			t.To = t.From
			t.Guard = models.Constant(true)
			t.Written = new(*t.Written) // the loop is not the written transition, which its pointer identifies
		}
		if novelty.Reason == written.Silent {
			t.Action = models.Delta()
		}
		found = append(found, NewTransition{
			Transition:  t,
			Products:    Products{set: m.Space.Describe(novelty.Products)},
			Trace:       m.Alphabet.Trace(novelty.Trace),
			StaysBehind: novelty.Reason == written.StaysBehind,
		})
	}
	return found
}
