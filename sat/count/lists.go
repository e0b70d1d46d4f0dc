package count

import "spinal/sat"

// lists holds one list for each key from 0, all in one slice. It is filled in two passes: expect
// for each item, then allocate, then add for each item.
type lists[T any] struct {
	start []int32
	items []T
}

func newLists[T any](keys int) lists[T] { return lists[T]{start: make([]int32, keys+2)} }

func (l *lists[T]) keys() int { return len(l.start) - 2 }

func (l *lists[T]) expect(key int32) { l.start[key+2]++ }

func (l *lists[T]) allocate() {
	for key := range l.keys() {
		l.start[key+2] += l.start[key+1]
	}
	l.items = make([]T, l.start[l.keys()+1])
}

func (l *lists[T]) add(key int32, item T) {
	l.items[l.start[key+1]] = item
	l.start[key+1]++
}

func (l *lists[T]) of(key int32) []T { return l.items[l.start[key]:l.start[key+1]] }

// occurrences returns, for each literal, the indices of the constraints that have it.
func occurrences(vars int, constraints *sat.CNF) lists[int32] {
	occurs := newLists[int32](2 * vars)
	for _, l := range constraints.Literals() {
		occurs.expect(int32(l))
	}
	occurs.allocate()
	for i := range constraints.Len() {
		for _, l := range constraints.Clause(i) {
			occurs.add(int32(l), int32(i))
		}
	}
	return occurs
}
