package table

import (
	"slices"

	"spinal/internal/cnf"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// A propagator finds the literals that clauses force, one clause at a time. They are numbers, as in DIMACS.
type propagator struct {
	model   *models.FeatureModel
	clauses [][]int32
	// having lists the clauses that have a literal, and isTrue says whether it holds. See slot for the indices.
	having [][]int
	isTrue []bool
	// notFalse counts, for each clause, the literals that may yet hold.
	notFalse []int
}

func slot(literal int32) int32 {
	if literal < 0 {
		return -2*literal - 1
	}
	return 2*literal - 2
}

func newPropagator(m *models.FeatureModel) *propagator {
	p := &propagator{model: m}
	variables, err := cnf.Encode(m, func(_ cnf.Rule, clause []int32) {
		p.clauses = append(p.clauses, slices.Compact(slices.Sorted(slices.Values(clause))))
	})
	syntax.Check(err)
	p.having = make([][]int, 2*variables)
	p.isTrue = make([]bool, 2*variables)
	p.notFalse = make([]int, len(p.clauses))
	for i, clause := range p.clauses {
		for _, literal := range clause {
			p.having[slot(literal)] = append(p.having[slot(literal)], i)
		}
	}
	return p
}

// propagate starts afresh from what a product says. It returns false if that breaks a clause.
func (p *propagator) propagate(product models.Configuration) bool {
	clear(p.isTrue)
	forced := p.literalsOf(product)
	for i, clause := range p.clauses {
		p.notFalse[i] = len(clause)
		if len(clause) == 1 {
			forced = append(forced, clause[0])
		}
	}
	for i := 0; i < len(forced); i++ {
		literal := forced[i]
		if p.isTrue[slot(-literal)] {
			return false
		}
		if p.isTrue[slot(literal)] {
			continue
		}
		p.isTrue[slot(literal)] = true
		for _, c := range p.having[slot(-literal)] {
			p.notFalse[c]--
			if p.notFalse[c] == 1 {
				last := slices.IndexFunc(p.clauses[c], func(l int32) bool { return !p.isTrue[slot(-l)] })
				forced = append(forced, p.clauses[c][last])
			}
		}
	}
	return true
}

func (p *propagator) literalsOf(product models.Configuration) (literals []int32) {
	for _, name := range product.Selected {
		id, _ := p.model.Lookup(name)
		literals = append(literals, int32(id)+1)
	}
	for _, name := range product.Deselected {
		id, _ := p.model.Lookup(name)
		literals = append(literals, -int32(id)-1)
	}
	return literals
}

func (p *propagator) decides(id models.FeatureID) bool {
	variable := int32(id) + 1
	return p.isTrue[slot(variable)] || p.isTrue[slot(-variable)]
}
