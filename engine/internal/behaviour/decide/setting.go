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

// A side is one of the two models of a check. It is either flat or a network.
type side struct {
	behaviour *models.Behaviour
	space     *sets.Space
	flat      *system.System
	network   *reduce.Model

	// These are kept once they are known. Tested is for a flat model only.
	inputs []system.Action
	tested []*system.System
}

func newSide(l *load.Line, s *sets.Space, b *models.Behaviour) *side {
	if b.Network != nil {
		return &side{behaviour: b, space: s, network: reduce.New(s, l.Alphabet, b)}
	}
	return &side{behaviour: b, space: s, flat: system.New(s, l.Alphabet, b)}
}

// system returns the flat model, or else the flat form of a part of the network for some products.
func (s *side) system(part *explore.Part, products bdd.Set) *system.System {
	if s.flat != nil {
		return s.flat
	}
	return part.System(s.space.Within(products))
}

// A setting is a [check.Setting] with what it was made of.
type setting struct {
	*check.Setting
	view
	// size is about how many states its products have.
	size reduce.Size

	// users counts the tasks that share it. Holder is nil, or the one that was paused inside one of its automata.
	users  int
	holder *task
	// isSpoilt says that such a task has been dropped there.
	isSpoilt         bool
	isExploringPairs bool
}

// A view says what a setting has of the models.
type view struct {
	// These are nil for a flat model.
	specPart, implPart *explore.Part
	// products holds those that its answers are about. If product is not nil, they are just that.
	products bdd.Set
	product  *sets.Product
	// only, if it is not nil, leaves just the traces that are made of those actions and delta. Both models are networks.
	only []bool
}

// wholeView returns the view of the whole models. If has is not nil, it says which guards the products may satisfy, and
// components that then cannot move are left out.
func (c *checker) wholeView(products bdd.Set, has func(bdd.Set) bool) view {
	v := view{products: products}
	if spec := c.spec.network; spec != nil {
		if has != nil {
			spec = spec.For(c.orTested(has))
		}
		if c.comparesTraces() {
			v.specPart = spec.Observable() // nothing is new, so its transitions need not be told apart
		} else {
			v.specPart = spec.Whole()
		}
	}
	if impl := c.impl.network; impl != nil {
		if has != nil {
			impl = impl.For(has)
		}
		v.implPart = impl.Observable()
	}
	return v
}

// wholeSetting returns a setting of the whole models for some products.
func (c *checker) wholeSetting(products bdd.Set) *setting {
	var has func(bdd.Set) bool
	if products != bdd.All {
		has = c.holdsOneOf(products)
	}
	s := c.newSetting(c.wholeView(products, has))
	s.size = c.sizeFor(products)
	s.ComparesTraces = s.ComparesTraces || c.byProperty[Orthogonal] != nil && c.uses(BySameTraces)
	return s
}

// stepsOfSetting is about what it costs to make a setting, and to compile the first rules.
const stepsOfSetting = 1_000

func (c *checker) newSetting(v view) *setting {
	c.pace.Steps += stepsOfSetting
	spec := c.systemOf(c.spec, v.specPart, v)
	tested := c.spec.tested
	if tested == nil {
		tested = spec.Projections(c.Tested)
	}
	if c.spec.flat != nil {
		c.spec.tested = tested
	}
	options := check.Options{Product: v.product, SpineEffort: c.SpineEffort, SmallGraph: c.SmallGraph, Batch: c.Batch}
	options.ComparesTraces = c.comparesTraces()
	if v.implPart != nil && v.product != nil {
		options.Facts = c.factsOf(v.implPart)
	}
	return &setting{Setting: check.NewSetting(options, c.projected(spec, v), c.implementation(v), tested...), view: v}
}

// factsOf returns those of a part of the implementation. Its memory is the variables that the specification lacks.
func (c *checker) factsOf(part *explore.Part) *check.Facts {
	facts := &check.Facts{AppendVector: part.AppendVector, Sizes: part.Sizes()}
	if c.spec.network == nil {
		return facts
	}
	isDeclared := map[string]bool{}
	for _, variable := range c.spec.network.Variables {
		isDeclared[variable.Name] = true
	}
	for i, v := range part.Variables {
		if !isDeclared[part.Network.Variables[v].Name] {
			facts.Memory = append(facts.Memory, len(part.Components)+i)
		}
	}
	return facts
}

// systemOf returns the system of one side for all the products of a view.
func (c *checker) systemOf(s *side, part *explore.Part, v view) *system.System {
	if part != nil {
		part.Only = v.only
		part.Unmerged = !c.Merged
	}
	if v.product != nil {
		return s.system(part, bdd.All) // which is only there to be projected
	}
	return s.system(part, v.products)
}

// projected returns a system as a merged check sees it, or the one product of a view.
func (c *checker) projected(all *system.System, v view) *system.System {
	switch {
	case c.Merged:
		merged := all.Merged()
		merged.Space = c.Space // its guards are All or Empty, which every space has
		return merged
	case v.product != nil:
		return all.Of(v.product.Valuation)
	}
	return all
}

// implementation returns M.
func (c *checker) implementation(v view) *system.System {
	impl := c.projected(c.systemOf(c.impl, v.implPart, v), v)
	if !c.Complete {
		return impl
	}
	if c.spec.inputs == nil {
		c.spec.inputs = c.Line.Alphabet.Inputs(c.spec.behaviour)
	}
	isLeftOut := func(input system.Action) bool { return v.only != nil && !v.only[input] }
	return impl.Completed(slices.DeleteFunc(slices.Clone(c.spec.inputs), isLeftOut))
}

// actionsOf returns, as a view wants them, the actions of a trace. It returns nil unless both models are networks.
func (c *checker) actionsOf(trace []system.Action) []bool {
	if c.spec.network == nil || c.impl.network == nil {
		return nil
	}
	only := make([]bool, len(c.Line.Alphabet.Actions))
	for _, action := range trace {
		only[action] = true
	}
	return only
}
