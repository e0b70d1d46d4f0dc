package runner

import (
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
	// earlier counts the tests of the products before, and size those of this one, in all shards.
	earlier, size int

	mutex sync.Mutex
	// taken counts those that have been given out, or left to another shard.
	taken int
}

func newQueue(c coverage, options Options, earlierTests int) *queue {
	q := &queue{coverage: c, options: options, earlier: earlierTests, walker: walkerFor(c.spec, options)}
	for i, trace := range options.Tests {
		t := test{steps: c.given(trace, options.Replay)}
		t.trace = c.spell(t.steps)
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
func (q *queue) isHere(index int) bool {
	return q.options.Shards <= 1 || (q.earlier+index)%q.options.Shards == q.options.Shard
}

// countHere returns how many tests this shard has, but counts no further than most.
func (q *queue) countHere(most int) (count int) {
	for i := 0; i < q.size && count < most; i++ {
		if q.isHere(i) {
			count++
		}
	}
	return count
}

// next returns the next test of this shard, or false if there is none.
func (q *queue) next() (test, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for q.taken < q.size {
		index := q.taken
		q.taken++
		t := q.testAt(index)
		t.number = q.earlier + index + 1
		if q.isHere(index) {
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
