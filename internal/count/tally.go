package count

import "math/big"

// A tally says, of the solutions of a gate, how many leave each residual function. It lists none twice,
// and leaves out never. Its numbers are not changed once they are in it.
type tally []residual

type residual struct {
	function  function
	solutions *big.Int
}

// A tallyStore makes and remembers tallies, which are valid with their numbers until it is reset. There are
// millions, and allocating or hashing each would take longer than working it out.
type tallyStore struct {
	entries   []tallyEntry
	latest    []int32 // by gate: its latest entry, plus one
	residuals []residual
	numbers   []*big.Int
	used      int // of the numbers
}

type tallyEntry struct {
	gate     gateID
	function function
	earlier  int32 // the gate's entry before this one, plus one
	rank     int32 // how many entries the gate has up to this one
	tally    tally
}

func (s *tallyStore) lookUp(g gateID, f function) (tally, bool) {
	for i := s.latest[g]; i > 0; i = s.entries[i-1].earlier {
		if s.entries[i-1].function == f {
			return s.entries[i-1].tally, true
		}
	}
	return nil, false
}

// remember returns how many tallies the gate then has.
func (s *tallyStore) remember(g gateID, f function, t tally) int {
	entry := tallyEntry{gate: g, function: f, earlier: s.latest[g], rank: 1, tally: t}
	if entry.earlier > 0 {
		entry.rank += s.entries[entry.earlier-1].rank
	}
	s.entries = append(s.entries, entry)
	s.latest[g] = int32(len(s.entries))
	return int(entry.rank)
}

// bytes returns about how much memory is in use.
func (s *tallyStore) bytes() int {
	const (
		entryBytes  = 72  // with its residuals
		numberBytes = 104 // with a few digits
	)
	return len(s.entries)*entryBytes + s.used*numberBytes
}

func (s *tallyStore) reset() {
	for i := range s.entries {
		s.latest[s.entries[i].gate] = 0
	}
	s.entries = s.entries[:0]
	s.residuals = s.residuals[:0]
	s.used = 0
}

// number returns a number with any value.
func (s *tallyStore) number() *big.Int {
	if s.used == len(s.numbers) {
		s.numbers = append(s.numbers, new(big.Int))
	}
	s.used++
	return s.numbers[s.used-1]
}

// with adds solutions to the number that leave f in t, which may be nil.
func (s *tallyStore) with(t tally, f function, solutions *big.Int) tally {
	const usualLength = 2
	if f == never || solutions.Sign() == 0 {
		return t
	}
	for i := range t {
		if t[i].function == f {
			t[i].solutions = s.number().Add(t[i].solutions, solutions)
			return t
		}
	}
	if t == nil {
		t = reserve(&s.residuals, usualLength)
	}
	return append(t, residual{f, solutions})
}

// one is never changed.
var one = big.NewInt(1)

func (s *tallyStore) powerOfTwo(exponent int) *big.Int {
	if exponent == 0 {
		return one
	}
	return s.number().Lsh(one, uint(exponent))
}

func (s *tallyStore) times(a, b *big.Int) *big.Int {
	if a == one {
		return b
	}
	return s.number().Mul(a, b)
}
