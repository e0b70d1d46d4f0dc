package engine

import (
	"cmp"
	"context"
	"errors"
	"time"

	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// Findings are the likely mistakes in a behaviour model.
//
// Those of a network are about its written transitions. One is dead if it takes part in no step of any
// product. It is false optional if its own guard mentions features, and they never disable it in a product
// that has its component. One trap stands for many flat states, and a product is in some trap exactly if
// it is in one of the flat form.
type Findings struct {
	Products Products
	// Dead transitions are those for which no product both reaches the source and satisfies the guard.
	Dead []models.Transition
	// FalseOptional transitions are not dead and have a guard other than the literal true, yet every
	// product that reaches their source has them.
	FalseOptional []models.Transition
	// HiddenDeadlocks are states that have transitions, but which some products reach with none of them.
	HiddenDeadlocks []Trap
	// Divergent has the first state of each cycle of taus that some products reach.
	Divergent []Trap
	// Unfinished says that a limit came before the four lists above were known. They are empty then.
	Unfinished bool

	// Requirements has a verdict on each of the model's, in their order.
	Requirements []RequirementVerdict
}

// A Trap is a state in which some products get stuck.
type Trap struct {
	// State is, in a network, the source of the transition at Position.
	State models.StateID
	// Position is that of a transition from the state: for a divergence, a tau.
	Position models.Position
	Products Products
	// Trace leads one of the products there. In a flat model none of them has a shorter one.
	Trace models.Trace

	// Written and Bindings are nil for a flat model. Written is the transition at Position: one that features
	// disable, or one on the cycle. Bindings is where Trace ends, less what can have no part in the trap.
	Written  *models.Written
	Bindings []models.Binding
}

// LintOptions are the settings of [Lint].
type LintOptions struct {
	Scope
	// MaxTraces, if not zero, is how many traps of each kind get their trace. All the traces together
	// can be far longer than the model.
	MaxTraces int
}

// Lint looks for mistakes in b and checks its requirements, for all products in scope. Its actions need no directions.
//
// If ctx ends once the checking of requirements has begun, Lint returns both what is known and the error. Every
// violation has been replayed on the model; see [ErrInternal].
func Lint(ctx context.Context, b *models.Behaviour, options LintOptions) (_ *Findings, err error) {
	defer halt.Catch(&err)
	l := load.Undirected(ctx, b)
	s := options.spaceForRequirements(l, b)
	findings := &Findings{Products: Products{set: s.Describe(bdd.All)}}
	var found lint.Findings
	if b.Network != nil {
		found = lint.Network(reduce.New(s, l.Alphabet, b), reach.AllShortcuts)
	} else {
		found = lint.Flat(l.System(s, b), options.MaxTraces)
	}

	// The verdicts are worth putting into words even if the limit comes just now.
	if len(b.Requirements) > 0 {
		grace, cancel := halt.WithGrace(ctx, lintGrace)
		defer cancel()
		s.SetContext(grace)
	}
	stopped := found.Stopped
	completes := func(describe func()) bool {
		err := halt.Try(describe)
		isInternal := errors.Is(err, ErrInternal) && !found.AreRangesInDoubt
		if ctx.Err() == nil || isInternal || len(b.Requirements) == 0 {
			halt.Check(err)
		}
		stopped = cmp.Or(stopped, err)
		return err == nil
	}
	for i, v := range found.Requirements {
		verdict := RequirementVerdict{Requirement: b.Requirements[i]}
		completes(func() { verdict = requirementVerdict(l, s, b, i, v) })
		findings.Requirements = append(findings.Requirements, verdict)
	}
	findings.Unfinished = found.IsUnfinished || !completes(func() { findings.addMistakes(l, s, b, found, options) })
	return findings, stopped
}

// lintGrace is how long what has been found before a limit may take to be replayed and put into words.
const lintGrace = 400 * time.Millisecond

// addMistakes adds all of them, or none if the work is abandoned.
func (f *Findings) addMistakes(
	l *load.Line, s *sets.Space, b *models.Behaviour, found lint.Findings, options LintOptions,
) {
	transitions := func(indices []network.RuleID) (listed []models.Transition) {
		for _, i := range indices {
			listed = append(listed, b.Transitions[i])
		}
		return listed
	}
	traps := func(found []lint.Trap) (listed []Trap) {
		for i, each := range found {
			trap := trapOf(b.Transitions[each.Rule], each, s)
			if options.MaxTraces == 0 || i < options.MaxTraces {
				trap.Trace = l.Alphabet.Trace(each.Trace)
			}
			listed = append(listed, trap)
		}
		return listed
	}
	f.HiddenDeadlocks, f.Divergent = traps(found.HiddenDeadlocks), traps(found.Divergent)
	f.Dead = transitions(found.Dead)
	f.FalseOptional = transitions(found.FalseOptional)
}

// trapOf returns a trap at the source of a transition, without its trace.
func trapOf(t models.Transition, found lint.Trap, s *sets.Space) Trap {
	return Trap{
		State:    t.From,
		Position: t.Position,
		Products: Products{set: s.Describe(found.Products)},
		Written:  t.Written,
		Bindings: found.State,
	}
}
