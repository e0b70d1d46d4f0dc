package plan

import (
	"errors"
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A Shortfall is why tests are not complete, that is, need not catch every faulty program up to a size.
type Shortfall uint8

// The shortfalls.
const (
	NoShortfall      Shortfall = iota
	Incremental                // the tests are only for what the product adds
	ManyStates                 // the product of a network has more than MaxFlatStates, and is tested part by part
	Nondeterministic           // the product may answer in several ways
	NeverSilent                // it may give outputs, or take taus, for ever
	LacksInputs                // a stable state lacks an input that another has
	TooLarge                   // the tests would be too long
)

// A Promise is what tests achieve beyond coverage.
type Promise struct {
	Shortfall Shortfall
	// States is the number of stable states of the minimal model, if there is no shortfall.
	States int
	// Unchecked says that no target is checked, since the tests would be too long.
	Unchecked bool
	// Partly says that some targets are separated from only some of the other states.
	Partly bool
}

const (
	// maxCompared is how many states a flat product may have for each target to be separated from all.
	maxCompared = 1024
	// nearby is how many others a target is separated from in a larger product or part.
	nearby = 64
	// The tests may have spareActions more than maxGrowth times those that only cover. Only where states lie
	// very deep do they come near that: each needs a test of its own, where one covered them all.
	spareActions = 5_000_000
	maxGrowth    = 50
)

// maxExtraStates is far beyond what can be had with two inputs, since the tests double with each.
const maxExtraStates = 100

// CheckExtraStates returns an error if tests cannot be asked to allow for extraStates.
func CheckExtraStates(extraStates int, coverageOnly bool) error {
	switch {
	case extraStates < 0 || extraStates > maxExtraStates:
		return fmt.Errorf("the number of extra states must be from 0 to %d", maxExtraStates)
	case extraStates > 0 && coverageOnly:
		return errors.New("tests that only cover cannot allow for extra states")
	}
	return nil
}

// ArrivingTests is like [Projection.Tests], and follows each transition with what separates its target from the
// other states. Without earlier products, the tests are complete where they can be, for programs with up
// to extraStates more stable states than the minimal model. The promise is for them and the given tests together.
func (s *Projection) ArrivingTests(
	earlier []*Projection, extraStates int, given [][]system.Action,
) ([][]system.Action, Promise) {
	if s.parts != nil {
		return s.arrivingNetworkTests(earlier, extraStates, given)
	}
	e := newEffort()
	promise := Promise{Shortfall: Incremental}
	if len(earlier) == 0 {
		var complete suite
		complete, promise = s.completeSuite(len(s.Out), extraStates, given)
		if promise.Shortfall == NoShortfall {
			return s.withArrivals(complete.tests, s.unverified(complete.verified), e), promise
		}
	}
	covering := s.Tests(earlier)
	tests := newTrie()
	tests.addAll(covering)
	limit := spareActions + maxGrowth*tests.length()
	s.addArrivals(tests, s.Adds(earlier), e)
	if tests.length() > limit {
		return covering, Promise{Shortfall: TooLarge, Unchecked: true}
	}
	promise.Partly = e.isCut
	return tests.tests(), promise
}

// withArrivals returns, in lexical order, some tests and those that cover and check some more transitions.
func (s *Projection) withArrivals(tests [][]system.Action, transitions []int32, e *effort) [][]system.Action {
	if len(transitions) == 0 {
		slices.SortFunc(tests, slices.Compare)
		return tests
	}
	all := newTrie()
	all.addAll(tests)
	all.addAll(s.covering(transitions, s.Marks()))
	s.addArrivals(all, transitions, e)
	return all.tests()
}

// An access is a shortest trace to a state.
type access struct {
	prefix prefix
	x      system.Kernel // None if the state is not reached
	// rank is the place of the state among those that are reached, nearest first.
	rank int
}

// accesses returns the access of each state, and by rank the kernel of each state that is reached.
func (s *Projection) accesses(tests *trie) (accesses []access, kernels []system.Kernel) {
	accesses = make([]access, len(s.Out))
	accesses[s.Initial].x = s.Start()
	length := func(state models.StateID) int { return s.tree.Length(system.Node(state)) }
	for _, n := range s.tree.Order {
		if n == graph.Root {
			continue
		}
		state := system.State(n)
		accesses[state].rank = len(kernels)
		kernels = append(kernels, s.kernelOf(state))
		from := accesses[state]
		for _, t := range s.Leaving(state) {
			switch {
			case t.Guard != bdd.All || accesses[t.To].x != system.None:
			case t.Action == system.Tau:
				accesses[t.To] = from
			case length(t.To) > length(state):
				accesses[t.To] = access{prefix: tests.extend(from.prefix, t.Action), x: s.Next(from.x, t.Action)}
			}
		}
	}
	return accesses, kernels
}

// addArrivals adds tests that take each transition, and then separate where it leads from the other states.
func (s *Projection) addArrivals(tests *trie, transitions []int32, e *effort) {
	separator := newSeparator(s, e, 1)
	accesses, kernels := s.accesses(tests)
	identifiers := map[system.Kernel][][]system.Action{}
	for _, i := range transitions {
		t := s.Transitions[i]
		if t.Action == system.Delta {
			continue
		}
		from := accesses[t.From]
		steps, x := s.settled(from.x, t.Action)
		traces, known := identifiers[x]
		if !known {
			traces = separator.identify(x, compared(kernels, accesses[t.To].rank))
			identifiers[x] = traces
		}
		if len(kernels) > maxCompared {
			e.isCut = true
			traces = separator.withAlso(traces, x, from.x)
		}
		arrived := tests.extend(from.prefix, steps...)
		if s.IsObservation(steps[len(steps)-1]) {
			tests.add(arrived)
		}
		for _, trace := range traces {
			if steps[len(steps)-1] == system.Delta {
				trace = afterSilence(trace)
			}
			tests.add(arrived, trace...)
		}
	}
}

// compared returns the kernels that a target of the given rank is separated from.
func compared(kernels []system.Kernel, rank int) []system.Kernel {
	if len(kernels) <= maxCompared {
		return kernels
	}
	first := min(max(rank-nearby/2, 0), len(kernels)-nearby)
	return kernels[first : first+nearby]
}

// maxAnswer is how many outputs in a row a test follows before it looks where it is.
const maxAnswer = 100

// settled returns an action with the outputs that are all that can follow it, and where they lead. If there
// are none after an input, it adds any delta that changes nothing.
func (s *Projection) settled(x system.Kernel, action system.Action) ([]system.Action, system.Kernel) {
	steps := []system.Action{action}
	x = s.Next(x, action)
	visited := map[system.Kernel]bool{}
	isAny := func(system.Action) bool { return true }
	for !visited[x] && len(steps) <= maxAnswer {
		visited[x] = true
		enabled := s.Enabled(x, isAny, system.Everyone)
		if len(enabled) != 1 || enabled[0] == system.Delta || s.IsInput(enabled[0]) {
			break
		}
		steps = append(steps, enabled[0])
		x = s.Next(x, enabled[0])
	}
	if len(steps) == 1 && s.IsInput(action) && len(s.Observations(x)) == 1 && s.Next(x, system.Delta) == x {
		steps = append(steps, system.Delta)
	}
	return steps, x
}
