package twise

import (
	"iter"
	"math/bits"
	"slices"

	"spinal/sat"
)

// A matrix holds a sample both by rows and by columns. It keeps nothing for each interaction: how often one
// is covered is worked out when it is needed, for 64 of them at a time.
type matrix struct {
	rows    []row    // nil where a row has been removed
	present bitset   // the other rows
	columns []bitset // by shown literal: the rows that have it
	effort  int

	// These are set by focus.
	having bitset // the rows that have a stem
	first  []row  // the first few of them
}

// noRow and manyRows stand in for the number of a row.
const (
	noRow = -1 - iota
	manyRows
)

// filterRows is how many rows are looked at to rule out the interactions that are covered twice. Those that
// are left are looked up in the columns, one by one.
const filterRows = 24

// newMatrix shares the rows.
func newMatrix(rows []row, shown int) *matrix {
	m := &matrix{rows: rows, present: newBitset(len(rows)), having: newBitset(len(rows))}
	width := len(m.present)
	words := make([]uint64, 2*shown*width)
	m.columns = slices.Grow(m.columns, 2*shown)
	for l := range 2 * shown {
		m.columns = append(m.columns, words[l*width:(l+1)*width])
	}
	m.load(rows)
	return m
}

// batchRows is how many rows are in a matrix at a time where they need not all be. The columns of a large
// sample would take more memory than its interactions.
const batchRows = 1024

// batches yields one matrix again and again, each time with the next of the rows.
func batches(rows []row, shown int) iter.Seq[*matrix] {
	return func(yield func(*matrix) bool) {
		var m *matrix
		for batch := range slices.Chunk(rows, batchRows) {
			if m == nil {
				m = newMatrix(batch, shown)
			} else {
				m.load(batch)
			}
			if !yield(m) {
				return
			}
		}
	}
}

// load replaces the rows. There may be no more than the matrix was made with.
func (m *matrix) load(rows []row) {
	m.rows = rows
	clear(m.present)
	for r := range rows {
		m.present.add(r)
	}
	shown := len(m.columns) / 2
	for w := range m.present {
		some := rows[min(w*wordBits, len(rows)):min((w+1)*wordBits, len(rows))]
		for start := 0; start < shown; start += wordBits {
			var b block
			for r, values := range some {
				b[r] = values[start/wordBits]
			}
			b.transpose()
			for v := start; v < min(start+wordBits, shown); v++ {
				m.columns[2*v][w] = b[v-start]
				m.columns[2*v+1][w] = m.present[w] &^ b[v-start]
			}
		}
	}
}

// focus selects the rows that have a stem, but for one, and reports whether there are any.
func (m *matrix) focus(s stem, except int) bool {
	copy(m.having, m.present)
	for _, l := range s {
		if l != none {
			for w, word := range m.columns[l] {
				m.having[w] &= word
			}
		}
	}
	if except != noRow {
		m.having.remove(except)
	}
	m.first = m.first[:0]
	for r := range m.having.all() {
		m.first = append(m.first, m.rows[r])
		if len(m.first) == filterRows {
			break
		}
	}
	m.effort += len(m.having) + len(m.first)
	return len(m.first) > 0
}

// atMostOnce narrows some variables of the w'th word to those that may have the given values in at most one
// of the rows in focus.
func (m *matrix) atMostOnce(w int, variables, values uint64) uint64 {
	var once uint64
	for _, r := range m.first {
		if variables == 0 {
			break
		}
		agreeing := ^(r[w] ^ values)
		variables &^= once & agreeing
		once |= agreeing
		m.effort++
	}
	return variables
}

// owner returns the only row in focus that has l, or noRow or manyRows.
func (m *matrix) owner(l sat.Lit) int {
	owner := noRow
	m.effort += 2 + len(m.having)/2
	for w, word := range m.columns[l] {
		word &= m.having[w]
		if word == 0 {
			continue
		}
		if owner != noRow || word&(word-1) != 0 {
			return manyRows
		}
		owner = w*wordBits + bits.TrailingZeros64(word)
	}
	return owner
}

// scarce visits the interactions of a table that at most one row covers, with that row or noRow.
// It calls poll often.
func (m *matrix) scarce(t *table, poll func(), visit func(i interaction, owner int)) {
	for s := range t.stems() {
		line := t.line(s)
		if line.isEmpty() {
			continue
		}
		poll()
		m.focus(s, noRow)
		for w := wordOf(max(s[0], 0)) &^ 1; w < len(line); w++ {
			values := uint64(w&1) - 1 // all ones in a word of positive literals
			for word := m.atMostOnce(w/2, line[w], values); word != 0; word &= word - 1 {
				l := lowestLiteral(w, word)
				if l < s[0] {
					continue
				}
				if owner := m.owner(l); owner != manyRows {
					visit(s.with(l), owner)
				}
			}
		}
	}
}

// scarceWith visits the interactions of a table that row r covers with its literal l, and that at most one
// other row covers, with that row or noRow.
func (m *matrix) scarceWith(t *table, r int, l sat.Lit, visit func(i interaction, other int)) {
	switch t.strength {
	case 1:
		s := stem{none, none}
		m.focus(s, r)
		if other := m.owner(l); other != manyRows && t.has(s.with(l)) {
			visit(s.with(l), other)
		}
	case 2:
		m.scarceInLine(t, r, stem{l, none}, 0, visit)
	default:
		for v := range t.variables {
			if v != int(l.Var()) {
				m.scarceInLine(t, r, stemOf(l, m.rows[r].literal(v)), v, visit)
			}
		}
	}
}

// scarceInLine does the work of scarceWith for one stem, and for the variables from the given one on.
func (m *matrix) scarceInLine(t *table, r int, s stem, from int, visit func(i interaction, other int)) {
	line := t.line(s)
	values := m.rows[r]
	focused := false
	mask := ^uint64(0) << (from % wordBits)
	m.effort += len(line) / 2
	for w := from / wordBits; 2*w < len(line); w++ {
		word := (line[2*w]&values[w] | line[2*w+1]&^values[w]) & mask
		mask = ^uint64(0)
		if word == 0 {
			continue
		}
		if !focused {
			m.focus(s, r)
			focused = true
		}
		for word = m.atMostOnce(w, word, values[w]); word != 0; word &= word - 1 {
			l := values.literal(w*wordBits + bits.TrailingZeros64(word))
			if other := m.owner(l); other != manyRows {
				visit(s.with(l), other)
			}
		}
	}
}
