package twise

import (
	"context"
	"iter"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A table is a set of interactions of one strength. It has a line of bits for each stem, with the literals
// that make the stem a member. An interaction is in the line of each of its stems, so that all those with
// some literal can be worked on 64 at a time.
type table struct {
	strength  int
	variables int
	width     int // the words in a line
	words     []uint64
}

func newTable(strength, variables int) *table {
	t := &table{strength: strength, variables: variables, width: 2 * wordsFor(variables)}
	t.words = make([]uint64, lineCount(strength, variables)*t.width)
	return t
}

func lineCount(strength, variables int) int {
	switch strength {
	case 1:
		return 1
	case 2:
		return 2 * variables
	}
	return variables * (2*variables - 1)
}

// tableBytes returns the size of a table.
func tableBytes(strength, variables int) int64 {
	const bytesPerWord = wordBits / 8
	return int64(lineCount(strength, variables)) * int64(2*wordsFor(variables)) * bytesPerWord
}

// index numbers the stems.
func (t *table) index(s stem) int {
	switch t.strength {
	case 1:
		return 0
	case 2:
		return int(s[0])
	}
	return int(s[0])*int(s[0]-1)/2 + int(s[1])
}

func (t *table) line(s stem) literalSet {
	start := t.index(s) * t.width
	return t.words[start : start+t.width : start+t.width]
}

func (t *table) stems() iter.Seq[stem] { return stems(t.strength, t.variables) }

// stems yields every stem of the interactions of some strength.
func stems(strength, variables int) iter.Seq[stem] {
	return func(yield func(stem) bool) {
		if strength == 1 {
			yield(stem{none, none})
			return
		}
		for a := range sat.Lit(2 * variables) {
			if strength == 2 && !yield(stem{a, none}) {
				return
			}
			for b := sat.Lit(0); strength == 3 && b.Var() < a.Var(); b++ {
				if !yield(stem{a, b}) {
					return
				}
			}
		}
	}
}

func (t *table) has(i interaction) bool { return t.line(i.without(0)).has(i[0]) }

// fill adds every interaction. For triples, it adds only those whose pairs are in the given table.
func (t *table) fill(ctx context.Context, pairs *table) {
	every := everyLiteral(t.variables)
	for s := range t.stems() {
		halt.Poll(ctx)
		line := t.line(s)
		switch t.strength {
		case 1:
			copy(line, every)
		case 2:
			copy(line, every)
			line.removeVariable(s[0])
		default:
			first := pairs.line(stem{s[0], none})
			second := pairs.line(stem{s[1], none})
			if first.has(s[1]) {
				for w := range line {
					line[w] = first[w] & second[w]
				}
			}
		}
	}
}

// keepOnce leaves each interaction in one line only, that of the stem whose literals come first in an order
// of all literals.
func (t *table) keepOnce(order []sat.Lit) {
	later := everyLiteral(t.variables)
	for n, l := range order {
		later.remove(l)
		switch t.strength {
		case 2:
			t.line(stem{l, none}).intersect(later)
		case 3:
			for _, earlier := range order[:n] {
				if earlier != l.Not() {
					t.line(stemOf(l, earlier)).intersect(later)
				}
			}
		}
	}
}

// symmetrise removes from each line the interactions that another of their lines lacks. It calls poll often.
func (t *table) symmetrise(poll func()) {
	if t.strength == 2 {
		t.symmetriseWith(none)
	}
	for l := sat.Lit(0); t.strength == 3 && int(l.Var()) < t.variables; l++ {
		poll()
		t.symmetriseWith(l)
	}
}

// A block is a square of 64 by 64 bits.
type block [wordBits]uint64

// symmetriseWith intersects the matrix of the lines whose stems have the fixed literal with its transpose.
func (t *table) symmetriseWith(fixed sat.Lit) {
	lines := make([]literalSet, t.width*wordBits) // by the place of the other literal in a line
	empty := newLiteralSet(t.variables)
	for place := range lines {
		l := lowestLiteral(place/wordBits, 1<<(place%wordBits))
		lines[place] = empty
		if int(l.Var()) < t.variables && l.Var() != fixed.Var() {
			lines[place] = t.line(stemOf(l, fixed))
		}
	}
	var b block
	for i := range t.width {
		for j := range t.width {
			for bit := range b {
				b[bit] = lines[i*wordBits+bit][j]
			}
			if b != (block{}) {
				b.transpose()
			}
			for bit, word := range &b {
				lines[j*wordBits+bit][i] &= word
			}
		}
	}
}

// transpose swaps ever smaller squares across the diagonal.
func (b *block) transpose() {
	mask := uint64(1)<<(wordBits/2) - 1
	for size := wordBits / 2; size > 0; size /= 2 {
		for i := 0; i < wordBits; i = (i + size + 1) &^ size {
			differing := (b[i]>>size ^ b[i+size]) & mask
			b[i] ^= differing << size
			b[i+size] ^= differing
		}
		mask ^= mask << (size / 2)
	}
}
