package explore

import (
	"math/bits"

	"spinal/engine/internal/behaviour/bulk"
	"spinal/models"
)

// States are kept as SPIN and LTSmin keep theirs. Each is a vector of a few machine words, in which every component
// and variable has just the bits that it needs. The vectors lie end to end, and a hash table with open addressing
// holds their numbers. None of it has a pointer for the collector to follow.

// A vector is a packed state.
type vector []uint64

const wordBits = 64

// scratchVector returns a vector that has its lines of the processor's cache to itself. Small ones would share a line,
// and two cores that write to the same line keep taking it from each other.
func scratchVector(width int) vector {
	const lineWords = 8
	return make(vector, lineWords+width+lineWords)[lineWords:][:width:width]
}

// A field is where a vector has the place of a component, or the number of a variable's value.
type field struct {
	word  int32
	shift uint8
	mask  uint64 // of the bits once they have been shifted down
}

func (f field) of(v vector) uint64 { return v[f.word] >> (f.shift % wordBits) & f.mask }

func (f field) set(v vector, number uint64) {
	shift := f.shift % wordBits
	v[f.word] = v[f.word]&^(f.mask<<shift) | number<<shift
}

// A layout hands out the fields of a vector. None lies across two words.
type layout struct{ bits int }

// add returns a field for the numbers below size.
func (l *layout) add(size int) field {
	width := bits.Len(uint(size - 1))
	if width == 0 {
		return field{}
	}
	if free := wordBits - l.bits%wordBits; width > free {
		l.bits += free
	}
	f := field{word: int32(l.bits / wordBits), shift: uint8(l.bits % wordBits), mask: 1<<width - 1}
	l.bits += width
	return f
}

func (l *layout) words() int { return max(1, (l.bits+wordBits-1)/wordBits) }

// A tag is the hash of a vector, or the vector itself if that is short enough.
type tag uint32

const (
	tagBits = 32
	golden  = 0x9E3779B97F4A7C15 // 2⁶⁴/φ, for Fibonacci hashing
)

// A stateTable numbers vectors from 0, in the order in which it meets them.
type stateTable struct {
	width int // in words
	// tagsAreVectors says that two vectors with the same tag are the same.
	tagsAreVectors bool
	vectors        []uint64
	size           int
	// A slot is empty, or has a tag in its upper half and one more than the state in its lower. There are
	// 2^(64-shift) of them.
	slots []uint64
	shift uint8
	// touched is written only so that the reads of prefetch are not left out.
	touched uint64
}

func newStateTable(l *layout) stateTable {
	const firstSlotBits = 4
	return stateTable{
		width:          l.words(),
		tagsAreVectors: l.bits <= tagBits,
		slots:          make([]uint64, 1<<firstSlotBits),
		shift:          wordBits - firstSlotBits,
	}
}

// vector returns that of a state. It must not be changed.
func (t *stateTable) vector(state models.StateID) vector {
	start := int(state) * t.width
	return t.vectors[start : start+t.width]
}

func (t *stateTable) tag(v vector) tag {
	if t.tagsAreVectors {
		return tag(v[0])
	}
	var hash uint64
	for _, word := range v {
		high, low := bits.Mul64(hash^word, golden)
		hash = high ^ low + golden
	}
	return tag(hash ^ hash>>tagBits)
}

// home returns the slot at which the search for a tag starts.
func (t *stateTable) home(key tag) int {
	mixed := uint64(key) * golden
	return int((mixed ^ mixed>>tagBits) * golden >> (t.shift % wordBits))
}

// prefetch brings the slot of a tag into the processor's cache. Done for several tags in a row, it waits for the
// memory once and not once for each.
func (t *stateTable) prefetch(key tag) { t.touched += t.slots[t.home(key)] }

// number returns the state of a vector, which has the given tag.
func (t *stateTable) number(v vector, key tag) models.StateID {
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		slot := t.slots[i]
		if slot == 0 {
			return t.add(v, key, i)
		}
		state := models.StateID(uint32(slot) - 1)
		if tag(slot>>tagBits) == key && (t.tagsAreVectors || equal(t.vector(state), v)) {
			return state
		}
	}
}

func equal(a, b vector) bool {
	for i, word := range a {
		if word != b[i] {
			return false
		}
	}
	return true
}

func (t *stateTable) add(v vector, key tag, slot int) models.StateID {
	if len(t.vectors) == cap(t.vectors) {
		t.vectors = append(bulk.Make[uint64](0, 2*len(t.vectors)+t.width), t.vectors...)
	}
	t.vectors = append(t.vectors, v...)
	t.size++
	t.slots[slot] = uint64(key)<<tagBits | uint64(t.size)
	if 3*t.size > 2*len(t.slots) { // searches get long in a table that is more than two thirds full
		t.grow()
	}
	return models.StateID(t.size - 1)
}

func (t *stateTable) grow() {
	old := t.slots
	t.slots = bulk.Make[uint64](2*len(old), 2*len(old))
	t.shift--
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := t.home(tag(slot >> tagBits))
		for t.slots[i] != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = slot
	}
}
