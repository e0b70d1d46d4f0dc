package analysis

import (
	"context"
	"math/bits"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// A product that makes the fewest changes needs each of them: with all that it has left as it was, and one change taken
// back, there is no product. The rules that show this can be a long chain, from what was asked for to that change.
// Those of them that mention the changed feature are the ones that demand it.

// Relaxed returns an encoding in which the model's constraints, from the given one on, hold only where their switches
// are true. It must have no given constraints.
func (e *Encoding) Relaxed(first int) (_ *Encoding, switches []sat.Lit) {
	relaxed := &Encoding{Model: e.Model, Clauses: &sat.CNF{Vars: e.Clauses.Vars}, rules: e.rules}
	for range e.Model.Constraints[first:] {
		switches = append(switches, relaxed.Clauses.NewVar().Is(true))
	}
	relaxed.Clauses.Grow(e.Clauses.Len(), e.Clauses.Size()+e.Clauses.Len())
	var clause []sat.Lit
	for i := range e.Clauses.Len() {
		clause = append(clause[:0], e.Clauses.Clause(i)...)
		if rule, _ := e.ruleOf(i); rule.Kind == cnf.Constraint && int(rule.Index) >= first {
			clause = append(clause, switches[int(rule.Index)-first].Not())
		}
		relaxed.Clauses.Add(clause...)
	}
	relaxed.own = relaxed.Clauses
	return relaxed, switches
}

// A Change is one of those that a product makes.
type Change struct {
	Features []models.FeatureID
	// Undone holds in the products that do without it.
	Undone sat.Lit
}

// A Demand says why a change is made.
type Demand struct {
	// IsNeeded is false if no reason was found.
	IsNeeded bool
	// Reasons is empty if the given constraints are enough.
	Reasons []Reason
}

// Demands returns one for each change. The kept literals are all that the product has left as it was. If ctx ends,
// no further reasons are found.
func (e *Encoding) Demands(ctx context.Context, kept []sat.Lit, changes []Change) (demands []Demand) {
	for batch := range slices.Chunk(changes, bits.Len64(^uint64(0))) {
		halt.Progress(ctx, "explaining the changes", float64(len(demands))/float64(len(changes)))
		demands = append(demands, e.demandsOf(ctx, kept, batch)...)
	}
	return demands
}

// demandPolls limits the effort for one change. With sums, it can be as hard to show that it is needed as it was to
// find the product.
const demandPolls = 100

// demandsOf takes as many changes as a word has bits.
func (e *Encoding) demandsOf(ctx context.Context, kept []sat.Lit, changes []Change) []Demand {
	demands := make([]Demand, len(changes))
	if ctx.Err() != nil {
		return demands
	}
	mentions := e.mentions(changes)
	f, rules, switches := e.switched(func(rule cnf.Rule) bool { return mentions[rule] != 0 })
	for _, l := range kept {
		f.Add(l)
	}
	solver := sat.NewSolver(f)
	for i, change := range changes {
		hard := []sat.Lit{change.Undone}
		var soft []sat.Lit
		for k, rule := range rules {
			if mentions[rule]>>i&1 == 1 {
				soft = append(soft, switches[k])
			} else {
				hard = append(hard, switches[k])
			}
		}
		core, isNeeded, _ := sat.MinimalCore(halt.Briefly(ctx, demandPolls*(1+len(switches)/1000)), solver, hard, soft)
		demands[i] = Demand{IsNeeded: isNeeded, Reasons: e.reasonsOf(core, rules)}
	}
	return demands
}

// mentions has bit i set for the rules that mention a feature of change i, if only through auxiliary variables. The
// rule that a change breaks is not among them.
func (e *Encoding) mentions(changes []Change) map[cnf.Rule]uint64 {
	ofVariable := make([]uint64, e.Clauses.Vars)
	breaking := map[sat.Lit]uint64{} // by the negated switch of a relaxed rule
	for i, change := range changes {
		for _, f := range change.Features {
			ofVariable[f] |= 1 << i
		}
		if int(change.Undone.Var()) >= len(e.Model.Features) {
			breaking[change.Undone.Not()] |= 1 << i
		}
	}
	ofRule := map[cnf.Rule]uint64{}
	for i := range e.Clauses.Len() {
		clause := e.Clauses.Clause(i)
		var mentioned uint64
		for _, l := range clause {
			mentioned |= ofVariable[l.Var()]
		}
		switch rule, isRule := e.ruleOf(i); {
		case mentioned == 0:
		case isRule:
			ofRule[rule] |= mentioned &^ breaking[clause[len(clause)-1]]
		case rule.Kind == cnf.Definition:
			// Of the variables in a clause of a gate, its own is the newest.
			ofVariable[slices.Max(clause).Var()] |= mentioned
		}
	}
	return ofRule
}
