// Package cnf translates a feature model into clauses.
//
// Literals are numbers, as in DIMACS: feature i is variable i+1, and auxiliary variables follow the
// features. Every auxiliary variable is fully defined, so the clauses have exactly one solution for
// each product, whichever rules are left out.
package cnf

import "spinal/models"

// A Kind says which part of a model a [Rule] is.
type Kind uint8

// The kinds of rule.
const (
	Definition Kind = iota // of an auxiliary variable; it rules out no product
	Root                   // every product has the root
	Parent                 // Member of group Index needs its parent
	Mandatory              // the parent of group Index needs Member
	Bounds                 // group Index has the right number of members
	Constraint             // constraint Index holds
	Clause                 // clause Index holds
)

// A Rule is the part of a model that a clause comes from.
type Rule struct {
	Kind   Kind
	Index  int32
	Member models.FeatureID
}

// A Sum is a run of clauses that bounds the members of a wide group, or compares a sum of attributes. It says that the
// weights of the true literals among Members and Defined add up to from Least to Most. No other clause has its other
// variables.
type Sum struct {
	Members []int32
	Weights []int // by member
	// Defined is 0, or a literal whose value follows from those of the members.
	Defined       int32
	DefinedWeight int
	Least, Most   int
	First, End    int // the indices of its first clause, and of the one after its last
}

// Shift renumbers s for a formula in which the given number of clauses comes first, and the given number of auxiliary
// variables stands between the features and those of the encoder.
func (s *Sum) Shift(clauses, features, auxiliaries int) {
	shifted := func(l int32) int32 {
		switch {
		case int(variableOf(l)) <= features:
			return l
		case l < 0:
			return l - int32(auxiliaries)
		}
		return l + int32(auxiliaries)
	}
	s.First += clauses
	s.End += clauses
	s.Defined = shifted(s.Defined)
	for i, l := range s.Members {
		s.Members[i] = shifted(l)
	}
}

type encoder struct {
	model   *models.FeatureModel
	emit    func(Rule, []int32)
	rule    Rule  // what the clauses being added come from
	vars    int32 // the highest variable so far
	unknown bool  // a constraint has named a feature that the model lacks
	// gates holds the variables that have been defined as a conjunction, by its literals.
	gates   map[string]int32
	helpers map[*models.Formula]term
	clause  []int32 // under construction
	marks   []int32 // by variable: its literal, if that is marked
	emitted int     // how many clauses
	sums    []Sum
}

// Encode calls emit with each clause of m and returns the number of variables. The clause is valid
// only during the call. It is an error if a constraint names a feature that m lacks.
func Encode(m *models.FeatureModel, emit func(rule Rule, clause []int32)) (int, error) {
	vars, _, err := EncodeWithSums(m, emit)
	return vars, err
}

// EncodeWithSums is [Encode] for a counter, which has a quicker way with sums than their clauses.
func EncodeWithSums(m *models.FeatureModel, emit func(rule Rule, clause []int32)) (int, []Sum, error) {
	e := &encoder{
		model:   m,
		vars:    int32(len(m.Features)),
		gates:   map[string]int32{},
		helpers: map[*models.Formula]term{},
	}
	e.emit = func(rule Rule, clause []int32) {
		e.emitted++
		emit(rule, clause)
	}
	if m.Tree {
		e.rule = Rule{Kind: Root}
		e.add(variable(0))
	}
	for i := range m.Groups {
		e.group(int32(i))
	}
	for i, c := range m.Constraints {
		e.rule = Rule{Kind: Constraint, Index: int32(i)}
		earlier := len(e.sums)
		e.assert(e.term(c.Formula))
		if len(e.sums) > earlier+maxSumsInConstraint {
			e.sums = e.sums[:earlier]
		}
	}
	if e.unknown {
		return 0, nil, m.Check(m.Constraints...)
	}
	rule := Rule{Kind: Clause}
	for clause := range m.Clauses.All() {
		emit(rule, clause)
		rule.Index++
	}
	return int(e.vars), e.sums, nil
}

// apart has encode emit the clauses of a sum, with gates of their own, and returns the sum with just their indices.
func (e *encoder) apart(encode func()) Sum {
	shared := e.gates
	e.gates = map[string]int32{}
	first := e.emitted
	encode()
	e.gates = shared
	return Sum{First: first, End: e.emitted}
}

func variable(f models.FeatureID) int32 { return int32(f) + 1 }

func variableOf(literal int32) int32 { return max(literal, -literal) }

// add emits the clause under construction with the given literals added.
func (e *encoder) add(literals ...int32) {
	clause := append(e.clause, literals...)
	e.clause = clause[:len(e.clause)] // as it was, but in memory that may have grown
	e.emit(e.rule, clause)
}
