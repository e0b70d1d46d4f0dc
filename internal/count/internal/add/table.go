package add

// A table maps keys of 64 bits to refs, by open addressing. Unlike a map, it can be emptied in a time
// that does not depend on how large it once was, which matters to thousands of tiny operations.
type table struct {
	slots []slot // a power of two of them, at most half of which are used
	spare []slot // what the next size can use
	used  int
}

type slot struct {
	key    uint64
	ref    ref
	filled bool
}

const (
	slotBytes = 16
	// leastSlots is enough for an operation on two short clauses.
	leastSlots = 16
)

func pair(a, b ref) uint64 { return uint64(uint32(a))<<32 | uint64(uint32(b)) }

// reset empties t, and gives it a capacity of entries.
func (t *table) reset(entries int) {
	size := leastSlots
	for size < 2*entries {
		size *= 2
	}
	t.slots = cleared(t.slots, size)
	t.used = 0
}

func cleared(slots []slot, size int) []slot {
	if cap(slots) < size {
		return make([]slot, size)
	}
	clear(slots[:size])
	return slots[:size]
}

// start returns where the search for a key begins (Fibonacci hashing).
func (t *table) start(key uint64) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	return t.wrapped(int((key ^ key>>32) * goldenRatio >> 33))
}

func (t *table) wrapped(index int) int { return index & (len(t.slots) - 1) }

// find returns a ref that has the key and is accepted. Several may have the same key.
func (t *table) find(key uint64, accept func(ref) bool) (ref, bool) {
	for i := t.start(key); t.slots[i].filled; i = t.wrapped(i + 1) {
		if s := t.slots[i]; s.key == key && accept(s.ref) {
			return s.ref, true
		}
	}
	return zero, false
}

// get is find for a key that at most one ref has.
func (t *table) get(key uint64) (ref, bool) {
	for i := t.start(key); t.slots[i].filled; i = t.wrapped(i + 1) {
		if t.slots[i].key == key {
			return t.slots[i].ref, true
		}
	}
	return zero, false
}

func (t *table) put(key uint64, r ref) {
	if 2*t.used >= len(t.slots) {
		t.grow()
	}
	t.insert(slot{key: key, ref: r, filled: true})
	t.used++
}

func (t *table) grow() {
	full := t.slots
	t.slots = cleared(t.spare, 2*len(full))
	t.spare = full
	for _, s := range full {
		if s.filled {
			t.insert(s)
		}
	}
}

func (t *table) insert(s slot) {
	i := t.start(s.key)
	for t.slots[i].filled {
		i = t.wrapped(i + 1)
	}
	t.slots[i] = s
}
