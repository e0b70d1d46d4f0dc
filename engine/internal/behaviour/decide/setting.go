package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A subject is one of the two models of a check. It is either flat or a network.
type subject struct {
	behaviour *models.Behaviour
	space     *sets.Space
	flat      *system.System
	network   *reduce.Model
}

func newSubject(l *load.Line, s *sets.Space, b *models.Behaviour) *subject {
	if b.Network != nil {
		return &subject{behaviour: b, space: s, network: reduce.New(s, l.Alphabet, b)}
	}
	return &subject{behaviour: b, space: s, flat: system.New(s, l.Alphabet, b)}
}

// system returns the flat model, or else the flat form of a part of the network for some products.
func (s *subject) system(part *explore.Part, products bdd.Set) *system.System {
	if s.flat != nil {
		return s.flat
	}
	return part.System(s.space.Within(products))
}

// A setting is a [check.Setting] with what it takes to put its witnesses into the user's words.
type setting struct {
	*check.Setting
	// products holds those that its answers are about.
	products bdd.Set
	merged   bool
	impl     *subject
	implPart *explore.Part // nil for a flat model
}

// wholeSetting returns a setting of the whole models for some products. If only is not nil, it has just
// the traces that are made of those actions and delta.
func (c *checker) wholeSetting(products bdd.Set, only []bool) *setting {
	var spec, impl *explore.Part
	if c.spec.network != nil {
		spec = c.spec.network.Whole()
		spec.Only = only
	}
	if c.impl.network != nil {
		impl = c.impl.network.Observable()
		impl.Only = only
	}
	return c.newSetting(spec, impl, products)
}

// newSetting returns the setting of a part of each model. A flat model has no parts, and gets nil.
func (c *checker) newSetting(specPart, implPart *explore.Part, products bdd.Set) *setting {
	var only []bool
	for _, part := range []*explore.Part{specPart, implPart} {
		if part != nil {
			part.Unmerged = !c.options.Merged
			only = part.Only
		}
	}
	if c.options.Merged {
		products = bdd.All
	}
	spec := c.spec.system(specPart, products)
	impl := c.impl.system(implPart, products)
	tested := spec.Projections(c.tested)
	if c.options.Merged {
		spec = spec.Merged()
		impl = impl.Merged()
		impl.Space = c.space // its guards are All or Empty, which every space has
	}
	if c.options.Complete {
		isLeftOut := func(input system.Action) bool { return only != nil && !only[input] }
		impl = impl.Completed(slices.DeleteFunc(c.line.Alphabet.Inputs(c.spec.behaviour), isLeftOut))
	}
	return &setting{
		Setting:  check.NewSetting(spec, impl, tested...),
		products: products,
		merged:   c.options.Merged,
		impl:     c.impl,
		implPart: implPart,
	}
}

// spell returns what a replay needs of a witness, in the user's words.
func (s *setting) spell(w check.Witness) *Witness {
	witness := &Witness{Trace: s.Spec.Trace(w.Trace), NewAt: w.NewAt}
	if !s.merged {
		witness.Product = w.Product.Selected
	}
	for _, spine := range w.Spines {
		witness.Spines = append(witness.Spines, s.Spec.Trace(spine))
	}
	return witness
}

// addRuns adds to the spelling of w how the implementation follows it.
func (s *setting) addRuns(witness *Witness, w check.Witness) {
	has := s.Has(w.Product)
	if len(w.Spines) == 0 {
		witness.Run, witness.Steps, witness.State = s.run(w.Trace, len(w.Trace)-1, has)
		return
	}
	spine := w.Spines[0]
	shortened := slices.Concat(spine, w.Trace[w.NewAt:])
	witness.Run, witness.Steps, witness.State = s.run(w.Trace, w.NewAt, has)
	witness.SpineRun, witness.SpineSteps, witness.SpineState = s.run(shortened, len(spine), has)
}

// run returns the written transitions by which the implementation follows a trace, as far as it can: all
// together, and action by action. For a network it also returns the state in which it takes the action at
// the index, or else stops.
func (s *setting) run(
	trace []system.Action, index int, has func(bdd.Set) bool,
) ([]models.Transition, [][]models.Transition, []models.Binding) {
	run := s.Impl.Run(trace, has)
	if s.implPart == nil {
		steps := byAction(run, s.impl.flat.SpellRun)
		return slices.Concat(steps...), steps, nil
	}
	state := s.Impl.Initial
	for _, t := range run {
		if t.Action != system.Tau {
			index--
		}
		if index >= 0 {
			state = t.To
		}
	}
	if s.merged {
		has = s.impl.space.Possible
	}
	steps := byAction(run, func(step []system.Transition) []models.Transition { return s.implPart.Written(step, has) })
	return slices.Concat(steps...), steps, s.implPart.Describe(state)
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
