package buckets

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"spinal/sat"
)

// A draw goes through the buckets backwards (Dechter, Kask, Bin and Emek, AAAI 2002). When a variable has its turn, all
// others of its bucket have their values. The product of the bucket is then in proportion to the solutions with the
// variable false, and to those with it true.
//
// The tables of all cases would not fit in memory, so only their counts are kept. A draw picks its case by those, and
// the cases that some draw has picked are worked out again.

// A Sampler draws solutions, each with the same chance but for rounding: see rounded.go.
type Sampler struct {
	*search
	root sumOfNetwork
}

// NewSampler returns nil if there is no solution. The error is as for [Count].
func NewSampler(ctx context.Context, f Formula, options Options) (*Sampler, error) {
	s, err := newSearch(ctx, f, newPool(0), options, forDraws)
	if err != nil {
		return nil, err
	}
	for _, n := range s.pool.numbers {
		s.pool.rounded = append(s.pool.rounded, round(n))
	}
	root, err := s.sum(s.core, nil, 1)
	if err != nil || root.count.Sign() == 0 {
		return nil, err
	}
	return &Sampler{s, root}, nil
}

// Count returns the number of solutions, rounded.
func (s *Sampler) Count() *big.Int { return s.root.count }

// A Draw has random numbers of its own, so that it is the same in any batch.
type Draw struct {
	Random *rand.Rand
	// Values is by variable.
	Values []bool
}

// Assign gives each draw the values of a solution. The error is the cause of ctx.
func (s *Sampler) Assign(ctx context.Context, draws []Draw) error {
	if err := s.assign(ctx, s.core, s.root, draws); err != nil {
		return err
	}
	for _, d := range draws {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, b := range slices.Backward(s.outer) {
			d.choose(b.variable, func() rounded { return s.at(b.a, d.Values).times(s.at(b.b, d.Values)) })
		}
	}
	return nil
}

func (s *Sampler) at(t *table, values []bool) rounded {
	return s.pool.rounded[t.entries[t.scope.indexOf(values)]]
}

// choose gives a variable its value, in proportion to a weight that depends on that.
func (d Draw) choose(v sat.Var, weight func() rounded) {
	d.Values[v] = false
	without := weight()
	d.Values[v] = true
	d.Values[v] = d.picksSecond(without, weight())
}

// picksSecond never picks a weight that is zero.
func (d Draw) picksSecond(first, second rounded) bool {
	return d.Random.Float64() < second.shareOf(first.plus(second))
}

// assign gives the draws values for the variables of a network, and for those that it has fixed.
func (s *Sampler) assign(ctx context.Context, n network, sum sumOfNetwork, draws []Draw) error {
	parts, free := n.parts()
	for _, d := range draws {
		for _, l := range n.fixed {
			d.Values[l.Var()] = l.Positive()
		}
		for _, v := range free {
			d.Values[v] = d.Random.Uint64()&1 == 1
		}
	}
	for i, part := range parts {
		assign := s.assignUndivided
		if sum.parts[i].order == nil {
			assign = s.assignDivided
		}
		if err := assign(ctx, part, sum.parts[i], draws); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sampler) assignDivided(ctx context.Context, n network, sum sumOfPart, draws []Draw) error {
	without, with := round(sum.cases[0].count), round(sum.cases[1].count)
	picked := map[bool][]Draw{}
	for _, d := range draws {
		value := d.picksSecond(without, with)
		picked[value] = append(picked[value], d)
	}
	for i, value := range [...]bool{false, true} {
		if len(picked[value]) == 0 {
			continue
		}
		half := n.given(sum.variable.Is(value))
		half.order = sum.cases[i].order
		if err := s.assign(ctx, half, sum.cases[i], picked[value]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sampler) assignUndivided(ctx context.Context, n network, sum sumOfPart, draws []Draw) error {
	p := compile(n.tables, sum.order)
	tables, err := runRounded(ctx, s.pool, p, n.tables)
	if err != nil {
		return err
	}
	for _, d := range draws {
		at := func(s slot) rounded { return tables[s][p.scopes[s].indexOf(d.Values)] }
		for _, step := range slices.Backward(p.steps) {
			if step.summed == 1 {
				d.choose(step.scope[0], func() rounded { return at(step.a).times(at(step.b)) })
			}
		}
	}
	return nil
}
