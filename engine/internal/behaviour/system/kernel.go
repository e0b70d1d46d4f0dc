package system

import (
	"slices"

	"spinal/engine/internal/behaviour/bulk"
	"spinal/models"
)

// The states after a trace are closed under tau, and guarded taus would make that set differ from
// product to product in exponentially many ways. So the set is named by its kernel: the fewest states
// whose closure it is. For any one product, two sets are equal exactly if their kernels are, and the
// closure is only ever held as a guard for each state.

// A Kernel stands for the states of a system after some trace.
type Kernel int32

// None stands for no state: the trace is not one of the system.
const None Kernel = 0

// A kernel's number is even. The odd number after it stands for the same states just after a delta:
// the products that are there have no tau in them, so their closure need not be looked at.
const quiet Kernel = 1

// Plain returns the number that stands for the same states as k, however they were come to.
// Where every guard is All or Empty, that is k.
func (k Kernel) Plain() Kernel { return k &^ quiet }

// Place counts the plain kernels from 0, which is the place of None.
func (k Kernel) Place() int { return int(k / 2) }

// kernels numbers sets of states. Most have just one, and there can be millions of those.
type kernels struct {
	// The states of the kernel in place i are members[starts[i]:starts[i+1]].
	members []models.StateID
	starts  []int32
	// single has, by state, the kernel of that state alone, or None until it has a number.
	single []Kernel
	// several is a hash table of the others, with open addressing. It has a power of two of slots, of which some are used.
	several []slot
	used    int
}

// A slot is empty if its kernel is None.
type slot struct {
	hash   uint32
	kernel Kernel
}

func newKernels() kernels {
	const firstSlots = 8
	return kernels{starts: []int32{0, 0}, several: make([]slot, firstSlots)}
}

// kernel returns the number of an ascending list of states, which is not empty.
func (ks *kernels) kernel(states ...models.StateID) Kernel {
	if len(states) == 1 {
		ks.single = bulk.Extended(ks.single, int(states[0]))
		if ks.single[states[0]] == None {
			ks.single[states[0]] = ks.add(states)
		}
		return ks.single[states[0]]
	}
	hash := hashOf(states)
	last := uint32(len(ks.several) - 1)
	i := hash & last
	for ; ks.several[i].kernel != None; i = (i + 1) & last {
		if s := ks.several[i]; s.hash == hash && slices.Equal(ks.statesOf(s.kernel), states) {
			return s.kernel
		}
	}
	k := ks.add(states)
	ks.several[i] = slot{hash, k}
	ks.used++
	if 2*ks.used > len(ks.several) {
		ks.grow()
	}
	return k
}

func hashOf(states []models.StateID) uint32 {
	const golden = 0x9E3779B97F4A7C15 // 2⁶⁴/φ, for Fibonacci hashing
	var hash uint64
	for _, s := range states {
		hash = (hash ^ hash>>32 + uint64(s)) * golden
	}
	return uint32(hash >> 32)
}

func (ks *kernels) grow() {
	old := ks.several
	ks.several = bulk.Make[slot](2*len(old), 2*len(old))
	last := uint32(len(ks.several) - 1)
	for _, s := range old {
		if s.kernel == None {
			continue
		}
		i := s.hash & last
		for ks.several[i].kernel != None {
			i = (i + 1) & last
		}
		ks.several[i] = s
	}
}

func (ks *kernels) add(states []models.StateID) Kernel {
	place := len(ks.starts) - 1
	start := len(ks.members)
	ks.members = bulk.Extended(ks.members, start+len(states)-1)
	copy(ks.members[start:], states)
	ks.starts = bulk.Extended(ks.starts, place+1)
	ks.starts[place+1] = int32(len(ks.members))
	return Kernel(2 * place)
}

// statesOf returns the states of a kernel in ascending order, without their closure.
func (ks *kernels) statesOf(k Kernel) []models.StateID {
	return slices.Clip(ks.members[ks.starts[k.Place()]:ks.starts[k.Place()+1]])
}

// Generators returns the fewest states whose closure a kernel stands for. The list must not be changed.
func (ks *kernels) Generators(k Kernel) []models.StateID { return ks.statesOf(k) }

// Within reports whether every state of k is one of other, so that it has no trace that other lacks.
func (ks *kernels) Within(k, other Kernel) bool {
	return k == other || !slices.ContainsFunc(ks.statesOf(k), func(s models.StateID) bool {
		_, found := slices.BinarySearch(ks.statesOf(other), s)
		return !found
	})
}
