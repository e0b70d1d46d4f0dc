package bounds

import (
	"math/bits"
	"slices"

	"spinal/sat"
)

// A table has a number for each assignment to some variables. Bit i of an index is the value of variable i.
type table struct {
	vars    []sat.Var
	entries []logCount
}

func newTable(vars []sat.Var) table { return table{vars, make([]logCount, 1<<len(vars))} }

// clauseTable returns the table that is 1 where a clause holds, and else 0. The clause has no variable twice.
func clauseTable(clause []sat.Lit) table {
	t := newTable(make([]sat.Var, len(clause)))
	falsifying := 0
	for i, l := range clause {
		t.vars[i] = l.Var()
		if !l.Positive() {
			falsifying |= 1 << i
		}
	}
	t.entries[falsifying] = logOfZero
	return t
}

// A projection maps the indices of a table to those of one with some of its variables. It looks up the lower and the
// upper half of the bits.
type projection struct {
	lower, upper []int32
	lowerBits    int
}

// projectionBuffer is enough room for the projections of tables with up to 12 variables.
const projectionBuffer = 128

// newProjection uses the buffer if that is large enough.
func newProjection(whole, part []sat.Var, buffer []int32) projection {
	half := min(len(whole), max(len(whole)/2, 5))
	lower := appendOffsets(buffer[:0], whole[:half], part)
	upper := appendOffsets(lower[len(lower):], whole[half:], part)
	return projection{lower, upper, half}
}

// appendOffsets appends to an empty slice what each assignment to vars adds to an index into the part.
func appendOffsets(offsets []int32, vars, part []sat.Var) []int32 {
	offsets = append(offsets, 0)
	for _, v := range vars {
		own := int32(0)
		if place := slices.Index(part, v); place >= 0 {
			own = 1 << place
		}
		for _, offset := range offsets {
			offsets = append(offsets, offset+own)
		}
	}
	return offsets
}

func (p *projection) of(i int32) int32 {
	return p.lower[int(i)&(len(p.lower)-1)] + p.upper[i>>p.lowerBits]
}

// multiply puts the product of some tables into t, which has all their variables. It is quickest if the small
// ones come first, and t has its variables in their order. It returns how many entries it has computed.
func (t table) multiply(factors []*factor) (work int) {
	t.entries[0] = 0
	filled := 1
	var buffer [projectionBuffer]int32
	if len(factors) > 0 && slices.Equal(factors[0].vars, t.vars[:len(factors[0].vars)]) {
		filled = copy(t.entries, factors[0].entries)
		factors = factors[1:]
	}
	for _, f := range factors {
		width := bits.Len(uint(filled)) - 1
		for _, v := range f.vars {
			width = max(width, slices.Index(t.vars, v)+1)
		}
		for filled < 1<<width {
			filled += copy(t.entries[filled:], t.entries[:filled])
		}
		p := newProjection(t.vars[:width], f.vars, buffer[:])
		for row, start := range p.upper {
			entries := t.entries[row<<p.lowerBits:][:len(p.lower)]
			from := f.entries[start:]
			for i, offset := range p.lower {
				entries[i] += from[offset]
			}
		}
		work += filled
	}
	for filled < len(t.entries) {
		filled += copy(t.entries[filled:], t.entries[:filled])
	}
	return work
}

// given returns the part of t in which l, which is on one of its variables, is true.
func (t table) given(l sat.Lit) table {
	place := slices.Index(t.vars, l.Var())
	part := newTable(slices.Concat(t.vars[:place], t.vars[place+1:]))
	bit := 1 << place
	offset := offsetOf(bit, l.Positive())
	for i := range part.entries {
		part.entries[i] = t.entries[withZeroAt(i, bit)+offset]
	}
	return part
}

// withZeroAt returns i with its bits from the given one on moved up.
func withZeroAt(i, bit int) int { return i + i&^(bit-1) }

// trimmed returns t without the variables whose values never matter.
func (t table) trimmed() table {
	for place, v := range slices.Backward(t.vars) {
		if !t.dependsOn(1 << place) {
			t = t.given(v.Is(false))
		}
	}
	return t
}

func (t table) dependsOn(bit int) bool {
	for i := range len(t.entries) / 2 {
		off := withZeroAt(i, bit)
		if t.entries[off] != t.entries[off+bit] {
			return true
		}
	}
	return false
}

// rulesOut reports whether t is 0 wherever the variable at the given place has the given value.
func (t table) rulesOut(place int, value bool) bool {
	bit := 1 << place
	for i := range len(t.entries) / 2 {
		if t.entries[withZeroAt(i, bit)+offsetOf(bit, value)] != logOfZero {
			return false
		}
	}
	return true
}

func offsetOf(bit int, value bool) int {
	if value {
		return bit
	}
	return 0
}
