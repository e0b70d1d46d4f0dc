package buckets

import (
	"math/bits"
	"slices"

	"spinal/sat"
)

// A scope is the variables of a table. Bit i of an index into the table is the value of its variable i.
type scope []sat.Var

// maxScope is far more variables than any table can have.
const maxScope = 32

func (s scope) size() int { return 1 << len(s) }

// with returns the scope with those variables of another that it lacks, at its end.
func (s scope) with(other scope) scope {
	joined := slices.Clip(s)
	for _, v := range other {
		if !slices.Contains(s, v) {
			joined = append(joined, v)
		}
	}
	return joined
}

// lacks returns how many variables of another scope it does not have.
func (s scope) lacks(other scope) (lacking int) {
	for _, v := range other {
		if !slices.Contains(s, v) {
			lacking++
		}
	}
	return lacking
}

// indexOf returns the index for some values, which are by variable.
func (s scope) indexOf(values []bool) (index int) {
	for place, v := range s {
		if values[v] {
			index |= 1 << place
		}
	}
	return index
}

// A stride keeps the index into a table up to date while that into a larger one counts up. Adding 1 to an index that
// ends in k ones turns variable k on and those before it off, and entry k says what that adds to the other index.
type stride [maxScope]int

func (s scope) strideOf(part scope) (steps stride) {
	lower := 0
	for place, v := range s {
		own := 0
		if i := slices.Index(part, v); i >= 0 {
			own = 1 << i
		}
		steps[place] = own - lower
		lower += own
	}
	return steps
}

// carry returns the entry of a stride that follows an index.
func carry(index int) int { return bits.TrailingZeros(^uint(index)) % maxScope }

// A table is a function of some variables. It is never changed, so cases can share it.
type table struct {
	scope   scope
	entries []entry
}

var unit = &table{entries: []entry{one}}

// tableOf returns the table that is one where the number of true literals is allowed, and else zero.
func tableOf(literals []sat.Lit, allows func(trueLiterals int) bool) *table {
	t := &table{entries: make([]entry, 1<<len(literals))}
	negative := 0
	for place, l := range literals {
		t.scope = append(t.scope, l.Var())
		if !l.Positive() {
			negative |= 1 << place
		}
	}
	for i := range t.entries {
		if allows(bits.OnesCount(uint(i ^ negative))) {
			t.entries[i] = one
		}
	}
	return t
}

// given returns the half of the table in which the variable at a place has a value.
func (t *table) given(place int, value bool) *table {
	half := &table{scope: slices.Delete(slices.Clone(t.scope), place, place+1), entries: make([]entry, len(t.entries)/2)}
	run := 1 << place
	chosen := 0
	if value {
		chosen = run
	}
	for i := range half.entries {
		half.entries[i] = t.entries[i&^(run-1)<<1|chosen|i&(run-1)]
	}
	return half
}

func (t *table) dependsOn(place int) bool {
	bit := 1 << place
	for end := len(t.entries); end > 0; end -= 2 * bit {
		if !slices.Equal(t.entries[end-2*bit:end-bit], t.entries[end-bit:end]) {
			return true
		}
	}
	return false
}

// trimmed returns the table without the variables that it does not depend on.
func (t *table) trimmed() *table {
	for place := len(t.scope) - 1; place >= 0; place-- {
		if !t.dependsOn(place) {
			t = t.given(place, false)
		}
	}
	return t
}

// appendForced appends the literals without which the table is zero. It must not be zero everywhere.
func (t *table) appendForced(forced []sat.Lit) []sat.Lit {
	all := len(t.entries) - 1
	canBeTrue, canBeFalse := 0, 0
	for i := 0; i <= all && canBeTrue&canBeFalse != all; i++ {
		if t.entries[i] != zero {
			canBeTrue |= i
			canBeFalse |= all ^ i
		}
		if t.entries[all^i] != zero {
			canBeTrue |= all ^ i
			canBeFalse |= i
		}
	}
	for place, v := range t.scope {
		if (canBeTrue&canBeFalse)>>place&1 == 0 {
			forced = append(forced, v.Is(canBeTrue>>place&1 == 1))
		}
	}
	return forced
}
