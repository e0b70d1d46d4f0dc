package decide

import (
	"fmt"
	"math/bits"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reference"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// Every witness is replayed, but a "holds" has no witness. So it gets a second opinion: random walks through
// the plain definitions, by code that shares nothing with the searches or their shortcuts. They run beside the
// searches, and a violation that they find where the searches have ruled one out is an internal error.
//
//	opinion := startOpinion(question)
//	... the searches ...
//	err := opinion.objection(property, outcome, atMost) // for each property

// The effort of the walks grows with the models, as the least that a check can cost does. A unit takes 20 to 50 ns.
const (
	leastEffort         = 600
	effortPerTransition = 2
	effortPerRule       = 6
	// A network has more, since nearly all shortcuts are for networks. This is multiplied by the square of the
	// bits in a state, so that it is slight as long as exploring the whole flat form is quick.
	effortPerSquareBit = 5
	countedBits        = 30
	mostEffort         = 70_000
	// Up to this effort, waking another thread and waiting for it costs more than the walks do.
	slightEffort = 2_500
)

// An opinion is a second opinion that may still be under way.
type opinion struct {
	space    *sets.Space
	guarding []models.FeatureID
	done     chan struct{}
	// These may be read once done is closed. Panicked is what the walks panicked with, if they did.
	findings []reference.Finding
	panicked any
}

// startOpinion starts the walks on a goroutine of their own, which uses no BDD and soon ends by itself. For
// tiny models it takes them at once. It must be called before the searches begin.
func startOpinion(q Question) *opinion {
	trial := reference.Trial{
		Spec:     q.Spec,
		Impl:     q.Impl,
		Scope:    scopeOf(q.Space),
		Complete: q.Complete,
		Merged:   q.Merged,
		Effort:   min(mostEffort, leastEffort+effortFor(q.Spec)+effortFor(q.Impl)),
	}
	if q.Merged {
		trial.ImplScope = scopeOf(q.ImplSpace)
	}
	for _, valuation := range q.Tested {
		var product models.Product
		for v, f := range trial.Scope.Guarding {
			if valuation[v] {
				product = append(product, q.Space.Model.Features[f].Name)
			}
		}
		trial.Tested = append(trial.Tested, product)
	}
	o := &opinion{space: q.Space, guarding: trial.Scope.Guarding, done: make(chan struct{})}
	walk := func() {
		defer close(o.done)
		defer func() { o.panicked = recover() }()
		o.findings = trial.Run()
		if q.comparesTraces() { // a walk follows the implementation, and so looks in one direction
			trial.Spec, trial.Impl = trial.Impl, trial.Spec
			o.findings = append(o.findings, trial.Run()...)
		}
	}
	if trial.Effort <= slightEffort {
		walk()
	} else {
		go walk()
	}
	return o
}

func scopeOf(space *sets.Space) reference.Scope {
	clauses, solution, guarding := space.Snapshot()
	return reference.Scope{Model: space.Model, Clauses: clauses, Solution: solution, Guarding: guarding}
}

func effortFor(b *models.Behaviour) int {
	n := network.Of(b)
	if n == nil {
		return effortPerTransition * len(b.Transitions)
	}
	stateBits := 0
	for _, component := range n.Components {
		stateBits += bits.Len(uint(len(component.States) - 1))
	}
	for _, variable := range n.Variables {
		stateBits += bits.Len(uint(variable.Type.Size() - 1))
	}
	stateBits = min(stateBits, countedBits)
	return effortPerRule*len(n.Rules) + effortPerSquareBit*stateBits*stateBits
}

var propertyOf = [...]Property{
	reference.Old:        Old,
	reference.Spinal:     Spinal,
	reference.Orthogonal: Orthogonal,
	reference.Full:       Full,
	reference.Inputs:     Inputs,
}

// objection waits for the walks. It returns an internal error if they have refuted a property that is said to
// hold, or for a product outside atMost, the upper bound of those that fail. It only reads that set, and so
// may be called after the work has been abandoned.
func (o *opinion) objection(p Property, outcome Outcome, atMost bdd.Set) error {
	<-o.done
	if o.panicked != nil {
		return fmt.Errorf("%w: the second opinion broke down: %v", halt.ErrInternal, o.panicked)
	}
	for _, finding := range o.findings {
		switch {
		case propertyOf[finding.Check] != p && p != Same: // which every finding refutes
		case finding.Product == nil && outcome == Holds:
			const message = "%w: %s was found to hold, yet the second opinion refutes it by %s"
			return fmt.Errorf(message, halt.ErrInternal, p, finding.Trace)
		case finding.Product != nil && (outcome == Holds || !o.space.Has(atMost, o.valuation(finding.Product))):
			const message = "%w: %s was found to hold for the product %q, yet the second opinion refutes it by %s"
			guarding := o.space.Selected(o.valuation(finding.Product))
			return fmt.Errorf(message, halt.ErrInternal, p, guarding.String(), finding.Trace)
		}
	}
	return nil
}

func (o *opinion) valuation(product models.Product) sets.Valuation {
	selected := make([]bool, len(o.space.Model.Features))
	for _, name := range product {
		f, _ := o.space.Model.Lookup(name)
		selected[f] = true
	}
	valuation := make(sets.Valuation, len(o.guarding))
	for v, f := range o.guarding {
		valuation[v] = selected[f]
	}
	return valuation
}
