package buckets

import (
	"context"
	"math"
	"math/big"
	"slices"
)

// numbers is a table of exact numbers. Their digits are in one slice, which the collector need not look into.
type numbers struct {
	scope  scope
	digits []big.Word
	starts []int32 // by index, and one more for the end of the last
}

const (
	// zeroBytes is the size of an entry without digits.
	zeroBytes = 4
	// anyBytes is no limit, and can still be added to.
	anyBytes = math.MaxInt / 2
)

func (t *numbers) bytes() int { return len(t.digits)*wordBytes + len(t.starts)*zeroBytes }

func (t *numbers) at(index int) []big.Word { return t.digits[t.starts[index]:t.starts[index+1]] }

func (t *numbers) add(digits []big.Word) {
	t.digits = append(t.digits, digits...)
	t.starts = append(t.starts, int32(len(t.digits)))
}

// A calculator works out the count of a case. It is for one goroutine.
type calculator struct {
	ctx  context.Context
	pool *pool
	// derivatives has those of the whole count by the entries of the pool, through the cases of this calculator.
	derivatives map[entry]*big.Int

	// These are kept to save allocations. x and y share their digits with tables.
	x, y, product, sum big.Int
	// unused has tables by the number of their variables.
	unused [maxScope][]*numbers
}

func (c *calculator) newNumbers(s scope) *numbers {
	t := &numbers{}
	if unused := c.unused[len(s)]; len(unused) > 0 {
		t = unused[len(unused)-1]
		c.unused[len(s)] = unused[:len(unused)-1]
	}
	t.scope = s
	t.digits = t.digits[:0]
	t.starts = append(t.starts[:0], 0)
	return t
}

func (c *calculator) release(t *numbers) { c.unused[len(t.scope)] = append(c.unused[len(t.scope)], t) }

func (c *calculator) load(t *table) *numbers {
	loaded := c.newNumbers(t.scope)
	for _, e := range t.entries {
		loaded.add(c.pool.numbers[e].Bits())
	}
	return loaded
}

// count returns that of a connected network, or nil if the exact tables that it makes would take more than the given
// bytes. Outside is as for [search.sum]. The error is the cause of the context.
func (c *calculator) count(n network, m mode, outside *big.Int, bytes int) (*big.Int, error) {
	p := compile(n.tables, n.order)
	if m == forDraws {
		tables, err := runRounded(c.ctx, c.pool, p, n.tables)
		if err != nil {
			return nil, err
		}
		return tables[len(tables)-1][0].integer(), nil
	}
	tables := []*numbers{unitSlot: c.load(unit)}
	for _, t := range n.tables {
		tables = append(tables, c.load(t))
	}
	for _, s := range p.steps {
		if c.ctx.Err() != nil {
			return nil, context.Cause(c.ctx)
		}
		product := c.multiply(tables[s.a], tables[s.b], s.scope, s.summed, nil, bytes)
		if product == nil {
			return nil, nil
		}
		tables = append(tables, product)
		bytes -= product.bytes()
		if outside == nil {
			bytes += tables[s.a].bytes() + tables[s.b].bytes()
			c.releaseOperands(tables, s)
		}
	}
	last := tables[len(tables)-1]
	count := new(big.Int).SetBits(slices.Clone(last.at(0)))
	c.release(last)
	if outside != nil {
		c.derive(n, p, tables, outside)
	}
	c.release(tables[unitSlot])
	return count, context.Cause(c.ctx)
}

func (c *calculator) releaseOperands(tables []*numbers, s step) {
	for _, operand := range [...]slot{s.a, s.b} {
		if operand != unitSlot {
			c.release(tables[operand])
		}
	}
}

// multiply returns the product of two tables over a scope, with its first summed variables summed out. If there is a
// mask, which has the scope of the result, the result is zero wherever that is. It is nil if it would take more than
// the given bytes.
func (c *calculator) multiply(a, b *numbers, over scope, summed int, mask *numbers, bytes int) *numbers {
	result := c.newNumbers(over[summed:])
	strideA, strideB := over.strideOf(a.scope), over.strideOf(b.scope)
	inA, inB, i := 0, 0, 0
	for index := range over.size() >> summed {
		isWanted := mask == nil || len(mask.at(index)) > 0
		var sum []big.Word
		for range 1 << summed {
			if x, y := a.at(inA), b.at(inB); isWanted && len(x) > 0 && len(y) > 0 {
				sum = c.addProduct(sum, x, y)
			}
			inA += strideA[carry(i)]
			inB += strideB[carry(i)]
			i++
		}
		result.add(sum)
		if result.bytes() > bytes {
			return nil
		}
	}
	return result
}

// addProduct returns sum + x*y, which is valid until a call with another sum.
func (c *calculator) addProduct(sum, x, y []big.Word) []big.Word {
	product := x
	switch {
	case len(y) == 1 && y[0] == 1:
	case len(x) == 1 && x[0] == 1:
		product = y
	case sum == nil:
		return c.sum.Mul(c.x.SetBits(x), c.y.SetBits(y)).Bits()
	default:
		product = c.product.Mul(c.x.SetBits(x), c.y.SetBits(y)).Bits()
	}
	if sum == nil {
		return product
	}
	return c.sum.Add(c.x.SetBits(sum), c.y.SetBits(product)).Bits()
}
