package sets

import (
	"math/bits"

	"spinal/bdd"
)

type operation struct {
	operator operator
	a, b     bdd.Set
}

type result struct {
	operation
	set bdd.Set
}

// results is a hash table with open addressing. Unlike the memo of a BDD manager it pushes nothing out, since a single
// miss makes a helper wait for the rest of its batch.
type results struct {
	slots []result // a power of two of them; an empty one has no operator
	used  int
}

// The table grows from the first size to the last, and then starts afresh.
const (
	firstResults = 1 << 8
	mostResults  = 1 << 20
)

// find returns the slot that has an operation, or else the empty one where it belongs.
func (r *results) find(o operation) *result {
	const golden = 0x9E3779B97F4A7C15 // 2⁶⁴/φ, for Fibonacci hashing
	hash := (uint64(o.a)<<32 ^ uint64(o.b)<<3 ^ uint64(o.operator)) * golden
	last := len(r.slots) - 1
	for i := int(hash >> bits.LeadingZeros64(uint64(last))); ; i = (i + 1) & last {
		if slot := &r.slots[i]; slot.operation == o || slot.operator == 0 {
			return slot
		}
	}
}

func (r *results) add(found result) {
	*r.find(found.operation) = found
	r.used++
	if 2*r.used <= len(r.slots) {
		return
	}
	old := r.slots
	if len(old) == mostResults {
		clear(r.slots)
		r.used = 0
		return
	}
	r.slots = make([]result, 2*len(old))
	for _, each := range old {
		if each.operator != 0 {
			*r.find(each.operation) = each
		}
	}
}
