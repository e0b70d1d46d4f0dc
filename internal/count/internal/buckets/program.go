package buckets

import (
	"cmp"
	"slices"

	"spinal/sat"
)

// A program says which tables to multiply, two at a time. It knows only their scopes, so it serves for entries of a
// pool, for exact numbers and for rounded ones alike.
type program struct {
	// scopes is by slot. The tables that are given come first, and each step adds one.
	scopes []scope
	steps  []step
}

// A slot is the number of a table in a program.
type slot int

// unitSlot has the table that is 1, for a bucket with fewer than two.
const unitSlot slot = 0

// A step multiplies two tables. No other step uses them.
type step struct {
	a, b slot
	// scope is that of the product. If summed is 1, its first variable is summed out, and otherwise summed is 0.
	scope  scope
	summed int
}

func newProgram(tables []*table) *program {
	p := &program{scopes: []scope{unitSlot: nil}}
	for _, t := range tables {
		p.scopes = append(p.scopes, t.scope)
	}
	return p
}

func (p *program) add(s step) slot {
	p.steps = append(p.steps, s)
	p.scopes = append(p.scopes, s.scope[s.summed:])
	return slot(len(p.scopes) - 1)
}

// resultOf returns the slot that a step fills.
func (p *program) resultOf(step int) slot { return slot(len(p.scopes) - len(p.steps) + step) }

// eliminate adds the steps that sum v out of the product of some tables, and returns the result. It overwrites the
// bucket. Each time, the smallest table goes into the one with which it has the fewest variables.
func (p *program) eliminate(v sat.Var, bucket []slot) slot {
	smallerFirst := func(a, b slot) int { return cmp.Compare(len(p.scopes[a]), len(p.scopes[b])) }
	for len(bucket) < 2 {
		bucket = append(bucket, unitSlot)
	}
	slices.SortStableFunc(bucket, smallerFirst)
	for len(bucket) > 2 {
		smallest := bucket[0]
		bucket = bucket[1:]
		i := p.closest(bucket, p.scopes[smallest])
		product := p.add(step{a: bucket[i], b: smallest, scope: p.scopes[bucket[i]].with(p.scopes[smallest])})
		bucket[i] = product
		for ; i+1 < len(bucket) && smallerFirst(bucket[i], bucket[i+1]) > 0; i++ {
			bucket[i], bucket[i+1] = bucket[i+1], bucket[i]
		}
	}
	a, b := bucket[1], bucket[0]
	return p.add(step{a: a, b: b, scope: scope{v}.with(p.scopes[a]).with(p.scopes[b]), summed: 1})
}

// closest returns the index of the first table that has the fewest variables together with a scope. The smaller tables
// must come first.
func (p *program) closest(bucket []slot, with scope) (best int) {
	fewest := 2 * maxScope
	for i, s := range bucket {
		if len(p.scopes[s]) >= fewest {
			break
		}
		if together := len(p.scopes[s]) + p.scopes[s].lacks(with); together < fewest {
			best = i
			fewest = together
		}
	}
	return best
}

// compile returns the program that eliminates all variables of connected tables. Its last step gives their count.
func compile(tables []*table, order []sat.Var) *program {
	p := newProgram(tables)
	var left []slot
	for i := range tables {
		left = append(left, unitSlot+1+slot(i))
	}
	for _, v := range order {
		var bucket []slot
		left = slices.DeleteFunc(left, func(s slot) bool {
			has := slices.Contains(p.scopes[s], v)
			if has {
				bucket = append(bucket, s)
			}
			return has
		})
		left = append(left, p.eliminate(v, bucket))
	}
	return p
}
