package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// confirmed returns a witness in the user's words, once it has been replayed on the plain definitions. It has no runs yet.
func (c *checker) confirmed(q *inquiry, w check.Witness) *Witness {
	alphabet := c.Line.Alphabet
	witness := &Witness{Trace: alphabet.Trace(w.Trace), NewAt: w.NewAt, found: w}
	if !c.Merged {
		witness.Product = w.Product.Selected
	}
	for _, spine := range w.Spines {
		witness.Spines = append(witness.Spines, alphabet.Trace(spine))
	}
	if c.replayer.replay(q.property, witness) != nil {
		c.ranges.check() // the search may have passed a value out of range, in a variable that it leaves out
		c.replayer.confirm(q.property, witness)
	}
	return witness
}

// A runner follows traces in the whole implementation of one product, wherever they were found.
type runner struct {
	impl *system.System
	side *side
	part *explore.Part // nil for a flat model
	// has is for the guards of impl, and hasWritten for those of the part.
	has, hasWritten func(bdd.Set) bool
}

// addRuns adds to the spelling of w how the implementation follows it.
func (c *checker) addRuns(witness *Witness, w check.Witness) {
	if witness.IsOfSpec {
		c.addRunOfSpec(witness, w)
		return
	}
	v := view{products: bdd.All, only: c.actionsOf(w.Trace)}
	if c.impl.network != nil {
		v.implPart = c.impl.network.Observable()
		v.product = &w.Product
	}
	has := func(guard bdd.Set) bool { return c.Space.Has(guard, w.Product.Valuation) }
	r := runner{impl: c.implementation(v), side: c.impl, part: v.implPart, has: has, hasWritten: has}
	if c.Merged {
		r.hasWritten = c.impl.space.Possible
	}
	if len(w.Spines) == 0 {
		witness.Run, witness.Steps, witness.State = r.run(w.Trace, len(w.Trace)-1)
		return
	}
	spine := w.Spines[0]
	shortened := slices.Concat(spine, w.Trace[w.NewAt:])
	witness.Run, witness.Steps, witness.State = r.run(w.Trace, w.NewAt)
	witness.SpineRun, witness.SpineSteps, witness.SpineState = r.run(shortened, len(spine))
}

// run returns the written transitions by which the implementation follows a trace, as far as it can: all
// together, and action by action. For a network it also returns the state in which it takes the action at
// the index, or else stops.
func (r runner) run(trace []system.Action, index int) ([]models.Transition, [][]models.Transition, []models.Binding) {
	run := r.impl.Run(trace, r.has)
	if r.part == nil {
		steps := byAction(run, r.side.flat.SpellRun)
		return slices.Concat(steps...), steps, nil
	}
	state := r.impl.Initial
	for _, t := range run {
		if t.Action != system.Tau {
			index--
		}
		if index >= 0 {
			state = t.To
		}
	}
	steps := byAction(run, func(step []system.Transition) []models.Transition { return r.part.Written(step, r.hasWritten) })
	return slices.Concat(steps...), steps, r.part.Describe(state)
}

// byAction cuts a run after each visible action, and spells the pieces. The run must not end in a tau.
func byAction(run []system.Transition, spell func([]system.Transition) []models.Transition) [][]models.Transition {
	var steps [][]models.Transition
	start := 0
	for i, t := range run {
		if t.Action != system.Tau {
			steps = append(steps, spell(run[start:i+1]))
			start = i + 1
		}
	}
	return steps
}
