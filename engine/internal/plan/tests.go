package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/system"
)

// Tests returns traces of the product that cover what it adds to the earlier products, and that
// observe where it withdraws an output. Each goes the shortest way, which is cycle-free.
func (s *Subject) Tests(earlier []*Subject) [][]system.Action {
	// A long test covers much on its way, so those come first. After an input, a test observes.
	length := func(i int32) int {
		t := s.Transitions[i]
		if s.IsInput(t.Action) {
			return s.tree.Length(system.Node(t.From)) + 1
		}
		return s.tree.Length(system.Node(t.From))
	}
	targets := s.Adds(earlier)
	slices.SortStableFunc(targets, func(i, j int32) int { return length(j) - length(i) })

	var tests [][]system.Action
	covered := make([]bool, len(s.Transitions))
	for _, i := range targets {
		if covered[i] {
			continue
		}
		s.Space.Poll()
		t := s.Transitions[i]
		test := append(s.tree.Path(system.Node(t.From)).Labels(), t.Action)
		if s.IsInput(t.Action) {
			test = s.observed(test, covered)
		}
		s.Cover(test, covered)
		tests = append(tests, test)
	}
	slices.SortFunc(tests, slices.Compare)
	for _, way := range s.withdrawals(earlier) {
		if !s.observesAfter(tests, way) {
			if test := s.observed(way, covered); len(test) > len(way) {
				at, _ := slices.BinarySearchFunc(tests, test, slices.Compare)
				tests = slices.Insert(tests, at, test)
			}
		}
	}
	return tests
}

// observed returns the trace with an observation added if one can follow, by choice an uncovered one.
func (s *Subject) observed(trace []system.Action, covered []bool) []system.Action {
	x := s.Follow(trace, system.Everyone)
	observations := s.Observations(x)
	if len(observations) == 0 {
		return trace
	}
	for _, action := range observations {
		if slices.ContainsFunc(s.taking(x, action), func(i int32) bool { return !covered[i] }) {
			return append(trace, action)
		}
	}
	return append(trace, observations[0])
}

// observesAfter reports whether one of the sorted tests makes an observation straight after the trace.
func (s *Subject) observesAfter(tests [][]system.Action, trace []system.Action) bool {
	at, _ := slices.BinarySearchFunc(tests, trace, slices.Compare)
	for _, test := range tests[at:] {
		if len(test) < len(trace) || !slices.Equal(test[:len(trace)], trace) {
			break
		}
		if len(test) > len(trace) && s.IsObservation(test[len(trace)]) {
			return true
		}
	}
	return false
}

// A silencing is an observation that the product does not allow at a kernel.
type silencing struct {
	x           system.Kernel
	observation system.Action
}

// withdrawals returns spines of the shortest traces after which an earlier product allows an observation and this
// one does not, unless another earlier product has shown its absence there.
func (s *Subject) withdrawals(earlier []*Subject) [][]system.Action {
	var all []silencing
	ways := map[silencing][]system.Action{}
	met := make([]map[system.Kernel]bool, len(earlier))
	withdrawn := make([]map[silencing]bool, len(earlier))
	for k, other := range earlier {
		met[k], withdrawn[k] = map[system.Kernel]bool{}, map[silencing]bool{}
		old := s.alongside(other)
		tree := old.Tree(graph.Root, system.Everyone)
		for _, n := range tree.Order[1:] {
			x, y := old.Nodes[n][0], old.Nodes[n][1]
			met[k][x] = true
			for _, observation := range other.Observations(y) {
				w := silencing{x, observation}
				if s.Next(x, observation) != system.None {
					continue
				}
				if withdrawn[k][w] = true; ways[w] == nil {
					all, ways[w] = append(all, w), s.Spine(tree.Path(n).Labels(), system.Everyone)
				}
			}
		}
	}
	var traces [][]system.Action
	for _, w := range all {
		shown := false
		for k := range earlier {
			shown = shown || met[k][w.x] && !withdrawn[k][w]
		}
		if !shown {
			traces = append(traces, ways[w])
		}
	}
	return traces
}

// alongside returns the graph of the traces that two products share.
func (s *Subject) alongside(other *Subject) *graph.Explored[[2]system.Kernel] {
	type pair = [2]system.Kernel
	return graph.Explore(s.Space,
		func(emit graph.Emit[pair]) { emit(system.Tau, pair{s.Start, other.Start}, bdd.All) },
		func(p pair, emit graph.Emit[pair]) {
			for move := range s.Moves(p[0]) {
				if y := other.Next(p[1], move.Action); y != system.None {
					emit(move.Action, pair{s.Next(p[0], move.Action), y}, bdd.All)
				}
			}
		})
}
