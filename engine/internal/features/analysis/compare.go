package analysis

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"

	"spinal/engine/internal/features/eliminate"
	"spinal/engine/internal/features/entail"
	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// One model has a product that another lacks if some clause of the other does not follow from it
// (Thüm, Batory and Kästner, ICSE 2009). Auxiliary variables are fully defined, so the definitions
// of both models are premises on either side and never claims. Those that are defined alike become
// one variable, which makes the clauses of an untouched constraint the same in both.

// A Surplus is a product of one model that another lacks.
type Surplus struct {
	// Product has the selected features, of those that are compared.
	Product models.Product
	// Breaks is a rule of the other model that rules it out. It is nil if only some features are compared.
	Breaks *Reason
}

// A Comparison is of an old model and a new one.
type Comparison struct {
	// Features has those of both, by name, and shows the ones that are compared.
	Features *models.FeatureModel
	// Removed and Added are nil if there is no such product.
	Removed, Added *Surplus
}

// Compare compares the products that satisfy the constraints, over the features that either model
// shows. A feature that a model lacks is off in it.
func Compare(ctx context.Context, before, after *Encoding, where []models.Constraint) Comparison {
	j := &joint{ctx: ctx, features: before.Model.WithFeaturesOf(after.Model), gates: map[string]sat.Var{}}
	j.common.Vars = len(j.features.Features)
	older := j.add(before)
	newer := j.add(after)
	for clause := range j.add(Encode(j.features.With(where...))).claims.Clauses() {
		j.common.Add(clause...)
	}
	for _, s := range []*side{older, newer} {
		s.whole = &sat.CNF{Vars: j.common.Vars}
		s.whole.Grow(j.common.Len()+s.claims.Len(), j.common.Size()+s.claims.Size())
		for _, f := range []*sat.CNF{&j.common, &s.claims} {
			for clause := range f.Clauses() {
				s.whole.Add(clause...)
			}
		}
	}

	c := Comparison{Features: j.features}
	var (
		addedErr error
		beside   sync.WaitGroup
	)
	beside.Go(func() {
		addedErr = halt.Try(func() { c.Added = j.surplus(newer, older) })
	})
	removedErr := halt.Try(func() { c.Removed = j.surplus(older, newer) })
	beside.Wait()
	halt.Check(removedErr)
	halt.Check(addedErr)
	return c
}

// A joint numbers the variables of several encodings alike. Variable i is feature i of all of them.
type joint struct {
	ctx      context.Context
	features *models.FeatureModel
	// common has the definitions of all auxiliary variables, and the constraints on the products.
	common sat.CNF
	gates  map[string]sat.Var // by the sorted literals of their conjunction, negated
}

// A side is one of the models, in the joint variables.
type side struct {
	encoding *Encoding
	// claims has a unit against each feature that the model lacks, and then the clauses of its rules.
	claims  sat.CNF
	lacks   []models.FeatureName
	sources []int // by clause after those units: its index in the encoding
	// whole has the common clauses and the claims.
	whole *sat.CNF
}

// add brings in an encoding that has no given constraints.
func (j *joint) add(e *Encoding) *side {
	s := &side{encoding: e, sources: make([]int, 0, e.Clauses.Len())}
	s.claims.Grow(e.Clauses.Len(), e.Clauses.Size())
	vars := make([]sat.Var, 0, e.Clauses.Vars) // by variable of e
	has := make([]bool, len(j.features.Features))
	for _, f := range e.Model.Features {
		id, _ := j.features.Lookup(f.Name)
		vars = append(vars, sat.Var(id))
		has[id] = true
	}
	for id, f := range j.features.Features {
		if !has[id] {
			s.claims.Add(sat.Var(id).Is(false))
			s.lacks = append(s.lacks, f.Name)
		}
	}
	var buffer []sat.Lit
	renumbered := func(clause []sat.Lit) []sat.Lit {
		buffer = buffer[:0]
		for _, l := range clause {
			buffer = append(buffer, vars[l.Var()].Is(l.Positive()))
		}
		return buffer
	}
	for i := range e.Clauses.Len() {
		clause := e.Clauses.Clause(i)
		if rule, _ := e.ruleOf(i); rule.Kind != cnf.Definition {
			s.claims.Add(renumbered(clause)...)
			s.sources = append(s.sources, i)
		} else if last := len(clause) - 1; int(clause[last].Var()) == len(vars) {
			vars = append(vars, j.gate(renumbered(clause[:last])))
		}
	}
	return s
}

// gate returns the variable that is true exactly if all the literals are false. It may reorder them.
func (j *joint) gate(literals []sat.Lit) sat.Var {
	slices.Sort(literals)
	var key []byte
	for _, l := range literals {
		key = binary.AppendUvarint(key, uint64(l))
	}
	v, known := j.gates[string(key)]
	if known {
		return v
	}
	v = j.common.NewVar()
	j.gates[string(key)] = v
	for _, l := range literals {
		j.common.Add(v.Is(false), l.Not())
	}
	j.common.Add(append(literals, v.Is(true))...)
	return v
}

// surplus returns a product of a that b lacks, or nil.
func (j *joint) surplus(a, b *side) *Surplus {
	found := entail.Refute(j.ctx, a.whole, &b.claims)
	if found == nil {
		return nil
	}
	if !j.features.Projected() {
		return &Surplus{Product: j.selected(found.Value), Breaks: b.describe(found.Clause)}
	}
	// Another product of b may have the same selection. If so, only the slice of b can tell.
	shown := make([]bool, j.common.Vars)
	var selection []sat.Lit
	for _, f := range j.features.Shown() {
		shown[f] = true
		selection = append(selection, sat.Var(f).Is(found.Value(Selected(f))))
	}
	if halt.Must(sat.NewSolver(b.whole).Solve(j.ctx, selection...)) {
		found = entail.Refute(j.ctx, a.whole, eliminate.Project(j.ctx, b.whole, shown))
	}
	if found == nil {
		return nil
	}
	return &Surplus{Product: j.selected(found.Value)}
}

func (j *joint) selected(value func(sat.Lit) bool) models.Product {
	product := models.Product{}
	for _, f := range j.features.Shown() {
		if value(Selected(f)) {
			product = append(product, j.features.Features[f].Name)
		}
	}
	return product
}

// describe returns the rule that a claim comes from.
func (s *side) describe(claim int) *Reason {
	if claim < len(s.lacks) {
		return &Reason{Text: "there is no feature " + models.Quote(s.lacks[claim])}
	}
	rule, _ := s.encoding.ruleOf(s.sources[claim-len(s.lacks)])
	at, text := rule.Describe(s.encoding.Model)
	return &Reason{at, text}
}
