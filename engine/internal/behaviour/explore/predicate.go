package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A Predicate is a compiled truth value over features and variables, which need not be the guard of any rule.
type Predicate struct {
	condition condition
	frame     frame
}

// Predicate compiles an expression without "else". The part must have its variables.
func (p *Part) Predicate(e *network.Expression) *Predicate { return p.predicate(p.program, e) }

func (m *Model) predicate(in *program, e *network.Expression) *Predicate {
	e.Walk(func(inner *network.Expression) {
		if inner.Op == network.OpFeatures {
			m.features[inner] = m.Space.Of(inner.Features)
		}
	})
	return &Predicate{condition: in.condition(e), frame: frame{Calculator: m.Space.Calculator(), program: in}}
}

// At returns the products for which the predicate is true in a state, and those for which it has a fault there.
// No product is in both.
func (p *Predicate) At(state models.StateID) (holds, faulty bdd.Set) {
	p.frame.vector = p.frame.program.part.states.vector(state)
	return p.evaluate()
}

// Explain says what the fault is that a product has in a state.
func (p *Predicate) Explain(state models.StateID, product sets.Valuation) string {
	p.At(state)
	m, failures := p.frame.program.model, p.frame.guardFailures
	own := slices.IndexFunc(failures, func(f guardFailure) bool { return m.Space.Has(f.products, product) })
	return m.Explain(failures[own].err)
}

func (p *Predicate) evaluate() (holds, faulty bdd.Set) {
	p.frame.guardFailures = p.frame.guardFailures[:0]
	holds, faulty = p.condition.evaluate(&p.frame)
	return p.frame.Without(holds, faulty), faulty
}

// ForAnyValues returns at least the products for which some values of the variables make an expression true, and
// at least those for which some give it a fault. It is exact unless there are more than most cases to try.
func (m *Model) ForAnyValues(e *network.Expression, most int) (holds, faulty bdd.Set) {
	s, p := m.Space, m.predicate(m.alone.program, e)
	mayFault := m.MayFail(e)
	isComplete := network.Cases(m.TypeOf, most, func(read network.Reader) bool {
		s.Poll()
		p.frame.read = read
		holdsHere, faultyHere := p.evaluate()
		holds, faulty = s.Or(holds, holdsHere), s.Or(faulty, faultyHere)
		return holds != bdd.All || mayFault
	})
	switch {
	case isComplete:
		return holds, faulty
	case mayFault:
		return bdd.All, bdd.All
	}
	return bdd.All, bdd.Empty
}
