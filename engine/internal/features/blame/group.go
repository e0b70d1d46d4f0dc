package blame

// Failures may have different causes, and any two of them have many interactions in common by chance. The fewest
// interactions that explain them all are a set cover, which is approached greedily: the first failure that is still
// unexplained gets the candidate that explains most of the others too.
//
// Among millions of triples, some are in more failures than either of two true causes. So the cover is made again with
// pairs where those will do, and with single features, and the one that mentions the fewest features is taken.
//
// That is a guess, which only settles what is run next. A wrong one is soon in a product that passes.

import (
	"context"
	"slices"
)

// mostBranches is how many branches are looked at for a better candidate, once there is one.
const mostBranches = 2_000_000

// An explanation is some candidates, of which each failure has one.
type explanation []Interaction

// group returns the failures that only the n'th candidate explains.
func (x explanation) group(n int, failed []literalSet) []literalSet {
	return lacking(failed, allBut(x, n)...)
}

// features returns how many features the candidates mention, with repeats.
func (x explanation) features() int { return len(slices.Concat(x...)) }

// withoutNeedless drops candidates until each has a group.
func (x explanation) withoutNeedless(failed []literalSet) explanation {
	for n := len(x) - 1; n >= 0; n-- {
		if len(x.group(n, failed)) == 0 {
			x = allBut(x, n)
		}
	}
	return x
}

func allBut[Item any](items []Item, n int) []Item { return slices.Concat(items[:n], items[n+1:]) }

// explain finds a short explanation, with candidates up to a size. If a failure has none, it returns that instead.
func (s *space) explain(ctx context.Context, e evidence, size int) (best explanation, unexplained literalSet) {
	for usual := size; usual >= 1; usual-- {
		var x explanation
		for left := e.failed; len(left) > 0; left = lacking(left, x[len(x)-1]) {
			widest, found := s.widest(ctx, left, e.passed, usual)
			for larger := usual + 1; !found && larger <= size; larger++ {
				widest, found = s.widest(ctx, left, e.passed, larger)
			}
			if !found {
				return nil, left[0]
			}
			x = append(x, widest)
		}
		if x = x.withoutNeedless(e.failed); best == nil || x.features() < best.features() {
			best = x
		}
		if len(best) <= 1 {
			break
		}
	}
	return best, nil
}

// widest returns the candidate for the first of some failures that most of them have, by branch and bound.
func (s *space) widest(ctx context.Context, failed, passed []literalSet, size int) (best Interaction, found bool) {
	most := 0
	branches := 0
	canGain := func(i Interaction) bool {
		if found {
			branches++
		}
		return branches < mostBranches && countHaving(failed, i) > most
	}
	// One cause for all is the usual case, and is much quicker to find.
	for _, among := range []literalSet{s.named.inAll(failed...), s.named.inAll(failed[0])} {
		q := query{among: among, absentFrom: passed, admits: canGain}
		for q.size = range size + 1 {
			for i := range q.interactions(ctx) {
				best = slices.Clone(i)
				found = true
				most = countHaving(failed, i)
				if most == len(failed) {
					return best, true
				}
			}
		}
	}
	return best, found
}
