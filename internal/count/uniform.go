package count

import (
	"context"
	"encoding/binary"
	"iter"
	"math/big"
	"math/rand/v2"

	"spinal/internal/count/internal/buckets"
	"spinal/sat"
)

// A walk down the circuit that takes each input of a disjunction with a chance in proportion to its count
// reaches every solution with the same chance (Sharma, Gupta, Roy and Meel, LPAR 2018). No number is
// rounded on the way.

// Uniform yields n solutions of cnf, as the value of each variable, or none if it has none. Each is drawn by
// itself, with equal chances for all that [Solutions] counts, but for rounding where bucket elimination makes the
// draws. The values of hidden variables mean nothing. The same arguments give the same solutions, and a smaller n the
// first of them.
//
// The slice is valid until the next is yielded. An error is as for [Solutions], and comes last.
func Uniform(ctx context.Context, cnf *sat.CNF, n int, seed uint64, options Options) iter.Seq2[[]bool, error] {
	return func(yield func([]bool, error) bool) {
		r, err := solve(ctx, cnf, options, forDraws)
		if err != nil {
			yield(nil, err)
			return
		}
		if r.count.Sign() == 0 {
			return
		}
		for solution, err := range r.draws(ctx, n, seed) {
			if ctx.Err() != nil {
				yield(nil, context.Cause(ctx))
				return
			}
			if !yield(solution, err) {
				return
			}
		}
	}
}

// draws needs a result that is for draws, and has a solution.
func (r *result) draws(ctx context.Context, n int, seed uint64) iter.Seq2[[]bool, error] {
	if r.sampler != nil {
		return r.sampler.draws(ctx, r.history, n, seed)
	}
	return func(yield func([]bool, error) bool) {
		d := newDrawer(r, seed)
		for range n {
			if !yield(d.draw(), nil) {
				return
			}
		}
	}
}

// A sampler draws by bucket elimination.
type sampler struct {
	*buckets.Sampler
	vars int
}

// draws is as [result.draws]. The cases that some draw of a batch picks are worked out again for each batch.
func (s *sampler) draws(ctx context.Context, h *history, n int, seed uint64) iter.Seq2[[]bool, error] {
	const batchDraws = 4096
	return func(yield func([]bool, error) bool) {
		solution := make([]bool, h.originalVars())
		for done := 0; done < n; done += batchDraws {
			batch := make([]buckets.Draw, min(n-done, batchDraws))
			for i := range batch {
				batch[i] = buckets.Draw{Random: newDice(seed, uint64(done+i)).random, Values: make([]bool, s.vars)}
			}
			if err := s.Assign(ctx, batch); err != nil {
				yield(nil, err)
				return
			}
			for _, d := range batch {
				h.extend(solution, d.Values, (&dice{random: d.Random}).toss)
				if !yield(solution, nil) {
					return
				}
			}
		}
	}
}

type drawer struct {
	*circuit
	dice
	history  *history
	values   []bool // by variable of the circuit
	solution []bool // by original variable

	// These are kept to save allocations.
	pending []gateID
	view    big.Int
}

// newDrawer needs a result with a circuit and a solution.
func newDrawer(r *result, seed uint64) *drawer {
	return &drawer{
		circuit:  r.circuit,
		dice:     newDice(seed, 0),
		history:  r.history,
		values:   make([]bool, r.circuit.vars),
		solution: make([]bool, r.history.originalVars()),
	}
}

// draw returns a solution of the original formula, which is valid until the next call.
func (d *drawer) draw() []bool {
	clear(d.values)
	d.pending = append(d.pending, d.root)
	for len(d.pending) > 0 {
		last := len(d.pending) - 1
		g := d.pending[last]
		d.pending = d.pending[:last]
		d.visit(g)
	}
	d.history.extend(d.solution, d.values, d.toss)
	return d.solution
}

func (d *drawer) visit(g gateID) {
	literals := d.literalsOf(g)
	inputs := d.inputsOf(g)
	switch d.gates[g].kind {
	case conjunction:
		for _, l := range literals {
			d.set(l, true)
		}
		for _, v := range d.freeOf(g) {
			d.values[v] = d.toss()
		}
		d.pending = append(d.pending, inputs...)
	case disjunction:
		chosen := inputs[1]
		number := d.below(d.countOf(g, &d.view))
		if number.Cmp(d.countOf(inputs[0], &d.view)) < 0 {
			chosen = inputs[0]
		}
		d.pending = append(d.pending, chosen)
	case atLeastOne:
		for satisfied := false; !satisfied; {
			for _, l := range literals {
				value := d.toss()
				d.set(l, value)
				satisfied = satisfied || value
			}
		}
	case atMostOne:
		chosen := d.random.IntN(len(literals) + 1) // the last number stands for none
		for i, l := range literals {
			d.set(l, i == chosen)
		}
	}
}

func (d *drawer) set(l sat.Lit, value bool) { d.values[l.Var()] = l.Positive() == value }

// dice make the random choices of draws.
type dice struct {
	random *rand.Rand

	// These are kept to save allocations.
	words  []big.Word
	number big.Int
}

// newDice returns dice whose choices are independent of those with another seed or stream.
func newDice(seed, stream uint64) dice {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], stream)
	return dice{random: rand.New(rand.NewChaCha8(key))}
}

func (d *dice) toss() bool { return d.random.Uint64()&1 == 1 }

// below returns one of the numbers from 0 up to the positive limit, without it, all with the same chance.
// It draws numbers with as many bits until one is less. The result is valid until the next call.
func (d *dice) below(limit *big.Int) *big.Int {
	const bitsInWord = 8 * wordBytes
	length := len(limit.Bits())
	surplus := length*bitsInWord - limit.BitLen()
	for {
		d.words = d.words[:0]
		for range length {
			d.words = append(d.words, big.Word(d.random.Uint64()))
		}
		d.words[length-1] >>= surplus
		if d.number.SetBits(d.words).Cmp(limit) < 0 {
			return &d.number
		}
	}
}
