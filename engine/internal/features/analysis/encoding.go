package analysis

import (
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// An Encoding is a feature model together with its clauses. It never changes once it is made, so
// any number of goroutines may use it.
type Encoding struct {
	// Model is the model that was encoded.
	Model *models.FeatureModel
	// Clauses has one solution for each product that satisfies the given constraints. Variable i is
	// feature i.
	Clauses *sat.CNF

	// given holds the constraints of a question. They narrow the products, but are not rules of the model.
	given []models.Constraint
	// own has the clauses without those of the given constraints.
	own *sat.CNF
	// The clauses come in three runs: one for each of rules, then one for each of the model's own
	// clauses, which are too many to list here, and then those of the given constraints.
	rules []cnf.Rule
	// sums has those of the model, which are ownSums, and then those of the given constraints.
	sums, ownSums []cnf.Sum
}

// Encode returns the encoding of m. The work is abandoned if a constraint names an unknown feature.
func Encode(m *models.FeatureModel) *Encoding {
	e := &Encoding{Model: m, Clauses: withRoomFor(m), rules: make([]cnf.Rule, 0, expectedRules(m))}
	e.Clauses.Vars, e.sums = encode(m, func(rule cnf.Rule, clause []sat.Lit) {
		if rule.Kind != cnf.Clause {
			e.rules = append(e.rules, rule)
		}
		e.Clauses.Add(clause...)
	})
	e.own = e.Clauses
	e.ownSums = e.sums
	return e
}

// Given returns the encoding of the products that also satisfy the constraints. It encodes only those.
func (e *Encoding) Given(constraints ...models.Constraint) *Encoding {
	if len(constraints) == 0 {
		return e
	}
	narrowed := *e
	narrowed.given = slices.Concat(e.given, constraints)
	narrowed.Clauses = e.Clauses.Clone()
	add := func(_ cnf.Rule, clause []sat.Lit) { narrowed.Clauses.Add(clause...) }
	narrowed.sums = slices.Concat(e.sums, e.addTo(narrowed.Clauses, constraints, add))
	return &narrowed
}

// addTo gives f the auxiliary variables of some constraints, and calls add with their clauses. It returns their
// sums, as they are numbered if add puts just those clauses into f.
func (e *Encoding) addTo(f *sat.CNF, constraints []models.Constraint, add func(cnf.Rule, []sat.Lit)) []cnf.Sum {
	alone := *e.Model
	alone.Tree = false
	alone.Groups = nil
	alone.Clauses = models.Clauses{}
	alone.Constraints = constraints
	// The encoder numbers its auxiliary variables from the last feature on, and those numbers are taken.
	features := len(e.Model.Features)
	taken := f.Vars - features
	earlier := f.Len()
	vars, sums := encode(&alone, func(rule cnf.Rule, clause []sat.Lit) {
		for i, l := range clause {
			if int(l.Var()) >= features {
				clause[i] = (l.Var() + sat.Var(taken)).Is(l.Positive())
			}
		}
		add(rule, clause)
	})
	f.Vars = taken + vars
	for i := range sums {
		sums[i].Shift(earlier, features, taken)
	}
	return sums
}

// Unprojected returns the encoding with every feature shown.
func (e *Encoding) Unprojected() *Encoding {
	names := make([]models.FeatureName, len(e.Model.Features))
	for i, f := range e.Model.Features {
		names[i] = f.Name
	}
	whole := *e
	whole.Model = halt.Must(e.Model.Only(names...))
	return &whole
}

// Shown returns the variables of the features that the model shows, in order.
func (e *Encoding) Shown() []sat.Var {
	features := e.Model.Shown()
	vars := make([]sat.Var, len(features))
	for i, f := range features {
		vars[i] = sat.Var(f)
	}
	return vars
}

// isShown tells, by variable, whether it is that of a feature which the model shows.
func (e *Encoding) isShown() []bool {
	shown := make([]bool, e.Clauses.Vars)
	for _, f := range e.Model.Shown() {
		shown[f] = true
	}
	return shown
}

// ruleOf returns the rule of the model that a clause comes from. It reports false for a clause that
// defines an auxiliary variable or comes from a given constraint.
func (e *Encoding) ruleOf(clause int) (cnf.Rule, bool) {
	if clause < len(e.rules) {
		return e.rules[clause], e.rules[clause].Kind != cnf.Definition
	}
	index := clause - len(e.rules)
	return cnf.Rule{Kind: cnf.Clause, Index: int32(index)}, index < len(e.Model.Clauses.Lines)
}

// Clauses returns a formula with one solution for each product of m. Variable i is feature i.
func Clauses(m *models.FeatureModel) *sat.CNF {
	f, _ := clausesAndSums(m)
	return f
}

func clausesAndSums(m *models.FeatureModel) (f *sat.CNF, sums []cnf.Sum) {
	f = withRoomFor(m)
	f.Vars, sums = encode(m, func(_ cnf.Rule, clause []sat.Lit) { f.Add(clause...) })
	return f, sums
}

// encode calls add with each clause of m, and returns the number of variables and the sums. The clause is
// valid only during the call, which may change it.
func encode(m *models.FeatureModel, add func(cnf.Rule, []sat.Lit)) (int, []cnf.Sum) {
	var literals []sat.Lit
	vars, sums, err := cnf.EncodeWithSums(m, func(rule cnf.Rule, clause []int32) {
		literals = sat.FromDIMACS(literals[:0], clause)
		add(rule, literals)
	})
	halt.Check(err)
	return vars, sums
}

// expectedRules guesses how many clauses the groups and constraints of m make.
func expectedRules(m *models.FeatureModel) int {
	const perFeature = 2 // it needs its parent, and is mandatory or excludes a sibling
	return len(m.Constraints) + perFeature*len(m.Features)
}

// withRoomFor returns an empty formula that has room for about as many clauses as m makes.
func withRoomFor(m *models.FeatureModel) *sat.CNF {
	const literalsPerRule = 2 // most are implications
	rules := expectedRules(m)
	f := &sat.CNF{}
	f.Grow(len(m.Clauses.Lines)+rules, len(m.Clauses.Literals)+literalsPerRule*rules)
	return f
}
