package mealy

import (
	"cmp"
	"math"
	"slices"
)

// The next separating word is found by a beam search. A word costs the inputs that it adds to the tests,
// after the transition and in the classes that it is compared with, and an estimate for the candidates
// that it leaves to further words. Costs are in inputs.

// These were tuned on models of real protocols, whose suites change by a few percent if one is halved.
const (
	// beamWidth is how many words of each length are made longer.
	beamWidth = 12
	// sharedWeight discounts the inputs in the classes of the candidates, which later words use too.
	sharedWeight = 0.25
	// perCandidate is the estimate for each candidate that is left, beyond the hardest.
	perCandidate = 0.5
	// perWord is the estimate for coming back to the transition.
	perWord = 5
)

// A tracked state is followed through the classes too.
type tracked struct {
	track
	class classID // noClass once the word has left the tests
	// inputs is how many it takes to have a test here.
	inputs int
}

// cost returns how many inputs the word so far adds to the tests.
func (k tracked) cost() float64 {
	if k.class != noClass {
		return 0
	}
	return float64(k.inputs)
}

// A trial is a word in the search.
type trial struct {
	word Word
	own  tracked
	// alike has the candidates that have answered as the target, and are in other states than it.
	alike []tracked
	// left has all the candidates that have answered as the target.
	left stateSet
	// shared is the cost in the classes of the candidates that have answered differently.
	shared float64
	// promise is the estimate for the best word that starts with this one.
	promise float64
}

type beam struct {
	*tailor
	target    State
	distances []int // by state: see evidence.distance
}

// bestWord returns a word that separates where the prefix leads from at least one of the candidates.
func (t *tailor) bestWord(from State, prefix Word, candidates stateSet) Word {
	b := &beam{tailor: t, target: t.machine.After(from, prefix), distances: t.distances()}
	start := b.start(from, prefix, candidates)
	best := t.tree.Separator(b.target, candidates.first())
	least := math.Inf(1)
	for trials, length := []trial{start}, 0; len(trials) > 0 && length < 2*len(t.machine); length++ {
		var longer []trial
		t.meter(len(trials))
		for _, shorter := range trials {
			for input := range t.machine.Inputs() {
				next := b.longer(shorter, input)
				if cost := b.total(next); next.left != shorter.left && cost < least {
					least = cost
					best = next.word
				}
				if len(next.alike) > 0 && next.own.cost()+next.shared+1 < least {
					longer = append(longer, next)
				}
			}
		}
		trials = mostPromising(longer)
	}
	return best
}

func (b *beam) start(from State, prefix Word, candidates stateSet) trial {
	start := trial{own: only(from).tracks()[0], alike: candidates.tracks(), left: candidates}
	start.own.inputs = b.distances[from]
	for _, input := range prefix {
		start.own = b.follow(start.own, input)
	}
	for i, k := range start.alike {
		start.alike[i].inputs = b.distances[k.at]
	}
	return start
}

// mostPromising returns the best few of the trials, no two of which are in the same states.
func mostPromising(trials []trial) (kept []trial) {
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.promise, b.promise) })
	sameTrack := func(a, b tracked) bool { return a.track == b.track }
	for _, each := range trials {
		isSame := func(other trial) bool {
			return each.left == other.left && each.own.at == other.own.at && each.own.class == other.own.class &&
				slices.EqualFunc(each.alike, other.alike, sameTrack)
		}
		if len(kept) < beamWidth && !slices.ContainsFunc(kept, isSame) {
			kept = append(kept, each)
		}
	}
	return kept
}

func (b *beam) follow(k tracked, input Input) tracked {
	k.at = b.machine[k.at][input].To
	k.class = b.next(k.class, input)
	switch {
	case b.isState(k.class):
		k.inputs = b.distances[k.at]
	case b.hasEnd(k.class):
		k.inputs = 0
	default:
		k.inputs++
	}
	return k
}

// longer returns the trial with one more input.
func (b *beam) longer(shorter trial, input Input) trial {
	next := trial{
		word:   append(slices.Clip(shorter.word), input),
		own:    b.follow(shorter.own, input),
		alike:  make([]tracked, 0, len(shorter.alike)),
		left:   shorter.left,
		shared: shorter.shared,
	}
	answer := b.machine[shorter.own.at][input].Answer
	var separable stateSet
	hardest := 0
	for _, k := range shorter.alike {
		moved := b.follow(k, input)
		switch {
		case b.machine[k.at][input].Answer != answer:
			next.left &^= only(k.origin)
			next.shared += sharedWeight * moved.cost()
		case moved.at != next.own.at:
			next.alike = append(next.alike, moved)
			separable |= only(k.origin)
			hardest = max(hardest, b.separation[next.own.at][moved.at])
		}
	}
	next.promise = float64(next.own.inputs+hardest) + next.shared + perCandidate*float64(len(next.alike))
	next.promise += b.estimate(next.left &^ separable)
	return next
}

// total returns the cost of stopping at a trial.
func (b *beam) total(t trial) float64 {
	return t.own.cost() + t.shared + b.estimate(t.left)
}

// estimate guesses what further words for some candidates would cost.
func (b *beam) estimate(candidates stateSet) float64 {
	if candidates == 0 {
		return 0
	}
	hardest := 0
	for set := candidates; set != 0; set &^= only(set.first()) {
		hardest = max(hardest, b.separation[b.target][set.first()])
	}
	return perWord + float64(hardest) + perCandidate*float64(candidates.size()-1)
}
