package twise

import (
	"math/bits"

	"spinal/sat"
)

// A model with large alternative groups needs thousands of rows, and long before the last of them every open
// pair has a rare literal. The common literals, which make up nearly all of each row, are then settled: no two
// of them are an open pair. Packing leaves their lines unread, and finds their pairs from the other side.

// settleEvery is after how many rows the settled literals are chosen again, which costs about one row.
const settleEvery = 32

// settle chooses the settled literals greedily, from the most common in the latest rows.
func (p *packer) settle() {
	clear(p.frequency)
	for _, r := range p.rows[len(p.rows)-settleEvery:] {
		for _, s := range p.live {
			if r.has(s[0]) {
				p.frequency[s[0]]++
			}
		}
	}
	clear(p.settled)
	for frequency := uint8(settleEvery); frequency > 1; frequency-- {
		for _, s := range p.live {
			if p.frequency[s[0]] == frequency && !p.open.line(s).meets(p.settled) {
				p.settled.add(s[0])
			}
		}
	}
}

// isSettled reports whether a stem is a settled literal.
func (p *packer) isSettled(s stem) bool { return p.open.strength == 2 && p.settled.has(s[0]) }

// coverSettled is for a literal of a row whose line is about to be brought up to date. It does the same for its
// pairs in the lines of the row's settled literals.
func (p *packer) coverSettled(l sat.Lit, r row) {
	open := p.open.line(stem{l, none})
	for w, values := range r[:len(open)/2] {
		word := open[2*w]&p.settled[2*w]&values | open[2*w+1]&p.settled[2*w+1]&^values
		for ; word != 0; word &= word - 1 {
			other := stem{r.literal(w*wordBits + bits.TrailingZeros64(word)), none}
			p.open.line(other).remove(l)
			p.remaining[p.open.index(other)]--
		}
	}
}

// findUnsettled lists the words of the free literals that have one which is not settled.
func (p *packer) findUnsettled() {
	p.unsettled = p.unsettled[:0]
	for w, word := range p.free {
		if word&^p.settled[w] != 0 {
			p.unsettled = append(p.unsettled, w)
		}
	}
}

// creditSettled is credit for a settled literal, whose line has only literals that are not.
func (p *packer) creditSettled(s stem) {
	line := p.open.line(s)
	for _, w := range p.unsettled {
		for word := line[w] & p.free[w]; word != 0; word &= word - 1 {
			p.gain[lowestLiteral(w, word)]++
		}
	}
}
