package engine

import (
	"context"
	"fmt"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// Flatten returns the flat form of a model with components or variables: the same behaviour, written
// state by state. It has the transitions that some product in scope has, as far as they can be reached
// along one another, and their guards are exact among those products. A flat model is returned as it is.
// Any other loses its requirements, along with the variables that they read.
//
// The flat form can be exponentially larger, and no other function needs it.
func Flatten(ctx context.Context, b *models.Behaviour, scope Scope) (_ *models.Behaviour, err error) {
	defer halt.Catch(&err)
	if b.Network == nil {
		return b, nil
	}
	l := load.New(ctx, b)
	s := l.Space(l.Model.With(scope.constraints(l)...))
	whole := l.Network(s, b).Whole()
	sys := whole.System(s)
	flat := *b
	flat.Network = nil
	flat.Requirements = nil
	flat.Initial = sys.Initial
	flat.States = nil
	flat.Transitions = nil
	flat.Declared = l.Alphabet.Actions[system.Delta+1:]
	guards := guardSpeller{Space: s, formulas: map[bdd.Set]*models.Formula{}}
	taken := map[models.StateName]int{}
	// The states are numbered as they are met, so the loop ends when they have all been left.
	for state := sys.Initial; int(state) < whole.Size(); state++ {
		flat.States = append(flat.States, distinct(whole.StateName(state), taken))
		for _, t := range sys.Leaving(state) {
			if t.Action != system.Delta {
				flat.Transitions = append(flat.Transitions, models.Transition{
					From:     t.From,
					To:       t.To,
					Action:   sys.Actions[t.Action],
					Guard:    guards.formula(t.Guard),
					Position: models.Position{File: b.File},
				})
			}
		}
	}
	return &flat, nil
}

// distinct numbers a name if it has been taken before.
func distinct(name models.StateName, taken map[models.StateName]int) models.StateName {
	taken[name]++
	if n := taken[name]; n > 1 {
		return distinct(models.StateName(fmt.Sprintf("%s #%d", name, n)), taken)
	}
	return name
}

// A guardSpeller gives each set a formula, however long that gets.
type guardSpeller struct {
	*sets.Space
	formulas map[bdd.Set]*models.Formula
}

func (g guardSpeller) formula(set bdd.Set) *models.Formula {
	f, known := g.formulas[set]
	if known {
		return f
	}
	f = g.Formula(set)
	if f == nil {
		n := g.Node(set)
		feature := models.Selected(g.Feature(n.Var))
		f = models.Or(models.And(feature, g.formula(n.High)), models.And(models.Not(feature), g.formula(n.Low)))
	}
	g.formulas[set] = f
	return f
}
