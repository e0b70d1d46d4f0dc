package buckets

import (
	"context"
	"math"
	"slices"

	"spinal/sat"
)

// An outerBucket is a variable that was eliminated before there were cases. Its weight is the product of two tables.
type outerBucket struct {
	variable sat.Var
	a, b     *table
}

// An outerElimination takes out the variables that have few neighbours.
type outerElimination struct {
	pool *pool
	// buckets has, by place in the order, the tables whose first variable is there.
	buckets   [][]*table
	placeOf   []int // by variable
	constants []entry
	summed    []outerBucket
	// cells counts the entries that have been worked out.
	cells int
}

// eliminateOuter returns the core. The error is the cause of ctx, or [ErrMemory].
func eliminateOuter(ctx context.Context, f Formula, p *pool, options Options) (*outerElimination, network, error) {
	e := &outerElimination{pool: p, buckets: make([][]*table, len(f.Order)), placeOf: make([]int, len(f.Order))}
	for place, v := range f.Order {
		e.placeOf[v] = place
		e.put(&table{scope: scope{v}, entries: []entry{one, p.markOf(v)}})
	}
	for clause := range f.Clauses.Clauses() {
		e.put(tableOf(clause, func(trueLiterals int) bool { return trueLiterals > 0 }))
	}
	for group := range f.Groups.Clauses() {
		e.put(tableOf(group, func(trueLiterals int) bool { return trueLiterals <= 1 }))
	}
	width := outerWidth(f, p, options.Tuning)
	var core network
	inCore := make([]bool, len(f.Order))
	for place, v := range f.Order {
		if ctx.Err() != nil {
			return nil, core, context.Cause(ctx)
		}
		bytes := p.bytes + e.cells*entryBytes
		if bytes > options.Bytes*max(options.Cores, LeastShares) {
			return nil, core, ErrMemory
		}
		for width > alwaysNarrow && bytes+bytesOfResult<<width > options.Bytes {
			width--
		}
		bucket := e.buckets[place]
		if !inCore[v] && isWithin(bucket, width+1) {
			e.eliminate(v, bucket)
			continue
		}
		core.order = append(core.order, v)
		for _, t := range e.joinAlike(bucket) {
			core.tables = append(core.tables, t)
			for _, other := range t.scope {
				inCore[other] = true
			}
		}
	}
	core.constants = e.constants
	return e, core, nil
}

const (
	entryBytes = 4
	// alwaysNarrow is a width that is not lowered for a small formula, or for lack of memory.
	alwaysNarrow = 8
)

// outerWidth returns the most neighbours with which a variable is eliminated before there are cases. A wide table
// saves work in every case, but a small formula has few cases, in each of which most of that table falls away.
func outerWidth(f Formula, p *pool, t Tuning) int {
	const shareOfCells = 1.0 / 256 // that one table may have
	widest := t.OuterWidth
	if p.marks > 0 {
		widest += t.MarkedExtra
	}
	return min(widest, max(math.Ilogb(f.Cells*shareOfCells), alwaysNarrow))
}

func (e *outerElimination) put(t *table) {
	t = t.trimmed()
	if len(t.scope) == 0 {
		if t.entries[0] != one {
			e.constants = append(e.constants, t.entries[0])
		}
		return
	}
	first := e.placeOf[t.scope[0]]
	for _, v := range t.scope {
		first = min(first, e.placeOf[v])
	}
	e.buckets[first] = append(e.buckets[first], t)
}

// isWithin reports whether the tables have no more than limit variables together.
func isWithin(tables []*table, limit int) bool {
	var all scope
	for _, t := range tables {
		if all.lacks(t.scope) > 0 {
			all = all.with(t.scope)
		}
		if len(all) > limit {
			return false
		}
	}
	return true
}

func (e *outerElimination) eliminate(v sat.Var, bucket []*table) {
	p := newProgram(bucket)
	slots := make([]slot, len(bucket))
	for i := range slots {
		slots[i] = unitSlot + 1 + slot(i)
	}
	p.eliminate(v, slots)
	tables := append([]*table{unitSlot: unit}, bucket...)
	for _, s := range p.steps {
		tables = append(tables, e.multiply(tables[s.a], tables[s.b], s.scope, s.summed))
	}
	last := p.steps[len(p.steps)-1]
	e.summed = append(e.summed, outerBucket{v, tables[last.a], tables[last.b]})
	e.put(tables[len(tables)-1])
}

// multiply returns the product of two tables over a scope, with its first summed variables summed out.
func (e *outerElimination) multiply(a, b *table, over scope, summed int) *table {
	result := &table{scope: over[summed:], entries: make([]entry, over.size()>>summed)}
	strideA, strideB := over.strideOf(a.scope), over.strideOf(b.scope)
	inA, inB := 0, 0
	for i := range over.size() {
		sum := &result.entries[i>>summed]
		*sum = e.pool.plus(*sum, e.pool.times(a.entries[inA], b.entries[inB]))
		inA += strideA[carry(i)]
		inB += strideB[carry(i)]
	}
	e.cells += over.size()
	return result
}

// joinAlike multiplies the tables that have the same variables, once for all cases. Others stay apart, or a case could
// not tell which variables they no longer tie together.
func (e *outerElimination) joinAlike(tables []*table) (joined []*table) {
	for _, t := range tables {
		i := slices.IndexFunc(joined, func(other *table) bool {
			return len(other.scope) == len(t.scope) && other.scope.lacks(t.scope) == 0
		})
		if i < 0 {
			joined = append(joined, t)
		} else {
			joined[i] = e.multiply(joined[i], t, joined[i].scope, 0)
		}
	}
	return joined
}
