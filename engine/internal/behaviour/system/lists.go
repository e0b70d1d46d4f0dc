package system

import "spinal/engine/internal/behaviour/bulk"

// lists keeps a list for each of millions of numbers. The lists lie end to end in a few large chunks, so they take no
// more room than their items, and the collector has no pointer to follow for each.
type lists[T any] struct {
	spans  []span // by number
	chunks [][]T
}

// A span says where a list is. Its chunk is counted from 1, and is 0 for a list that has not been set.
type span struct {
	chunk, start uint16
	length       uint32
}

// Each chunk is twice as large as the one before it, from the first size to the last. A longer list gets its own.
const (
	firstChunk = 1 << 4
	lastChunk  = 1<<16 - 1
)

// get returns the list with a number, and reports whether that has been set. It stays where it is for good.
func (l *lists[T]) get(number int) ([]T, bool) {
	if number >= len(l.spans) || l.spans[number].chunk == 0 {
		return nil, false
	}
	s := l.spans[number]
	end := uint32(s.start) + s.length
	return l.chunks[s.chunk-1][s.start:end:end], true
}

// set keeps a copy of the items as the list with a number, and returns that.
func (l *lists[T]) set(number int, items []T) []T {
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last])+len(items) > min(cap(l.chunks[last]), lastChunk) {
		size := firstChunk
		if last >= 0 {
			size = min(2*cap(l.chunks[last]), lastChunk)
		}
		l.chunks = append(l.chunks, bulk.Make[T](0, max(size, len(items))))
		last++
	}
	l.spans = bulk.Extended(l.spans, number)
	l.spans[number] = span{chunk: uint16(last + 1), start: uint16(len(l.chunks[last])), length: uint32(len(items))}
	l.chunks[last] = append(l.chunks[last], items...)
	kept, _ := l.get(number)
	return kept
}
