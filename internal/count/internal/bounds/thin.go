package bounds

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// A large network takes long to relax, and may not fit. Its first bounds therefore come from guesses that need only
// one look at each table, and from a part of its tables.

// guessedLogOdds takes each table to be independent of the others. The result is as in a [relaxation].
func (n network) guessedLogOdds() []float64 {
	logOdds := make([]float64, len(n.hidden))
	var chances []float64
	for _, t := range n.tables {
		greatest := slices.Max(t.entries)
		if greatest == logOfZero {
			continue
		}
		chances = chances[:0]
		for _, entry := range t.entries {
			chances = append(chances, math.Exp2(float64(entry-greatest)))
		}
		for place, v := range t.vars {
			sums := [2]float64{leastChance, leastChance} // by value
			for i, chance := range chances {
				sums[i>>place&1] += chance
			}
			logOdds[v] += math.Log(sums[1] / sums[0])
		}
	}
	return logOdds
}

// relaxPart is [relax], but if it may, it leaves out tables until the rest fit. It reports whether it has them all.
func relaxPart(ctx context.Context, n network, width, bytes int, mayThin bool) (r *relaxation, whole bool, err error) {
	const (
		tableBytes = 500 // about what a table takes in a narrow relaxation
		keptShare  = 0.75
	)
	if len(n.tables)*tableBytes <= bytes || !mayThin {
		r, err = relax(ctx, n, width, bytes)
		if !errors.Is(err, errTooLarge) || !mayThin {
			return r, err == nil, err
		}
	}
	// The tables that are kept are the narrowest, and many of them are then summed out exactly.
	for kept := keptShare * float64(min(len(n.tables), 2*bytes/tableBytes)); ; kept *= keptShare {
		part, err := newElimination(n.thinned(int(kept))).reduce(ctx, width)
		if err != nil {
			return nil, false, err
		}
		r, err = relax(ctx, part, width, bytes)
		if err == nil {
			r.logOdds = n.guessedLogOdds() // for the variables that the part lacks
		}
		if !errors.Is(err, errTooLarge) || kept < 1 {
			return r, false, err
		}
	}
}

// thinned returns a network that stands for no less than n, whose size is limited by tables. It keeps the narrowest,
// which rule out the most. Each of the others gives way to its greatest entry.
func (n network) thinned(tables int) network {
	sorted := slices.SortedStableFunc(slices.Values(n.tables), func(a, b table) int {
		return cmp.Compare(len(a.vars), len(b.vars))
	})
	for _, t := range sorted[tables:] {
		n.constant += slices.Max(t.entries)
	}
	n.tables = sorted[:tables]
	return n
}
