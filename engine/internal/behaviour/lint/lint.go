// Package lint looks for likely mistakes in a behaviour model: transitions that are dead or false optional, and
// states in which products get stuck. Those of a network are about its written transitions, and are exactly
// what its flat form has. It also has package reach check the model's requirements, on the same surveys.
package lint

import (
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// Findings are the likely mistakes in a network, each kind in the order of the file.
type Findings struct {
	// Dead rules take part in no step of any product.
	Dead []network.RuleID
	// FalseOptional rules are alive and have features in their own guard, which never disable them.
	FalseOptional []network.RuleID
	// A product is in some trap exactly if it has a hidden deadlock, or a divergence, in the flat form.
	HiddenDeadlocks, Divergent []Trap
	reach.Effort

	// Requirements has a verdict for each of the model's.
	Requirements []reach.Verdict
	// Stopped is the limit that has ended the work on a model with requirements. For any other the work is abandoned.
	Stopped error
	// IsUnfinished says that this came before the mistakes were known. None is listed then.
	IsUnfinished bool
	// AreRangesInDoubt says that it came even before the ranges were checked. No verdict is finished then, and a
	// witness fails to replay if it takes a variable outside its part out of range.
	AreRangesInDoubt bool
}

// A Trap stands for all the flat states in which products get stuck for one reason.
type Trap struct {
	// Rule is one that features disable there, or one on the cycle of taus.
	Rule     network.RuleID
	Products bdd.Set
	// Trace leads one of the products to one of the states. State is as much of that as matters.
	Trace []system.Action
	State []models.Binding
}

// Network looks for mistakes in a network. It abandons the work if a product reaches a value out of its range.
func Network(m *reduce.Model, allowed reach.Shortcuts) Findings {
	l := &linter{
		Analysis: reach.NewAnalysis(m.ByArguments(), allowed),
		alive:    make([]bool, len(m.Rules)),
		disabled: make([]bool, len(m.Rules)),
		surveys:  map[string]*reach.Survey{},
	}
	required := l.Requirements(func(r reach.Region) *reach.Survey { return l.survey(r, bdd.All) })
	f := alongside(m.Space, required, m.CheckRanges, func() (f Findings) {
		l.bounds = l.newBounds()
		f.Dead, f.FalseOptional = l.rules()
		f.Divergent = l.divergences()
		f.HiddenDeadlocks = l.hiddenDeadlocks()
		return f
	})
	f.Effort = l.Effort
	return f
}

type linter struct {
	reach.Analysis
	bounds *bounds
	// These say, by rule, that some product is known to take it, and to lack it because of its features.
	alive, disabled []bool
	surveys         map[string]*reach.Survey // by region
}

// survey returns one of a region, for at least the given products. All questions about every product share one.
func (l *linter) survey(r reach.Region, within bdd.Set) *reach.Survey {
	key := r.Key()
	if v := l.surveys[key]; v != nil && (within == bdd.All || v.IsComplete()) {
		return v
	}
	v := reach.NewSurvey(l.Part(r), reach.Question{Within: within, Tell: l.markAlive})
	if within == bdd.All {
		l.surveys[key] = v
	}
	return v
}

// markAlive notes that a rule is alive if a product takes it, and reports whether it is known to be.
func (l *linter) markAlive(use reach.Use, reaching bdd.Set) bool {
	if !l.alive[use.Rule] {
		l.alive[use.Rule] = l.Space.Possible(l.Space.And(reaching, use.Guard))
	}
	return l.alive[use.Rule]
}

// explore goes on with a survey until it is complete or the question is settled. It asks that last.
func (l *linter) explore(v *reach.Survey, isSettled func() bool) {
	for {
		settled := isSettled()
		if v.IsComplete() || settled && l.Take(reach.EarlyStop) {
			return
		}
		v.Round()
	}
}

// rules returns those that are dead and those that are false optional. Who takes a rule, and who lacks it,
// is the same in the cone of its component as in the whole.
func (l *linter) rules() (dead, falseOptional []network.RuleID) {
	done := make([]bool, len(l.Components))
	for _, s := range l.LargestFirst(l.AllComponents()) {
		if done[s.Component] || l.isSettled(s.Component) {
			continue
		}
		v := l.survey(s.Region, bdd.All)
		l.explore(v, func() bool {
			l.findDisabled(v)
			return l.isSettled(s.Component)
		})
		for _, c := range s.Region.Components {
			done[c] = done[c] || v.IsComplete()
		}
	}
	for rule := range network.RuleID(len(l.Rules)) {
		switch {
		case !l.alive[rule]:
			dead = append(dead, rule)
		case !l.disabled[rule] && len(reach.FeaturesOf(l.Rules[rule])) > 0:
			falseOptional = append(falseOptional, rule)
		}
	}
	return dead, falseOptional
}

// isSettled reports whether no more exploring can change what is known of a component's rules.
func (l *linter) isSettled(c network.ComponentID) bool {
	return !slices.ContainsFunc(l.Components[c].Rules, func(rule network.RuleID) bool {
		return l.bounds.mayLive[rule] && !l.alive[rule] || l.mayYetBeDisabled(rule)
	})
}

func (l *linter) mayYetBeDisabled(rule network.RuleID) bool {
	return l.bounds.mayLive[rule] && l.bounds.mayBeDisabled[rule] && !l.disabled[rule]
}

func (l *linter) findDisabled(v *reach.Survey) {
	isOpen := func(c network.ComponentID) bool {
		return slices.ContainsFunc(l.Components[c].Rules, l.mayYetBeDisabled)
	}
	if !slices.ContainsFunc(v.Part.Components, isOpen) {
		return
	}
	s := l.Space
	v.Situations(func(n graph.Node, at explore.Situation) {
		for _, rule := range at.Rules() {
			if l.mayYetBeDisabled(rule) {
				l.disabled[rule] = s.Possible(s.And(v.Reached[n], at.Disabled(rule)))
			}
		}
	})
}
