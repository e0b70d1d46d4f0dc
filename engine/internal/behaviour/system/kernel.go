package system

import (
	"encoding/binary"
	"slices"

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
	single  []Kernel
	key     []byte // scratch
	several map[string]Kernel
}

func newKernels() kernels {
	return kernels{starts: []int32{0, 0}, several: map[string]Kernel{"": None}}
}

// kernel returns the number of an ascending list of states.
func (ks *kernels) kernel(states ...models.StateID) Kernel {
	if len(states) == 1 {
		ks.single = extended(ks.single, int(states[0]))
		if ks.single[states[0]] == None {
			ks.single[states[0]] = ks.add(states)
		}
		return ks.single[states[0]]
	}
	ks.key = ks.key[:0]
	for _, s := range states {
		ks.key = binary.LittleEndian.AppendUint32(ks.key, uint32(s))
	}
	k, known := ks.several[string(ks.key)]
	if !known {
		k = ks.add(states)
		ks.several[string(ks.key)] = k
	}
	return k
}

func (ks *kernels) add(states []models.StateID) Kernel {
	k := Kernel(2 * (len(ks.starts) - 1))
	ks.members = append(ks.members, states...)
	ks.starts = append(ks.starts, int32(len(ks.members)))
	return k
}

// statesOf returns the states of a kernel in ascending order, without their closure.
func (ks *kernels) statesOf(k Kernel) []models.StateID {
	return slices.Clip(ks.members[ks.starts[k.Place()]:ks.starts[k.Place()+1]])
}

// Within reports whether every state of k is one of other, so that it has no trace that other lacks.
func (ks *kernels) Within(k, other Kernel) bool {
	return k == other || !slices.ContainsFunc(ks.statesOf(k), func(s models.StateID) bool {
		_, found := slices.BinarySearch(ks.statesOf(other), s)
		return !found
	})
}
