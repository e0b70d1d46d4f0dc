package system

import (
	"cmp"
	"slices"

	"spinal/bdd"
)

// A Novelty tells the new behaviour of a specification from that of a tested product.
type Novelty struct {
	// Spec is S, and Tested is L.
	Spec, Tested *Automaton

	lacking lists[lack] // by kernel of S
}

// A lack has the products that can take an action by a lacking transition, or after a lacking tau. That of Tau has
// those that can take a lacking tau.
type lack struct {
	action   Action
	products bdd.Set
}

// NewNovelty returns the novelty of spec against the projection tested of the same model.
func NewNovelty(spec, tested *System) *Novelty {
	return &Novelty{Spec: Determinise(spec), Tested: Determinise(tested)}
}

// TestedStart returns the kernel of L after the empty trace.
func (n *Novelty) TestedStart() Kernel { return n.Tested.Follow(nil, Everyone) }

// TestedAfter returns where the action takes L.
func (n *Novelty) TestedAfter(tested Kernel, action Action) Kernel {
	return n.Tested.Step(tested, action, Everyone)
}

// New returns the products for which new(σ, action) holds, where σ is old and leads S and L to the
// kernels: S takes the action by a lacking transition or after a lacking tau, or else has withdrawn it.
func (n *Novelty) New(spec, tested Kernel, action Action) bdd.Set {
	s := n.Spec.Space
	products := bdd.Empty
	lacks := n.lacks(spec)
	if i, found := slices.BinarySearchFunc(lacks, action, lack.compare); found {
		products = lacks[i].products
	}
	if n.Spec.IsObservation(action) && n.Tested.Move(tested, action).Enabled != bdd.Empty {
		return s.Or(products, s.Not(n.Spec.Move(spec, action).Enabled))
	}
	return products
}

func (l lack) compare(action Action) int { return cmp.Compare(l.action, action) }

// lacks returns those of a kernel of S that have any products, in the order of their actions.
func (n *Novelty) lacks(k Kernel) []lack {
	if lacks, known := n.lacking.get(int(k)); known {
		return lacks
	}
	a := n.Spec
	steps := n.lackingSteps(k)
	var behind []guarded
	for _, lacking := range steps {
		if lacking.action == Tau {
			behind = append(behind, lacking.target)
		}
	}
	behind, _ = a.spread(behind)
	for _, from := range behind {
		steps = a.appendSteps(steps, from, a.Leaving(from.state))
	}
	a.sort(steps)
	var lacks []lack
	for same := range byAction(steps) {
		a.targetList = appendTargets(a.targetList[:0], same)
		lacks = append(lacks, lack{same[0].action, a.anyOf(a.targetList)})
	}
	return n.lacking.set(int(k), lacks)
}

// lackingSteps returns the lacking transitions, taus included, of the states that a kernel of S stands for.
func (n *Novelty) lackingSteps(k Kernel) []step {
	a := n.Spec
	var steps []step
	a.visitStates(k, func(from guarded, transitions []Transition) {
		for i, t := range transitions {
			if t.Guard == bdd.Empty || !n.Tested.Lacks(t, i) {
				continue
			}
			if guard := a.Calculator.And(from.guard, t.Guard); a.Calculator.Possible(guard) {
				steps = append(steps, step{action: t.Action, target: guarded{t.To, guard}})
			}
		}
	})
	return steps
}

// AnythingNew returns the products that have a new action or a lacking tau at the kernels.
func (n *Novelty) AnythingNew(spec, tested Kernel) bdd.Set {
	var sets []bdd.Set
	for _, l := range n.lacks(spec) {
		sets = append(sets, l.products)
	}
	for move := range n.Tested.Moves(tested) {
		sets = append(sets, n.New(spec, tested, move.Action))
	}
	return n.Spec.Space.Union(sets...)
}

// NewActions returns the actions that are new at the kernels, where every guard of S is All or Empty.
func (n *Novelty) NewActions(spec, tested Kernel) []Action {
	isNew := func(action Action) bool { return n.New(spec, tested, action) == bdd.All }
	actions := append(n.Spec.Enabled(spec, isNew, Everyone), n.Tested.Enabled(tested, isNew, Everyone)...)
	slices.Sort(actions)
	return slices.Compact(actions)
}
