package buckets

import (
	"context"
	"math/big"
)

// Draws need only the ratios of counts, and floating point gives those ten times as fast. Each operation is off by at
// most 2^-53 of its result, and nothing is subtracted, so a weight that m operations lead to is off by at most about
// m * 2^-53 of itself. A weight is zero exactly if the count is.
//
// With n variables and c clauses, a term of a weight is rounded and multiplied once for each table and added once for
// each variable, so m is at most 3(n + c). The chance of a choice is off by at most half as much as its weights, and a
// draw makes n choices. So the chance of any set of solutions is off by less than n(n + c) * 2^-52.

// A rounded number is mantissa * radix^exponent, where the mantissa is 0, or at least 1 and below the radix. A float64
// alone would end at 2^1024.
type rounded struct {
	mantissa float64
	exponent int
}

const (
	radixBits    = 256
	radix        = 0x1p256
	roundedBytes = 16
)

func round(n *big.Int) rounded {
	if n.IsUint64() {
		return rounded{mantissa: float64(n.Uint64())}
	}
	exponent := (n.BitLen() - 1) / radixBits
	var f big.Float
	mantissa, _ := f.SetMantExp(f.SetInt(n), -radixBits*exponent).Float64()
	return rounded{mantissa, exponent}.normal()
}

func (r rounded) integer() *big.Int {
	f := big.NewFloat(r.mantissa)
	n, _ := f.SetMantExp(f, radixBits*r.exponent).Int(nil)
	return n
}

func (r rounded) normal() rounded {
	if r.mantissa >= radix {
		return rounded{r.mantissa / radix, r.exponent + 1}
	}
	return r
}

func (r rounded) times(other rounded) rounded {
	// The conversion keeps a processor from fusing this with a sum, so that a seed gives the same draws on all.
	return rounded{float64(r.mantissa * other.mantissa), r.exponent + other.exponent}.normal()
}

func (r rounded) plus(other rounded) rounded {
	if r.mantissa == 0 || other.mantissa != 0 && other.exponent > r.exponent {
		r, other = other, r
	}
	return rounded{r.mantissa + other.mantissaAt(r.exponent), r.exponent}.normal()
}

// mantissaAt returns the mantissa for an exponent that is no less than that of r, unless r is zero.
func (r rounded) mantissaAt(exponent int) float64 {
	switch exponent - r.exponent {
	case 0:
		return r.mantissa
	case 1:
		return r.mantissa / radix
	}
	return 0 // it is less than 1/radix
}

// shareOf returns r divided by a sum that has it.
func (r rounded) shareOf(sum rounded) float64 { return r.mantissaAt(sum.exponent) / sum.mantissa }

// runRounded returns the tables of all slots of a program. The error is the cause of ctx.
func runRounded(ctx context.Context, numbers *pool, p *program, given []*table) ([][]rounded, error) {
	tables := [][]rounded{unitSlot: {{mantissa: 1}}}
	for _, t := range given {
		loaded := make([]rounded, len(t.entries))
		for i, e := range t.entries {
			loaded[i] = numbers.rounded[e]
		}
		tables = append(tables, loaded)
	}
	for _, s := range p.steps {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		a, b := tables[s.a], tables[s.b]
		strideA, strideB := s.scope.strideOf(p.scopes[s.a]), s.scope.strideOf(p.scopes[s.b])
		result := make([]rounded, s.scope.size()>>s.summed)
		inA, inB := 0, 0
		for i := range s.scope.size() {
			product := a[inA].times(b[inB])
			if i&s.summed == 1 {
				product = product.plus(result[i>>1])
			}
			result[i>>s.summed] = product
			inA += strideA[carry(i)]
			inB += strideB[carry(i)]
		}
		tables = append(tables, result)
	}
	return tables, nil
}
