package runner

import (
	"errors"
	"sync"

	"spinal/engine/internal/halt"
)

// A queue shares the tests of one product and shard out among jobs. A soak test has millions of walks, so each is
// made only when its turn comes.
type queue struct {
	coverage coverage
	options  Options
	planned  []test
	walker   *walker // nil if there are no walks
	share
	// size counts the tests of this product, in all shards.
	size int

	mutex sync.Mutex
	// taken counts those that have been given out, or left to another shard.
	taken int
}

func newQueue(c coverage, options Options, today *setup, s share) *queue {
	q := &queue{coverage: c, options: options, share: s, walker: walkerFor(c.spec, options)}
	for i, trace := range options.givenTests() {
		t := c.given(trace, options.Replay)
		t.number = q.earlierTests + i + 1
		if i < len(options.Kept) {
			kept := options.Kept[i]
			t.isKept = today.keeps(kept.Test, kept.Setup) && c.given(kept.Trace, false).lost == nil
			t.happened = kept.Trace
		}
		if t.lost != nil && options.Replay {
			halt.Check(errors.New(c.resultFor(t).Reason))
		}
		q.planned = append(q.planned, t)
		c.plan(t, q.isHere(i))
	}
	q.size = len(q.planned)
	if q.walker != nil {
		q.size += min(options.Walks, maxWalks)
	}
	return q
}

// maxWalks is more than any run gets through, and keeps the numbers of tests from overflowing.
const maxWalks = 1<<31 - 1<<24

// isHere reports whether the test with an index is to be run in this shard.
func (q *queue) isHere(index int) bool { return q.isIn(q.options, index) }

// isRunHere reports whether it needs the program here.
func (q *queue) isRunHere(index int) bool {
	return q.isHere(index) && (index >= len(q.planned) || q.planned[index].isRun())
}

// countHere returns how many tests this shard has to run, but counts no further than most.
func (q *queue) countHere(most int) (count int) {
	if q.owner != testByTest && !q.isHere(0) {
		return 0 // a soak test has too many walks to look at each
	}
	for i := 0; i < q.size && count < most; i++ {
		if q.isRunHere(i) {
			count++
		}
	}
	return count
}

// settled returns the tests of this shard that have their result without being run.
func (q *queue) settled() (tests []test) {
	for i, t := range q.planned {
		if q.isHere(i) && !t.isRun() {
			tests = append(tests, t)
		}
	}
	return tests
}

// next returns the next test to run in this shard, or false if there is none.
func (q *queue) next() (test, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for q.taken < q.size {
		index := q.taken
		q.taken++
		t := q.testAt(index)
		if q.isRunHere(index) {
			halt.Progress(q.coverage.ctx, "running tests", float64(index)/float64(q.size))
			return t, true
		}
	}
	return test{}, false
}

// testAt must be asked for each index in turn, so that a seed gives every shard the same walks.
func (q *queue) testAt(index int) test {
	if index < len(q.planned) {
		return q.planned[index]
	}
	t := q.walker.nextWalk()
	t.number = q.earlierTests + index + 1
	t.trace = q.coverage.spell(t.steps)
	q.coverage.plan(t, q.isHere(index))
	return t
}

// abandon gives out no more tests.
func (q *queue) abandon() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.taken = q.size
}
