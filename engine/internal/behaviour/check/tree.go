package check

import (
	"iter"
	"slices"

	"spinal/engine/internal/behaviour/system"
)

// A traceTree is the queue of a breadth-first search in one product. It has the trace to each of its entries.
type traceTree[T any] struct {
	values  []T
	parents []int32
	actions []system.Action // by which each is reached from its parent
}

const noParent = -1

func (t *traceTree[T]) add(value T, parent int32, action system.Action) {
	t.values = append(t.values, value)
	t.parents = append(t.parents, parent)
	t.actions = append(t.actions, action)
}

// growing yields the entries in order, also those that are added meanwhile.
func (t *traceTree[T]) growing() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for at := int32(0); int(at) < len(t.values) && yield(at); at++ {
		}
	}
}

// back yields an entry and then each before it on its trace.
func (t *traceTree[T]) back(from int32) iter.Seq[T] {
	return func(yield func(T) bool) {
		for at := from; at != noParent && yield(t.values[at]); at = t.parents[at] {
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
