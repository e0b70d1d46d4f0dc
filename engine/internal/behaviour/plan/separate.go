package plan

import (
	"maps"
	"slices"

	"spinal/engine/internal/behaviour/system"
)

// A trace of x separates it from y if it makes an observation where y allows one that x forbids: a program
// that is in y can then fail. Such traces are found by following the two side by side. A program may answer
// anything to an input that its state lacks, so only inputs that both have are sure to show a difference.
// Where those show none, any input of x is given, and y is taken to ignore those that it lacks.

// The work is counted in moves of one kernel.
const (
	// spareMoves is what the searches for one product may take beyond movesPerTarget for each target.
	// Together they keep the time in proportion to the size of the model.
	spareMoves     = 500_000
	movesPerTarget = 250
	// maxSearchMoves keeps one search from taking all.
	maxSearchMoves = 50_000
)

// An effort is the work that is left for one product.
type effort struct {
	// The two kinds of search have moves of their own, so that the first cannot starve the second.
	sharedMoves, ignoringMoves int
	// isCut says that some target may not have been separated from all that it could be.
	isCut bool
}

func newEffort() *effort { return &effort{sharedMoves: spareMoves, ignoringMoves: spareMoves} }

// A separator finds separating traces in one automaton.
type separator struct {
	*effort
	// shared gives only inputs that both kernels have, and ignoring also those that the other lacks.
	shared, ignoring *pairSearch
}

// A pairSearch finds separating traces of one kind.
type pairSearch struct {
	*Projection
	*effort
	// ignores says that the other kernel stays where it is at an input that it lacks.
	ignores bool
	// moves is this kind's part of the effort, and moveCost what one move takes from that.
	moves       *int
	moveCost    int
	inseparable map[pair]bool
}

func newSeparator(s *Projection, e *effort, moveCost int) *separator {
	newSearch := func(ignores bool, moves *int) *pairSearch {
		return &pairSearch{
			Projection:  s,
			effort:      e,
			ignores:     ignores,
			moves:       moves,
			moveCost:    moveCost,
			inseparable: map[pair]bool{},
		}
	}
	return &separator{effort: e, shared: newSearch(false, &e.sharedMoves), ignoring: newSearch(true, &e.ignoringMoves)}
}

// An alternative is a kernel that a program may be in by mistake, and where the trace so far has led it.
type alternative struct{ origin, at system.Kernel }

// identify returns traces of x that separate it from each of the others, where any can.
func (s *separator) identify(x system.Kernel, others []system.Kernel) [][]system.Action {
	return s.withAlso(nil, x, others...)
}

// withAlso returns traces of x, with those that are still needed to separate it from the others.
func (s *separator) withAlso(traces [][]system.Action, x system.Kernel, others ...system.Kernel) [][]system.Action {
	for _, kind := range []*pairSearch{s.shared, s.ignoring} {
		isSeparated := func(y system.Kernel) bool { return kind.anySeparates(traces, pair{x, y}) }
		var more [][]system.Action
		more, others = kind.separateAll(x, slices.DeleteFunc(slices.Clone(others), isSeparated))
		traces = slices.Concat(traces, more)
	}
	return traces
}

func (s *pairSearch) anySeparates(traces [][]system.Action, start pair) bool {
	for _, trace := range traces {
		p := start
		for _, action := range trace {
			if s.IsObservation(action) && s.differs(p) {
				return true
			}
			p = s.beside(p, action)
			if p.other == system.None {
				break
			}
		}
	}
	return false
}

// separateAll returns traces of x that separate it from the others, and those for which it finds none.
func (s *pairSearch) separateAll(
	x system.Kernel, others []system.Kernel,
) (traces [][]system.Action, unseparated []system.Kernel) {
	if len(others) == 0 {
		return nil, nil
	}
	s.Space.Poll()
	*s.moves = max(*s.moves, 0) + movesPerTarget
	// Those that differ at once go first, since one observation separates them all.
	var open, differing []system.Kernel
	for _, y := range others {
		if s.differs(pair{x, y}) {
			differing = append(differing, y)
		} else {
			open = append(open, y)
		}
	}
	open = append(differing, open...)
	for len(open) > 0 {
		start := s.search(pair{x, open[0]})
		if start == nil {
			unseparated = append(unseparated, open[0])
			open = open[1:]
			continue
		}
		var trace []system.Action
		trace, open = s.separateMany(x, start, open)
		traces = append(traces, trace)
	}
	return traces, unseparated
}

// afterSilence returns what is left to do of a trace where silence has just been observed.
func afterSilence(trace []system.Action) []system.Action {
	if trace[0] == system.Delta {
		return trace[1:]
	}
	return trace
}

// separateMany goes on from a trace that separates x from the first of the others, to separate it from one
// after another. It also returns those that are left for further traces, which are fewer than before.
func (s *pairSearch) separateMany(
	x system.Kernel, more []system.Action, others []system.Kernel,
) (trace []system.Action, left []system.Kernel) {
	open := make([]alternative, len(others))
	for i, y := range others {
		open[i] = alternative{origin: y, at: y}
	}
	for len(open) > 0 {
		if trace != nil {
			more = s.search(pair{x, open[0].at})
		}
		if more == nil {
			left = append(left, open[0].origin)
			open = open[1:]
		}
		for _, action := range more {
			still := open[:0]
			for _, a := range open {
				next := s.beside(pair{x, a.at}, action)
				switch {
				case s.IsObservation(action) && s.differs(pair{x, a.at}):
				case next.other == system.None:
					left = append(left, a.origin)
				default:
					still = append(still, alternative{origin: a.origin, at: next.other})
				}
			}
			open = still
			x = s.Next(x, action)
		}
		trace = append(trace, more...)
	}
	return trace, left
}

// beside returns where an action of the own kernel leads both.
func (s *pairSearch) beside(p pair, action system.Action) pair {
	next := pair{s.Next(p.own, action), s.Next(p.other, action)}
	if s.ignores && next.other == system.None && s.IsInput(action) {
		next.other = p.other
	}
	return next
}

// differs reports whether the own kernel has an observation, and forbids one of the other's.
func (s *pairSearch) differs(p pair) bool {
	own := s.Observations(p.own)
	isForbidden := func(observation system.Action) bool { return !slices.Contains(own, observation) }
	return len(own) > 0 && slices.ContainsFunc(s.Observations(p.other), isForbidden)
}

// A visit is a pair that a search has come to, by an action from an earlier visit.
type visit struct {
	pair
	action system.Action
	before *visit
}

// search returns a short trace that separates a pair, or nil. It gives an input where an output is due
// only if nothing else helps, since the two would race.
func (s *pairSearch) search(start pair) []system.Action {
	if start.own == start.other || s.inseparable[start] {
		return nil
	}
	var queue racingQueue[*visit]
	queue.push(&visit{pair: start}, false)
	seen := map[pair]bool{}
	floor := max(*s.moves-maxSearchMoves, 0)
	for !queue.isEmpty() {
		v := queue.pop()
		if v.own == v.other || seen[v.pair] || s.inseparable[v.pair] {
			continue
		}
		seen[v.pair] = true
		if s.differs(v.pair) {
			return s.traceTo(v)
		}
		if *s.moves <= floor {
			s.isCut = true
			return nil
		}
		for _, e := range s.outlook(v.own).exits {
			next := s.beside(v.pair, e.action)
			if next.other != system.None {
				*s.moves -= s.moveCost
				queue.push(&visit{pair: next, action: e.action, before: v}, s.races(v.own, e.action))
			}
		}
	}
	if len(seen) > 1 { // pairs without a common action are many, and quickly seen again
		maps.Copy(s.inseparable, seen)
	}
	return nil
}

// traceTo returns the way to a pair that differs, and an observation: if it can, one that the other lacks.
func (s *pairSearch) traceTo(v *visit) []system.Action {
	observations := s.Observations(v.own)
	isOwn := func(observation system.Action) bool { return s.Next(v.other, observation) == system.None }
	trace := []system.Action{observations[max(slices.IndexFunc(observations, isOwn), 0)]}
	for ; v.before != nil; v = v.before {
		trace = append(trace, v.action)
	}
	slices.Reverse(trace)
	return trace
}

// A racingQueue is first in, first out, but holds back what an input that races an output has led to.
type racingQueue[T any] struct{ first, racing []T }

func (q *racingQueue[T]) push(item T, races bool) {
	if races {
		q.racing = append(q.racing, item)
	} else {
		q.first = append(q.first, item)
	}
}

func (q *racingQueue[T]) isEmpty() bool { return len(q.first) == 0 && len(q.racing) == 0 }

func (q *racingQueue[T]) pop() T {
	items := &q.first
	if len(q.first) == 0 {
		items = &q.racing
	}
	item := (*items)[0]
	*items = (*items)[1:]
	return item
}
