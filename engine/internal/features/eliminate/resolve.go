package eliminate

import (
	"cmp"
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Each new clause is checked for subsumption and self-subsuming resolution, in both directions, as in
// SatELite (Eén and Biere, SAT 2005).

// A clause has its literals in order, and no variable twice.
type clause struct {
	literals  []sat.Lit
	signature uint64 // has a bit for each variable, which others share
	removed   bool
}

// A resolver holds a formula that has a solution. Its lists may still have clauses that are removed.
type resolver struct {
	ctx     context.Context
	kept    []bool // by variable
	clauses []*clause
	occurs  [][]*clause // by literal
	count   []int       // by literal: how many clauses have it, and are not removed
	// filed has each clause under just one of its variables, which was the rarest at the time.
	filed   [][]*clause
	pending [][]sat.Lit // the clauses that are still to be added
}

func newResolver(ctx context.Context, f *sat.CNF, kept []bool) *resolver {
	r := &resolver{
		ctx:    ctx,
		kept:   kept,
		occurs: make([][]*clause, 2*f.Vars),
		count:  make([]int, 2*f.Vars),
		filed:  make([][]*clause, f.Vars),
	}
	for literals := range f.Clauses() {
		if sorted, ok := normalised(slices.Clone(literals)); ok {
			r.add(sorted)
		}
	}
	return r
}

// normalised sorts the literals in place and drops repeats. It reports false if the clause is always true.
func normalised(literals []sat.Lit) ([]sat.Lit, bool) {
	slices.Sort(literals)
	literals = slices.Compact(literals)
	for i := 1; i < len(literals); i++ {
		if literals[i] == literals[i-1].Not() {
			return nil, false
		}
	}
	return literals, true
}

// formula returns the clauses, those first that are most worth keeping: the finished, and then the short.
func (r *resolver) formula() *sat.CNF {
	clauses := slices.DeleteFunc(slices.Clone(r.clauses), isRemoved)
	slices.SortStableFunc(clauses, func(a, b *clause) int { return len(a.literals) - len(b.literals) })
	f := &sat.CNF{Vars: len(r.kept)}
	for _, unfinished := range []bool{false, true} {
		for _, c := range clauses {
			if _, hidden := hiddenIn(c.literals, r.kept); hidden == unfinished {
				f.Add(c.literals...)
			}
		}
	}
	return f
}

func isRemoved(c *clause) bool { return c.removed }

// eliminateCheap eliminates hidden variables, as long as there is one that adds at most growth clauses.
// It stops early once the formula has doubled, since much of it is then likely to be redundant.
func (r *resolver) eliminateCheap(growth int) {
	most := 2*len(r.clauses) + growth
	for {
		var cheap []sat.Var
		for v := range sat.Var(len(r.kept)) {
			if !r.kept[v] && r.occurrences(v) > 0 && r.growth(v) <= growth {
				cheap = append(cheap, v)
			}
		}
		if len(cheap) == 0 {
			return
		}
		slices.SortStableFunc(cheap, func(a, b sat.Var) int { return cmp.Compare(r.growth(a), r.growth(b)) })
		for _, v := range cheap {
			if r.growth(v) <= growth {
				r.eliminate(v)
			}
			if len(r.clauses) > most {
				return
			}
		}
	}
}

func (r *resolver) occurrences(v sat.Var) int { return r.count[v.Is(true)] + r.count[v.Is(false)] }

// growth returns the most clauses that eliminating v can add.
func (r *resolver) growth(v sat.Var) int {
	return r.count[v.Is(true)]*r.count[v.Is(false)] - r.occurrences(v)
}

// eliminate replaces the clauses of v by their resolvents.
func (r *resolver) eliminate(v sat.Var) {
	with := r.take(v.Is(true))
	without := r.take(v.Is(false))
	var joined []sat.Lit
	for _, a := range with {
		halt.Poll(r.ctx)
		for _, b := range without {
			if clashBeside(v, a, b) {
				continue
			}
			joined = append(append(joined[:0], a.literals...), b.literals...)
			joined = slices.DeleteFunc(joined, func(l sat.Lit) bool { return l.Var() == v })
			slices.Sort(joined)
			r.add(slices.Clone(slices.Compact(joined)))
		}
	}
}

// clashBeside reports whether the resolvent of two clauses on v is always true. In an alternative group nearly all are,
// and one of the two is long. So this goes through the shorter.
func clashBeside(v sat.Var, a, b *clause) bool {
	if len(a.literals) > len(b.literals) {
		a, b = b, a
	}
	return slices.ContainsFunc(a.literals, func(l sat.Lit) bool {
		_, found := slices.BinarySearch(b.literals, l.Not())
		return found && l.Var() != v
	})
}

// take removes the clauses that have l, and returns them.
func (r *resolver) take(l sat.Lit) []*clause {
	taken := slices.DeleteFunc(r.occurs[l], isRemoved)
	r.occurs[l] = nil
	for _, c := range taken {
		r.remove(c)
	}
	return taken
}

func (r *resolver) remove(c *clause) {
	c.removed = true
	for _, l := range c.literals {
		r.count[l]--
	}
}

// add adds a normalised clause, which it keeps, and simplifies the formula with it.
func (r *resolver) add(literals []sat.Lit) {
	r.pending = append(r.pending, literals)
	for len(r.pending) > 0 {
		halt.Poll(r.ctx)
		last := len(r.pending) - 1
		c := &clause{literals: r.pending[last]}
		r.pending = r.pending[:last]
		c.sign()
		if r.shortenUnlessNeedless(c) {
			r.insert(c)
		}
	}
}

const signatureBits = 64

func (c *clause) sign() {
	c.signature = 0
	for _, l := range c.literals {
		c.signature |= 1 << (l.Var() % signatureBits)
	}
}

// shortenUnlessNeedless drops the literals of a new clause that those of the formula allow it to lose, and reports
// whether it is still needed. One pass can drop many, since a long clause has many others to go through.
func (r *resolver) shortenUnlessNeedless(c *clause) bool {
	for {
		literals := c.literals
		for _, l := range literals {
			for _, other := range r.filed[l.Var()] {
				if other.removed {
					continue
				}
				shorter, ok := simplified(other, c)
				if ok && shorter == nil {
					return false
				}
				if ok {
					c.literals = shorter
					c.sign()
				}
			}
		}
		if len(c.literals) == len(literals) {
			return true
		}
	}
}

// insert adds a clause that is not empty, in place of those that it makes needless or shorter.
func (r *resolver) insert(c *clause) {
	rarest := slices.MinFunc(c.literals, func(a, b sat.Lit) int {
		return r.occurrences(a.Var()) - r.occurrences(b.Var())
	})
	for _, l := range []sat.Lit{rarest, rarest.Not()} {
		r.occurs[l] = slices.DeleteFunc(r.occurs[l], isRemoved)
		for _, other := range r.occurs[l] {
			shorter, ok := simplified(c, other)
			if ok {
				r.remove(other)
			}
			if shorter != nil {
				r.pending = append(r.pending, shorter)
			}
		}
	}
	r.clauses = append(r.clauses, c)
	r.filed[rarest.Var()] = append(r.filed[rarest.Var()], c)
	for _, l := range c.literals {
		r.occurs[l] = append(r.occurs[l], c)
		r.count[l]++
	}
}

// simplified reports whether b can go, given a. That is so if b has all the literals of a. It is also so
// if b has one of them negated and all the others, and then b without that one is returned to take its place.
func simplified(a, b *clause) (shorter []sat.Lit, ok bool) {
	if a.signature&^b.signature != 0 || len(a.literals) > len(b.literals) {
		return nil, false
	}
	const none = -1
	negated := none
	for _, l := range a.literals {
		at, _ := slices.BinarySearch(b.literals, l.Var().Is(true)) // the less of the variable's two literals
		switch {
		case at == len(b.literals):
			return nil, false
		case b.literals[at] == l:
		case b.literals[at] == l.Not() && negated == none:
			negated = at
		default:
			return nil, false
		}
	}
	if negated == none {
		return nil, true
	}
	return slices.Concat(b.literals[:negated], b.literals[negated+1:]), true
}
