package count

import (
	"slices"
	"sync"

	"spinal/internal/count/internal/add"
	"spinal/sat"
)

// A factor knows only the clauses that went into it, so it has counts for assignments that other clauses rule
// out. Multiplying in what unit propagation says about its variables sets those to zero. That changes no sum,
// and leaves a small part of the numbers to work out.

// leastPruned is how many levels the factors of a bucket must depend on for that to pay.
const leastPruned = 8

// An ordering gives each variable of a formula a level: the last to the one that is eliminated first. It is
// safe for concurrent use.
type ordering struct {
	variables []sat.Var   // by level
	levelOf   []add.Level // by variable

	mutex      sync.Mutex
	propagator *propagator // nil if unit clauses conflict
	implied    map[add.Literal][]add.Literal
}

func newOrdering(f formula, e elimination) *ordering {
	o := &ordering{levelOf: make([]add.Level, f.vars), implied: map[add.Literal][]add.Literal{}}
	o.propagator, _ = newPropagator(f)
	for _, v := range slices.Backward(e.order) {
		if int(v) < f.vars {
			o.levelOf[v] = add.Level(len(o.variables))
			o.variables = append(o.variables, sat.Var(v))
		}
	}
	return o
}

func (o *ordering) levels() int { return len(o.variables) }

func (o *ordering) literals(literals []sat.Lit) []add.Literal {
	converted := make([]add.Literal, len(literals))
	for i, l := range literals {
		converted[i] = add.Literal{Level: o.levelOf[l.Var()], Value: l.Positive()}
	}
	return converted
}

// consequences returns literals of other levels that are true in every solution in which l is.
func (o *ordering) consequences(l add.Literal) []add.Literal {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	implied, known := o.implied[l]
	if known || o.propagator == nil {
		return implied
	}
	p := o.propagator
	assigned := len(p.trail)
	p.assume(o.variables[l.Level].Is(l.Value)) // after a conflict, anything is a consequence
	implied = slices.DeleteFunc(o.literals(p.trail[assigned:]), func(other add.Literal) bool { return other == l })
	p.undo(assigned)
	o.implied[l] = implied
	return implied
}

// whole returns the sum that is the number of solutions of f, without its free variables.
func (s *summer) whole(f formula) sumProduct {
	var p sumProduct
	for level := range add.Level(s.levels()) {
		p.levels = append(p.levels, level)
	}
	for clause := range f.clauses.Clauses() {
		p.factors = append(p.factors, s.Clause(s.literals(clause)))
	}
	for group := range f.groups.Clauses() {
		p.factors = append(p.factors, s.AtMostOne(s.literals(group)))
	}
	return p
}

// implications returns binary clauses that the formula implies, on the support of some factors. It leaves
// out those that went into one of them already.
func (s *summer) implications(factors []factor, support []add.Level) []factor {
	if len(support) < leastPruned {
		return nil
	}
	s.compared += len(support) * (len(support) + len(factors))
	var clauses []factor
	for i, level := range support {
		for _, value := range [...]bool{false, true} {
			for _, implied := range s.consequences(add.Literal{Level: level, Value: value}) {
				_, later := slices.BinarySearch(support[i+1:], implied.Level)
				if later && !prunedTogether(factors, level, implied.Level) {
					clauses = append(clauses, s.Clause([]add.Literal{{Level: level, Value: !value}, implied}))
				}
			}
		}
	}
	return clauses
}

// prunedTogether reports whether one of the factors has two levels, and enough others to have been pruned.
func prunedTogether(factors []factor, a, b add.Level) bool {
	return slices.ContainsFunc(factors, func(f factor) bool {
		return len(f.Support()) >= leastPruned && f.DependsOn(a) && f.DependsOn(b)
	})
}
