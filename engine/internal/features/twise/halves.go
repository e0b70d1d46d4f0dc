package twise

import (
	"cmp"
	"context"
	"math"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// The solver is poor at adding up and at counting. Suppose that the interactions which imply a literal need 10 rows,
// and those which imply its negation need 7, because of an antichain. Each is shown in a moment, while the solver may
// never show that all of them need 17. So a problem is also split at single variables, and the bounds of its halves are
// added. Each half starts from its members of the clique or from its antichain, and the solver raises it from there.

const (
	// splitsTried is how many of the most promising variables are tried before the choice is made again.
	splitsTried = 8
	// firstAllowance is the effort that one question about a half gets at first. It grows with each choice.
	firstAllowance = 1 << 22
)

// A split is the two halves at a variable.
type split [2]*part

func (s split) bound() int { return s[0].bound + s[1].bound }

// A splitter raises the lower bound by splits.
type splitter struct {
	*bounder
	formula *sat.CNF
	kept    int // the rows that count for an antichain, but not for the bound

	// These are by the literal of a half.
	proven []int // the rows that it is known to need
	enough []int // the rows that are known to cover it

	splits    []split // those that are left to try
	allowance int
	exact     *exactSearch // about the first unfinished half of the first split, or nil
	half      int          // which one that is
}

func newSplitter(b *bounder, f *sat.CNF, kept int) *splitter {
	return &splitter{
		bounder: b,
		formula: f,
		kept:    kept,
		proven:  make([]int, len(b.value)),
		enough:  slices.Repeat([]int{math.MaxInt32}, len(b.value)),
	}
}

// run goes on for about the given effort, and returns a bound of at least the known one. The rows are a complete
// sample.
func (s *splitter) run(ctx context.Context, rows []row, known, effort int) int {
	if len(s.splits) == 0 {
		s.splits = s.choose(ctx, rows, known)
		s.allowance += max(firstAllowance, s.allowance/2)
	}
	for end := s.effort + effort; len(s.splits) > 0 && s.effort < end && ctx.Err() == nil; {
		first := s.splits[0]
		isFinished := !s.canExceed(first, known) || s.raise(ctx, first[s.half], end-s.effort)
		known = max(known, first.bound())
		if isFinished {
			s.exact = nil
			s.half = 1 - s.half
			if s.half == 0 {
				s.splits = s.splits[1:]
			}
		}
	}
	return known
}

func (s *splitter) canExceed(halves split, bound int) bool {
	return s.enough[halves[0].literal]+s.enough[halves[1].literal] > bound
}

// raise works on the question whether the bound of a half can be met, and reports whether there is no more to ask.
func (s *splitter) raise(ctx context.Context, half *part, effort int) (isFinished bool) {
	if half.bound >= s.enough[half.literal] {
		return true
	}
	if s.exact == nil {
		s.exact = s.newExactSearch(ctx, s.formula, *half)
	}
	sample, refuted := s.exact.run(ctx, min(effort, s.allowance-s.exact.spent))
	switch {
	case refuted:
		half.bound++
		s.proven[half.literal] = half.bound
		s.exact = nil
		return false
	case sample != nil:
		s.enough[half.literal] = half.bound
		return true
	}
	return s.exact.spent >= s.allowance
}

// choose returns the splits with the best bounds so far, among those that may come to exceed the known one.
func (s *splitter) choose(ctx context.Context, rows []row, known int) (splits []split) {
	variables := len(s.value) / 2
	for l, having := range newMatrix(rows, variables).columns {
		s.enough[l] = min(s.enough[l], population(having))
	}
	refuting := s.refutingAmong(len(s.value), s.best)
	for _, v := range s.random.Perm(variables) {
		halt.Poll(ctx)
		var halves split
		for n := range halves {
			half := &part{literal: sat.Var(v).Is(n == 0)}
			for member := range refuting[half.literal.Not()].all() {
				half.members = append(half.members, s.best[member])
			}
			half.bound = max(len(half.members), s.antichainIn(half.literal)-s.kept, s.proven[half.literal])
			halves[n] = half
		}
		if halves[0].bound > 0 && halves[1].bound > 0 && s.canExceed(halves, known) {
			splits = append(splits, halves)
		}
	}
	slices.SortStableFunc(splits, func(a, b split) int { return cmp.Compare(b.bound(), a.bound()) })
	return splits[:min(splitsTried, len(splits))]
}

// antichainIn returns how many rows need to have l for the sake of an antichain of literals that imply it.
func (b *bounder) antichainIn(l sat.Lit) int {
	if b.antichains == nil {
		return 0
	}
	candidates := newLiteralSet(b.required.variables)
	b.assume(l.Not())
	for _, implied := range b.trail {
		if int(implied.Var()) < b.required.variables {
			candidates.add(implied.Not())
		}
	}
	b.undo(0)
	b.effort += 4 * b.required.variables
	return rowsForAntichain(b.antichains.size(candidates, false))
}

// implying returns the required interactions that propagation shows to imply a literal. One may be in the lines of only
// some of its stems.
func (b *bounder) implying(ctx context.Context, l sat.Lit) *table {
	implying := newTable(b.required.strength, b.required.variables)
	b.assume(l.Not())
	mark := len(b.trail)
	for s := range implying.stems() {
		line := b.required.line(s)
		if line.isEmpty() {
			continue
		}
		halt.Poll(ctx)
		if !b.assume(s[:implying.strength-1]...) {
			copy(implying.line(s), line)
			continue
		}
		for _, implied := range b.trail {
			if int(implied.Var()) < implying.variables && line.has(implied.Not()) {
				implying.line(s).add(implied.Not())
			}
		}
		b.effort += len(b.trail)
		b.undo(mark)
	}
	b.undo(0)
	return implying
}
