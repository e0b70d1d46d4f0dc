package learn

import (
	"cmp"
	"slices"
)

// The identifier of a state is a set of words that together separate it from every other. Each word
// costs a test wherever the state has to be recognised, so a beam search looks for few and short ones.
// A word only counts once the other state has been given it too. That costs a test as well, though
// just one, so the search prefers the words that the others are known to get.

const (
	// The search goes on from at most widestBeam words of each length. Each is tried on every other state,
	// so the beam is narrower where its width times the states would exceed beamWork.
	widestBeam    = 8
	narrowestBeam = 2
	beamWork      = 600
	// patience is how many inputs longer than the best word so far the search tries.
	patience = 5
	// The states that a word leaves unseparated are taken to cost a further test of this length, and
	// this share of one for each of them.
	furtherLength = 2
	furtherShare  = 0.15
	// A state that a longer word can still separate is taken to cost pendingCost for each input that it needs.
	pendingCost = 0.2
)

// A separator is a word of an identifier.
type separator struct {
	word Word
	// others has the states that it is there for, from the last that it separates to the first.
	others []separated
}

type separated struct {
	state  state
	length int // of the shortest prefix that separates it
}

// A follower is another state as it follows a word with the same answers.
type follower struct {
	now   state
	class class // noClass if the word is not known to follow that state
}

// An attempt is a word that the search has come to.
type attempt struct {
	word      Word
	now       state
	followers []follower
	// pending counts the followers, and lost the states that no longer word can separate.
	pending, lost int
	// price is for the tests of the other states, and distance sums the inputs that the followers need.
	price    float64
	distance int32
	// fingerprint is equal for attempts that have the same followers.
	fingerprint uint64
}

// A search finds the identifier of one state.
type search struct {
	*suite
	state state
	// uses is about how often the identifier is sent, and overhead what a test costs before it.
	uses, overhead float64
}

func (s *search) identifier() []separator {
	var identifier []separator
	others := s.separation.separable(s.state)
	for len(others) > 0 {
		var next separator
		next, others = s.apply(s.bestWord(others), others)
		identifier = append(identifier, next)
	}
	return identifier
}

// apply returns a word as a separator, and the states that it does not separate.
func (s *search) apply(word Word, others []state) (separator, []state) {
	result := separator{word: word, others: make([]separated, 0, len(others))}
	var left []state
	for _, other := range others {
		if length := s.machine.separatingPrefix(s.state, other, word); length > 0 {
			result.others = append(result.others, separated{other, length})
		} else {
			left = append(left, other)
		}
	}
	slices.SortStableFunc(result.others, func(a, b separated) int { return b.length - a.length })
	return result, left
}

// separatingPrefix returns the length of the shortest prefix of a word that separates two states, or 0.
func (m *Machine) separatingPrefix(a, b state, word Word) int {
	for i, input := range word {
		fromA := m.step(a, input)
		fromB := m.step(b, input)
		if differ(fromA, fromB) {
			return i + 1
		}
		if fromA.answer == absent || fromB.answer == absent {
			break
		}
		a = fromA.to
		b = fromB.to
	}
	return 0
}

// bestWord returns a word that separates at least one of the others.
func (s *search) bestWord(others []state) Word {
	start := attempt{now: s.state, followers: make([]follower, 0, len(others))}
	for _, other := range others {
		start.followers = append(start.followers, follower{other, class(other)})
	}
	farthest := slices.MaxFunc(others, func(a, b state) int {
		return cmp.Compare(s.separation.length(s.state, a), s.separation.length(s.state, b))
	})
	best := start
	for _, input := range s.separation.word(s.state, farthest) {
		best = s.extended(best, input, true)
	}

	beam := []attempt{start}
	for length := 1; len(beam) > 0 && length <= len(best.word)+patience; length++ {
		var candidates []extension
		for i, a := range beam {
			for input := range s.machine.transitions(a.now) {
				next := s.extended(a, input, false)
				if next.pending+next.lost < len(others) && s.cost(length, next) < s.cost(len(best.word), best) {
					best = s.extended(a, input, true)
				}
				certain := next.price + s.further(next.lost)
				if next.pending > 0 && float64(length+1)+certain < s.cost(len(best.word), best) {
					c := extension{attempt: i, input: input, key: next.fingerprint}
					c.rank = certain + pendingCost*float64(next.distance)
					candidates = append(candidates, c)
				}
			}
		}
		beam = s.nextBeam(beam, candidates)
	}
	return best.word
}

// An extension is an attempt of the beam with one more input.
type extension struct {
	attempt int
	input   Input
	rank    float64
	key     uint64
}

func (s *search) nextBeam(beam []attempt, candidates []extension) []attempt {
	slices.SortStableFunc(candidates, func(a, b extension) int { return cmp.Compare(a.rank, b.rank) })
	width := min(max(beamWork/s.machine.States(), narrowestBeam), widestBeam)
	next := make([]attempt, 0, width)
	for _, c := range candidates {
		if len(next) == width {
			break
		}
		same := func(a attempt) bool { return a.fingerprint == c.key }
		if !slices.ContainsFunc(next, same) && !slices.ContainsFunc(beam, same) {
			next = append(next, s.extended(beam[c.attempt], c.input, true))
		}
	}
	return next
}

// cost estimates the inputs that an identifier takes if its first word is that of an attempt.
func (s *search) cost(length int, a attempt) float64 {
	return float64(length) + a.price + s.further(a.pending+a.lost)
}

func (s *search) further(unseparated int) float64 {
	if unseparated == 0 {
		return 0
	}
	return (s.overhead + furtherLength) * (1 + furtherShare*float64(unseparated-1))
}

// extended returns an attempt with one more input. Unless it is to be kept, it has only the figures.
func (s *search) extended(a attempt, input Input, keep bool) attempt {
	const prime = 1099511628211 // that of the FNV hash
	own := s.machine.step(a.now, input)
	next := attempt{now: own.to, lost: a.lost, price: a.price, fingerprint: uint64(own.to + 1)}
	length := len(a.word) + 1
	if keep {
		next.word = append(slices.Clip(a.word), input)
		next.followers = make([]follower, 0, len(a.followers))
	}
	for _, f := range a.followers {
		other := s.machine.step(f.now, input)
		if differ(own, other) {
			// The test gives every state all words up to a length anyway.
			if length > s.extra+1 && s.child(f.class, input) == noClass {
				next.price += (s.overhead + float64(length)) / s.uses
			}
			continue
		}
		distance := s.separation.length(own.to, other.to)
		if other.answer == absent || distance == 0 {
			next.lost++
			continue
		}
		next.pending++
		next.distance += distance
		next.fingerprint = next.fingerprint*prime + uint64(other.to+1)
		if keep {
			next.followers = append(next.followers, follower{other.to, s.child(f.class, input)})
		}
	}
	return next
}
