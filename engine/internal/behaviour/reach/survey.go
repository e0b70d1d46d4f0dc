package reach

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
)

// A Survey is a search of the states of a part, which also finds out who takes each rule. The node of a state is
// the one that [system.Node] gives. The ranges must have been checked, since a step with a fault is left out.
type Survey struct {
	*Search
	Part *explore.Part
	// Taus has the silent steps so far, each with the rule that starts it.
	Taus []Use

	question Question
	// pending has the uses from which the question may learn more, should more products get there.
	pending []Use
}

// A Use is a rule in a step, which the products in the guard take if they reach its source.
type Use struct {
	Rule     network.RuleID
	From, To graph.Node
	Guard    bdd.Set
	// IsVisible says that the step is no tau.
	IsVisible bool
}

// A Question says which products a survey is about, and is told what they do.
type Question struct {
	// Within holds the products.
	Within bdd.Set
	// Only, if it is not nil, is the one product that is meant, which need not be valid. Within must be All then,
	// and every set of the survey is All or Empty.
	Only sets.Valuation
	// Tell gets each use with products that reach its source. Until it reports that it has no need of more, it
	// gets the use again after each round, with all that reach the source so far.
	Tell func(use Use, reaching bdd.Set) (isEnough bool)
}

// View returns what the survey makes of a guard.
func (q Question) View(s *sets.Space, guard bdd.Set) bdd.Set {
	switch {
	case q.Only == nil:
		return guard
	case s.Has(guard, q.Only):
		return bdd.All
	}
	return bdd.Empty
}

// NewSurvey returns a survey that has expanded nothing yet.
func NewSurvey(part *explore.Part, q Question) *Survey {
	v := &Survey{Part: part, question: q}
	v.Search = NewSearch(part.Space, part.Alphabet, q.Within, v.expand)
	return v
}

func (v *Survey) expand(from graph.Node) (quiescent bdd.Set) {
	s, q := v.Part.Space, &v.question
	wanted := func(guard bdd.Set) bool { return s.Possible(s.And(q.Within, q.View(s, guard))) }
	quiescent = v.Part.Steps(system.State(from), wanted, func(step explore.Step) {
		if step.Fault != nil {
			return
		}
		use := Use{From: from, To: system.Node(step.To), Guard: q.View(s, step.Guard)}
		use.IsVisible = step.Action != system.Tau
		v.Add(graph.Edge{Label: step.Action, To: use.To, Guard: use.Guard}, step.Moves)
		for i, move := range step.Moves {
			use.Rule = move.Rule
			if i == 0 && !use.IsVisible {
				v.Taus = append(v.Taus, use)
			}
			if !q.Tell(use, v.Reached[from]) {
				v.pending = append(v.pending, use)
			}
		}
	})
	return q.View(s, quiescent)
}

// Round is like [Search.Round], and tells the question what has been found.
func (v *Survey) Round() {
	v.Search.Round()
	v.pending = slices.DeleteFunc(v.pending, func(use Use) bool { return v.question.Tell(use, v.Reached[use.From]) })
}

// Situations calls visit with the situation of each component in each state that has been expanded.
func (v *Survey) Situations(visit func(graph.Node, explore.Situation)) {
	for _, n := range v.Expanded {
		v.Part.Situations(system.State(n), func(at explore.Situation) { visit(n, at) })
	}
}
