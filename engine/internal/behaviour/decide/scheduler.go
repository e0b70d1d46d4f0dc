package decide

import (
	"cmp"
	"math"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/halt"
)

// No one way to decide a check is best, and which is cannot be told beforehand. So several take turns, and each result
// narrows what the others have left to do. None waits for another to finish, and none loses its work at the end of a
// turn. This is stride scheduling (Waldspurger, 1995): each strategy has a clock that its steps put forward, by more if
// it is less promising, and the one that is furthest behind goes next.

// A strategy is a way to move the bounds of some inquiries.
type strategy interface {
	// next returns the task to go on with, or nil if there is none now. It starts and drops tasks as it sees fit.
	next() *task
	// stride says how fast its clock goes. One with twice the stride gets half the steps.
	stride() int
}

// A task is one search of a strategy.
type task struct {
	*halt.Search
	// shares is nil, or the setting that it has in common with other tasks.
	shares *setting
}

// A scheduler gives strategies their turns.
type scheduler struct {
	pace    *halt.Pace
	tuning  Tuning
	entries []*entry
	tasks   map[*task]bool // those that are under way
}

type entry struct {
	strategy
	clock, steps int
}

// add adds a strategy that waits until the others have made some steps.
func (s *scheduler) add(st strategy, handicap int) {
	s.entries = append(s.entries, &entry{strategy: st, clock: handicap})
}

// start returns a task that has yet to get its first turn.
func (s *scheduler) start(shares *setting, work func()) *task {
	t := &task{Search: s.pace.Start(work), shares: shares}
	if s.tasks == nil {
		s.tasks = map[*task]bool{}
	}
	s.tasks[t] = true
	if shares != nil {
		shares.users++
	}
	return t
}

// drop ends a task, which may be nil or over.
func (s *scheduler) drop(t *task) {
	if !s.tasks[t] {
		return
	}
	delete(s.tasks, t)
	t.Stop()
	if t.shares != nil {
		t.shares.users--
		t.shares.isSpoilt = t.shares.isSpoilt || t.shares.holder == t
	}
}

func (s *scheduler) stopAll() {
	for t := range s.tasks {
		s.drop(t)
	}
}

// Turns get longer as a strategy goes on, so that switching costs ever less: up to this share of its steps so far,
// and this many times the first turn.
const (
	turnShare   = 8
	longestTurn = 16
)

// turn advances the strategy that is furthest behind and has something to do. It reports false if none has.
func (s *scheduler) turn() bool {
	order := slices.Clone(s.entries)
	slices.SortStableFunc(order, func(a, b *entry) int { return cmp.Compare(a.clock, b.clock) })
	for i, e := range order {
		before := s.pace.Steps
		t := e.next()
		if t == nil {
			continue
		}
		for _, idle := range order[:i] {
			idle.clock = e.clock // it has saved up nothing
		}
		s.advance(t, min(max(s.tuning.Turn, e.steps/turnShare), longestTurn*s.tuning.Turn))
		s.charge(e, s.pace.Steps-before)
		return true
	}
	return false
}

// freeTurns is how many turns of each strategy count at the least stride, so that a cheap search is soon over.
const freeTurns = 2

func (s *scheduler) charge(e *entry, steps int) {
	free := min(steps, max(0, freeTurns*s.tuning.Turn-e.steps))
	e.steps += steps
	e.clock += 1 + free + (steps-free)*e.stride()
}

// advance gives a task a turn. If another was paused inside an automaton that they share, the turn goes to that one.
func (s *scheduler) advance(t *task, steps int) {
	shared := t.shares
	if shared != nil && shared.holder != nil {
		t = shared.holder
	}
	t.Advance(steps, s.tuning.Overrun)
	if shared != nil {
		shared.holder = nil
		if t.IsInside {
			shared.holder = t
		}
	}
}

// These are the factors of a stride.
const (
	// unlikely is for every other search while all may be well, and exploring the pairs of S and M can show that.
	unlikely = 64
	// hopeless is the most for exploring those pairs in a large network: see [checker.strideOfPairs].
	hopeless = 16
	// lessUrgent is for a search that can only make a set exact, while some verdict is still to be found.
	lessUrgent = 4
)

// slack is how many bits too large the size of a network is often taken to be.
const slack = 6

// strideOfPairs returns that of exploring the pairs in networks of some size. Past [Tuning.Large] it grows, and reaches
// hopeless at four times the slack.
func (c *checker) strideOfPairs(size reduce.Size) int {
	return int(min(math.Exp2(float64(max(0, size-c.Large))/slack), hopeless))
}

// mayAllBeWell reports whether S and M are not known to differ, and are small enough to be explored.
func (c *checker) mayAllBeWell() bool {
	hasWitness := func(q *inquiry) bool { return q.witness != nil }
	isPromising := func(s *setting) bool {
		return s.isExploringPairs && s.size <= c.Large+slack && !c.isSlowFor(s.size)
	}
	return !slices.ContainsFunc(c.all(), hasWitness) &&
		!slices.ContainsFunc(c.wholes, func(s *setting) bool { return s.HasMetDifference() }) &&
		slices.ContainsFunc(c.wholes, isPromising)
}

// stepsOfState is far more than a flat state usually costs.
const stepsOfState = 1_000

// isSlowFor reports whether a check has taken longer than networks of some size should. Their traces then lead to very
// many sets of states, of which the size says nothing.
func (c *checker) isSlowFor(size reduce.Size) bool {
	return size > 0 && float64(c.pace.Steps) > stepsOfState*math.Exp2(float64(max(size, c.Small)))
}

// strideBeside returns that of a search other than of all the pairs, for the sake of some inquiries.
func (c *checker) strideBeside(inquiries ...*inquiry) int {
	if c.mayAllBeWell() {
		return unlikely * c.urgency(inquiries...)
	}
	return c.urgency(inquiries...)
}

func (c *checker) urgency(inquiries ...*inquiry) int {
	stride := lessUrgent * lessUrgent // for the missing inputs, which nobody has asked for
	for _, q := range inquiries {
		switch {
		case q == c.inputs || q.open == bdd.Empty:
		case lacksVerdict(q):
			return 1
		default:
			stride = lessUrgent
		}
	}
	return stride
}
