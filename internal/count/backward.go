package count

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"spinal/internal/count/internal/add"
)

// Bucket elimination gives uniform draws by going through the buckets backwards (Dechter, Kask, Bin and Emek, AAAI
// 2002). When a level has its turn, all others that its bucket depends on have their values. The product of the bucket
// is then in proportion to the solutions with the level false, and to those with it true. No number is rounded.
//
// The buckets of all cases would not fit in memory. So the count keeps only how many solutions each case has. A draw
// picks its case by those numbers, and the cases that some draw has picked are summed out again. A few draws thus cost
// a small part of the count, and a batch of many at most as much again.

// batchDraws is the most draws that go through the cases together.
const batchDraws = 4096

// A caseTree is what bucket elimination has kept for draws.
type caseTree struct {
	formula  formula
	ordering *ordering
	settings settings
	root     *sumCase
}

// A partialDraw has dice of its own, so that it is the same in any batch.
type partialDraw struct {
	dice
	values []bool // by level
}

// draws is as [result.draws]. The error is the cause of ctx, or [ErrMemory].
func (t *caseTree) draws(ctx context.Context, n int, seed uint64) iter.Seq2[[]bool, error] {
	return func(yield func([]bool, error) bool) {
		b := backward{summer: newSummer(ctx, t.ordering, t.settings.factors), ctx: ctx}
		values := make([]bool, t.formula.vars)
		solution := make([]bool, t.formula.history.originalVars())
		for done := 0; done < n; {
			batch := make([]*partialDraw, min(n-done, batchDraws))
			for i := range batch {
				batch[i] = &partialDraw{newDice(seed, uint64(done+i)), make([]bool, b.levels())}
			}
			if err := b.assign(b.whole(t.formula), t.root, batch, t.settings.circuitBytes); err != nil {
				yield(nil, err)
				return
			}
			for _, d := range batch {
				for level, v := range b.variables {
					values[v] = d.values[level]
				}
				t.formula.history.extend(solution, values, d.toss)
				if !yield(solution, nil) {
					return
				}
			}
			done += len(batch)
		}
	}
}

// backward goes through buckets with draws.
type backward struct {
	*summer
	ctx context.Context

	// These are kept to save allocations.
	weights     [2]big.Int
	view, spare big.Int
}

// assign gives each draw values for the levels of p, whose value is that of c. bytes limits the size of the buckets.
func (b *backward) assign(p sumProduct, c *sumCase, draws []*partialDraw, bytes int) error {
	var buckets []bucket
	rest, err := b.reduce(p, func(summed bucket) error {
		buckets = append(buckets, summed)
		for _, f := range summed.factors {
			bytes -= f.Bytes()
		}
		if bytes < 0 {
			return ErrMemory
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(rest.levels) > 0 {
		if err := b.assignHalves(rest, c, draws, bytes); err != nil {
			return err
		}
	}
	for _, summed := range slices.Backward(buckets) {
		if b.ctx.Err() != nil {
			return context.Cause(b.ctx)
		}
		for _, d := range draws {
			b.assignLevel(summed, d)
		}
	}
	return nil
}

// assignHalves is assign for a sum that has been reduced, and that the count has split.
func (b *backward) assignHalves(p sumProduct, c *sumCase, draws []*partialDraw, bytes int) error {
	if c.low == nil || !slices.Contains(p.levels, c.level) {
		panic("count: the cases of the draws are not those of the count")
	}
	picked := map[bool][]*partialDraw{}
	for _, d := range draws {
		value := d.below(c.count).Cmp(c.high.count) < 0
		picked[value] = append(picked[value], d)
	}
	for value, half := range map[bool]*sumCase{false: c.low, true: c.high} {
		if len(picked[value]) == 0 {
			continue
		}
		given, fixed, err := b.given(p, add.Literal{Level: c.level, Value: value})
		if err != nil {
			return err
		}
		for _, d := range picked[value] {
			for _, l := range fixed {
				d.values[l.Level] = l.Value
			}
		}
		if err := b.assign(given, half, picked[value], bytes); err != nil {
			return err
		}
	}
	return nil
}

// assignLevel draws the value of the level of a bucket.
func (b *backward) assignLevel(summed bucket, d *partialDraw) {
	without, with := &b.weights[0], &b.weights[1]
	d.values[summed.level] = false
	b.weigh(without, summed.factors, d.values)
	d.values[summed.level] = true
	if without.Sign() == 0 {
		return
	}
	b.weigh(with, summed.factors, d.values)
	d.values[summed.level] = with.Sign() != 0 && d.below(without.Add(without, with)).Cmp(with) < 0
}

// weigh sets weight to the product of the factors at the values.
func (b *backward) weigh(weight *big.Int, factors []factor, values []bool) {
	weight.SetUint64(1)
	for _, f := range factors {
		if f.At(values, &b.view).Cmp(one) != 0 {
			weight.Set(b.spare.Mul(weight, &b.view))
		}
		if weight.Sign() == 0 {
			return
		}
	}
}
