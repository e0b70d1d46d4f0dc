package check

import (
	"iter"
	"slices"

	"spinal/engine/internal/behaviour/system"
)

// A traceTree is the queue of a search in one product, and has the trace to each of its entries. The search goes
// breadth first among the entries of each width, the least width first.
type traceTree[T any] struct {
	values  []T
	parents []int32
	actions []system.Action // by which each is reached from its parent
	waiting [widths][]int32
}

const noParent = -1

func (t *traceTree[T]) add(value T, parent int32, action system.Action, w width) {
	t.waiting[w] = append(t.waiting[w], int32(len(t.values)))
	t.values = append(t.values, value)
	t.parents = append(t.parents, parent)
	t.actions = append(t.actions, action)
}

// growing yields each entry once, also those that are added meanwhile.
func (t *traceTree[T]) growing() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for {
			w := slices.IndexFunc(t.waiting[:], func(entries []int32) bool { return len(entries) > 0 })
			if w < 0 {
				return
			}
			next := t.waiting[w][0]
			t.waiting[w] = t.waiting[w][1:]
			if !yield(next) {
				return
			}
		}
	}
}

// back yields an entry and then each before it on its trace.
func (t *traceTree[T]) back(from int32) iter.Seq[T] {
	return func(yield func(T) bool) {
		at := from
		for at != noParent && yield(t.values[at]) {
			at = t.parents[at]
		}
	}
}

func (t *traceTree[T]) trace(to int32) []system.Action {
	trace := []system.Action{}
	for at := to; t.parents[at] != noParent; at = t.parents[at] {
		trace = append(trace, t.actions[at])
	}
	slices.Reverse(trace)
	return trace
}
