package plan

import (
	"iter"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
)

// Beyond its transitions, a product is tested for each feature that could be stuck at the other value, unless an
// earlier product can notice that. See package stuck.

// maxGuesses is how many likely tests are tried on a mutant before any is searched for.
const maxGuesses = 16

// A noticingTest is a trace of a product that one of its mutants lacks. There is none if the outcome is Passes.
type noticingTest struct {
	trace   []system.Action
	outcome stuck.Outcome
}

// faultOf returns the fault that gives a feature the value which it does not have in the product.
func (s *Projection) faultOf(feature bdd.Var) stuck.Fault {
	return stuck.Fault{Feature: feature, On: !s.product[feature]}
}

// notices reports whether a test of the product has been found that notices a fault.
func (s *Projection) notices(f stuck.Fault) bool {
	return f == s.faultOf(f.Feature) && s.noticingTest(f.Feature).outcome != stuck.Passes
}

func anyNotices(products []*Projection, f stuck.Fault) bool {
	return slices.ContainsFunc(products, func(s *Projection) bool { return s.notices(f) })
}

// FirstToNotice returns the faults that the product notices, and none of the earlier ones does.
func (s *Projection) FirstToNotice(earlier []*Projection) []stuck.Fault {
	var faults []stuck.Fault
	for _, feature := range s.Space.Guarding() {
		f := s.faultOf(feature)
		if !anyNotices(earlier, f) && s.notices(f) {
			faults = append(faults, f)
		}
	}
	return faults
}

func (s *Projection) noticingTest(feature bdd.Var) noticingTest {
	test, isKnown := s.noticing[feature]
	if !isKnown {
		if s.mayNotice(s.faultOf(feature)) {
			test = s.findNoticingTest(s.spec.faults().Mutant(s.product, feature), stuck.Refuses)
		}
		s.noticing[feature] = test
	}
	return test
}

// mayNotice reports false only if looking for a test would be in vain.
func (s *Projection) mayNotice(f stuck.Fault) bool {
	if suspects, isKnown := s.spec.suspects[f]; isKnown {
		return s.Space.Has(suspects, s.product)
	}
	if s.parts != nil {
		return s.Space.Has(s.spec.faults().Suspects(f), s.product)
	}
	// This says the same, and needs no sets of all the products that reach each state.
	return slices.ContainsFunc(s.spec.faults().Mutant(s.product, f.Feature).Changed(), s.takes)
}

// findNoticingTest finds a test if the product has one, unless a search runs out of steps. It stops at the first
// whose outcome is enough.
func (s *Projection) findNoticingTest(mutant stuck.Mutant, enough stuck.Outcome) noticingTest {
	var best noticingTest
	try := func(trace []system.Action) stuck.Outcome {
		outcome := mutant.Run(trace)
		if outcome > best.outcome {
			best = noticingTest{trace, outcome}
		}
		return outcome
	}
	for trace := range s.guesses(mutant) {
		if try(trace) >= enough {
			return best
		}
	}
	isInDoubt := false // a slice has shown the fault, and the test that was made of that has not
	for _, view := range s.spec.faults().Views(mutant.Feature) {
		if trace, found := s.search(mutant, view); found {
			outcome := try(trace)
			if outcome >= enough {
				return best
			}
			isInDoubt = isInDoubt || outcome == stuck.Passes && !view.IsWhole()
		}
	}
	if isInDoubt {
		if trace, found := s.search(mutant, s.spec.faults().Whole()); found {
			try(trace)
		}
	}
	return best
}

// guesses yields the tests of the first few transitions that the fault changes. Mostly the first one notices it.
func (s *Projection) guesses(mutant stuck.Mutant) iter.Seq[[]system.Action] {
	return func(yield func([]system.Action) bool) {
		count := 0
		for _, transition := range mutant.Changed() {
			if !s.takes(transition) {
				continue
			}
			count++
			if !yield(s.testOf(transition)) || count == maxGuesses {
				return
			}
		}
	}
}

// testOf returns a short test that takes one of the product's transitions, and looks at what follows.
func (s *Projection) testOf(transition int32) []system.Action {
	if p := s.parts; p != nil {
		rule := network.RuleID(transition)
		x := p.explored(p.groupOf(p.Rules[rule].Component))
		x.exploreWhile(func() bool { return !x.shown[rule] })
		furthest := x.furthest[rule].step
		return s.lifted(x, x.wayTo(furthest.from), x.settled(furthest))
	}
	t := s.Transitions[transition]
	trace := s.tree.Path(system.Node(t.From)).Labels()
	if t.Action != system.Tau {
		trace = append(trace, t.Action)
	}
	if !s.IsObservation(t.Action) {
		trace = append(trace, s.observationAfter(trace)...)
	}
	return trace
}

// search returns a test of the product that is made from what a search in a view finds.
func (s *Projection) search(mutant stuck.Mutant, view *stuck.View) (test []system.Action, found bool) {
	trace := mutant.Search(view)
	switch {
	case trace == nil:
		return nil, false
	case !view.IsWhole():
		x := s.parts.explored(s.parts.groupWith(view.Part))
		return s.lifted(x, x.run(explore.Initial, trace)), true
	}
	return s.answered(trace), true
}

// WithNoticing returns, in lexical order, some tests of the product and those that are still needed for the faults
// which it is the first to notice, beside the given ones.
func (s *Projection) WithNoticing(tests, given [][]system.Action, earlier []*Projection) [][]system.Action {
	faults := s.FirstToNotice(earlier)
	if len(faults) == 0 {
		return tests
	}
	index := newTestIndex(tests)
	var added [][]system.Action
	for _, f := range faults {
		if test, isNeeded := s.missingTest(f.Feature, index, given); isNeeded {
			index.add(test)
			added = append(added, test)
		}
	}
	if len(added) == 0 {
		return tests
	}
	all := newTrie()
	all.addAll(tests)
	all.addAll(added)
	return all.tests()
}

// missingTest returns a test for a feature that the product notices, unless one of the index or a given one is as
// good. One that the mutant only refuses is the last resort.
func (s *Projection) missingTest(
	feature bdd.Var, index testIndex, given [][]system.Action,
) (test []system.Action, isNeeded bool) {
	mutant := s.spec.faults().Mutant(s.product, feature)
	best := s.noticingTest(feature)
	isThere := func(outcome stuck.Outcome) bool {
		isAsGood := func(t []system.Action) bool { return mutant.Run(t) >= outcome }
		return slices.ContainsFunc(index.like(best.trace), isAsGood) || slices.ContainsFunc(given, isAsGood)
	}
	if isThere(stuck.Fails) {
		return nil, false
	}
	if best.outcome == stuck.Fails {
		return best.trace, true
	}
	if better := s.findNoticingTest(mutant, stuck.Fails); better.outcome == stuck.Fails {
		best = better
	}
	return best.trace, !isThere(best.outcome)
}

// A testIndex lists the tests that have each action.
type testIndex map[system.Action][][]system.Action

func newTestIndex(tests [][]system.Action) testIndex {
	index := testIndex{}
	for _, test := range tests {
		index.add(test)
	}
	return index
}

func (index testIndex) add(test []system.Action) {
	for _, action := range slices.Compact(slices.Sorted(slices.Values(test))) {
		index[action] = append(index[action], test)
	}
}

// maxAlike is how many tests are tried in place of one that would be added.
const maxAlike = 64

// like returns tests that may do the job of a trace: those with its rarest action. To try them all on every mutant
// would take longer than to write them, and a miss costs only one short test.
func (index testIndex) like(trace []system.Action) [][]system.Action {
	rarest := slices.MinFunc(trace, func(a, b system.Action) int { return len(index[a]) - len(index[b]) })
	return index[rarest][:min(len(index[rarest]), maxAlike)]
}
