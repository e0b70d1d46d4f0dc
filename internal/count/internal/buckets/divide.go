package buckets

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"spinal/sat"
)

// The time for choosing how to divide a case is a share of what the case would take undivided. So the first divisions,
// which matter most, try many variables and orders, and the last try few.

const (
	// planningShare is that share.
	planningShare = 0.03
	// tryWork is about how many nanoseconds an order takes for each variable, or a case of the tables.
	tryWork = 1000
	// maxCandidates bounds the variables that are tried. Each of their cases gets one new order, and those of the best
	// up to maxTries more.
	maxCandidates = 30
	maxTries      = 20
	// worthwhile is the share of its cells that the two halves of a case must stay below. If its tables are large,
	// they may exceed it by as much.
	worthwhile = 0.9
)

// A division is the two cases of a network, with a variable false and true.
type division struct {
	variable sat.Var
	cases    [2]network
}

func (d division) cells() float64 { return d.cases[0].cells + d.cases[1].cells }

// A plan says how a connected network is summed.
type plan struct {
	// isTriedWhole says that it is eliminated as it is. If there is a division too, that is for when its tables turn
	// out too large.
	isTriedWhole bool
	division     *division
	// work is what the planning has taken.
	work int
}

// plan finds the best division of a connected network, and whether that is worth it.
func (s *search) plan(g *graph, n network) plan {
	profile := g.profileOf(n)
	fits := s.fits(n, profile, s.cellBytes(n))
	if fits && n.cells*s.cellWork <= s.SmallCase {
		return plan{isTriedWhole: true}
	}
	rng := rand.New(rand.NewPCG(uint64(n.cells), uint64(len(n.tables)))) // the same in every run
	tries := int(min(planningShare*n.cells*s.cellWork/float64(tryWork*len(n.order)), 1<<20))
	candidates := min(max(tries/4, 1), maxCandidates, len(n.order))

	places := make([]int, len(n.order))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(profile.loads[b], profile.loads[a]) })
	var best *division
	for _, place := range places[:candidates] {
		d := division{variable: n.order[place]}
		for i, value := range [...]bool{false, true} {
			d.cases[i] = g.reordered(n.given(d.variable.Is(value)), 1, rng)
		}
		if best == nil || d.cells() < best.cells() {
			best = &d
		}
		if s.ctx.Err() != nil {
			return plan{division: best}
		}
	}
	triesLast := min(tries/8, maxTries)
	for i := range best.cases {
		best.cases[i] = g.reordered(best.cases[i], triesLast, rng)
	}
	work := 2 * (2*candidates + triesLast) * tryWork * len(n.order)
	limit := worthwhile * n.cells
	if profile.largest > cachedCells {
		limit = n.cells / worthwhile
	}
	switch {
	case best.cells() <= limit:
		return plan{division: best, work: work}
	case fits:
		return plan{isTriedWhole: true, work: work}
	}
	// A long strip with large tables all along it has too many cases. But most entries may be zero, and take little
	// room.
	mayFit := s.mode != forDraws && s.fits(n, profile, zeroBytes)
	return plan{isTriedWhole: mayFit, division: best, work: work}
}

// cachedCells is the size up to which a table is quick, since it stays in the processor's cache.
const cachedCells = 1 << 15

// fits reports whether the tables of a network's order fit into the memory.
func (s *search) fits(n network, p profile, cellBytes float64) bool {
	const tablesAtOnce = 3
	cells := tablesAtOnce * p.largest
	if s.mode != exactly { // all are kept for the way back
		cells += p.cells
	}
	return p.largest <= s.Largest && cells*cellBytes <= float64(s.Bytes) || len(n.order) == 1
}

// cellBytes guesses the size of an entry of the largest tables. Those have about half of all digits.
func (s *search) cellBytes(n network) float64 {
	if s.mode == forDraws {
		return roundedBytes
	}
	digits := 0
	for _, t := range n.tables { // the newest entry of a table stands for the others
		digits += s.pool.numbers[slices.Max(t.entries)].BitLen()
	}
	const bitsInByte = 8
	return float64(digits/2/bitsInByte + 2*wordBytes)
}
