package check

import (
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A breadth-first search drowns in the combinations of things that have nothing to do with a fault. A fault mostly needs
// only two facts to hold at once, such as that a flag is set and that a lamp is lit, and each is reached by steps that
// need no more. So a state goes first if it is the first to have some fact, and next if it is the first to have some two.
// There are at most as many of those as the square of the facts, however many states there are. All the others come
// last, so nothing is left out. This is best-first width search (Lipovetzky and Geffner, AAAI 2017).
//
// What M remembers and S does not is most likely to matter. So the facts count afresh for each value of that.

// Facts says what the states of M are made of. A fact is that one entry of their vectors has some value.
type Facts struct {
	// AppendVector appends the vector of a state.
	AppendVector func(vector []int32, state models.StateID) []int32
	// Sizes has how many values each entry can have.
	Sizes []int
	// Memory lists the entries that S lacks.
	Memory []int
}

// A width is the fewest facts that a state is the first to have together, less one.
type width uint8

const (
	newFact width = iota
	newPair
	nothingNew
	widths
)

const (
	// mostValues is how many values of one entry are told apart.
	mostValues = 32
	// mostPairedFacts bounds the table of pairs to 2 MiB. With more facts, only single ones are looked at.
	mostPairedFacts = 1 << 12
	// mostMemories is how many values of the memory are told apart.
	mostMemories = 13
)

// A factTable remembers the facts, and the pairs of them, that states have had.
type factTable struct {
	setting *Setting
	// The facts about entry i of a vector are numbered from first[i] on. There are facts in all.
	first []int32
	facts int
	// seen is by memory. Each has a bit for each fact, and unless they are too many, then for each two. It is nil until
	// a state has that memory.
	seen [mostMemories][]uint64

	vector, before []int32 // scratch
}

// newFactTable returns nil if M has no facts.
func (s *Setting) newFactTable() *factTable {
	if s.Facts == nil {
		return nil
	}
	t := &factTable{setting: s}
	for _, size := range s.Facts.Sizes {
		t.first = append(t.first, int32(t.facts))
		t.facts += min(size, mostValues)
	}
	return t
}

// note records the facts of a kernel of M, and returns its width. Its parent has been noted, or is None.
func (t *factTable) note(k, parent system.Kernel) width {
	if t == nil {
		return nothingNew
	}
	impl := t.setting.Impl
	parentMemory := -1
	if parent != system.None {
		t.before = t.factsOf(t.before[:0], impl.Generators(parent)[0])
		parentMemory = t.memoryOf(t.before)
	}
	least := nothingNew
	for _, state := range impl.Generators(k) {
		t.vector = t.factsOf(t.vector[:0], state)
		memory := t.memoryOf(t.vector)
		for i, fact := range t.vector {
			if memory != parentMemory || t.before[i] != fact { // two facts of the parent are no new pair
				least = min(least, t.noteFact(t.seenWith(memory), fact))
			}
		}
	}
	t.setting.space.Pace.Steps += 1 + len(t.first)/factsInStep
	return least
}

// factsInStep is about how many facts can be looked at in the time of one step.
const factsInStep = 8

func (t *factTable) factsOf(facts []int32, state models.StateID) []int32 {
	facts = t.setting.Facts.AppendVector(facts, state)
	for i, value := range facts {
		facts[i] = t.first[i] + value%mostValues
	}
	return facts
}

func (t *factTable) memoryOf(facts []int32) int {
	memory := 0
	for _, entry := range t.setting.Facts.Memory {
		memory = (memory*mostValues + int(facts[entry])) % mostMemories
	}
	return memory
}

const wordBits = 64

func (t *factTable) hasPairs() bool { return t.facts <= mostPairedFacts }

func (t *factTable) seenWith(memory int) []uint64 {
	if t.seen[memory] == nil {
		bits := t.facts
		if t.hasPairs() {
			bits += t.facts * t.facts
		}
		t.seen[memory] = make([]uint64, bits/wordBits+1)
		t.setting.space.Pace.Steps += len(t.seen[memory]) / wordBits
	}
	return t.seen[memory]
}

// noteFact records a fact, by itself and with each other of the present vector.
func (t *factTable) noteFact(seen []uint64, fact int32) width {
	isNew := func(bit int) bool {
		before := seen[bit/wordBits]
		seen[bit/wordBits] |= 1 << (bit % wordBits)
		return seen[bit/wordBits] != before
	}
	found := nothingNew
	if t.hasPairs() {
		for _, other := range t.vector {
			if isNew((1+int(min(fact, other)))*t.facts + int(max(fact, other))) {
				found = newPair
			}
		}
	}
	if isNew(int(fact)) {
		return newFact
	}
	return found
}
