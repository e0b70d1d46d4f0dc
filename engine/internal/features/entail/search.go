// Package entail tells which clauses follow from others, for formulas that are asked tens of thousands
// of such questions.
//
// A clause does not follow if some solution of the others makes it false, and in a feature model that
// solution is nearly always close to any other. So each question starts at one known solution, makes
// the clause false, and mends what that breaks. Only the clauses of flipped variables are ever looked
// at, and nothing is learnt, so that a clause can be left out for one question at no cost. The few
// questions that take long go to the solver.
//
// At the end of its context, everything here abandons the work as package halt describes.
package entail

import (
	"slices"

	"spinal/sat"
)

// An outcome says whether a clause follows.
type outcome uint8

const (
	undecided outcome = iota
	follows
	refuted
)

// A decisions has bit i set for the decision at depth i. The last bit stands for all deeper ones too.
type decisions uint64

const lastDepth = 63

// A search is backtracking over the ways to mend a broken clause, with conflict-directed backjumping
// (Prosser, 1993). A variable that is not fixed has its value in the solution at which it starts.
type search struct {
	formula *sat.CNF
	occurs  [][]occurrence // by literal
	leftOut []bool         // by clause

	isTrue []bool      // by literal
	fixed  []bool      // by variable
	cause  []decisions // by fixed variable: those that force its value
	trail  []sat.Lit   // the fixed literals
	// Every false clause that is not left out is in broken, or has the negation of one of flipped[head:].
	flipped []sat.Lit
	head    int
	broken  []int32
	steps   int // how many are left for this question
}

// newSearch starts at a solution of f.
func newSearch(f *sat.CNF, solution func(sat.Lit) bool) *search {
	s := &search{
		formula: f,
		occurs:  occurrences(f, solution),
		leftOut: make([]bool, f.Len()),
		isTrue:  make([]bool, 2*f.Vars),
		fixed:   make([]bool, f.Vars),
		cause:   make([]decisions, f.Vars),
	}
	for l := range s.isTrue {
		s.isTrue[l] = solution(sat.Lit(l))
	}
	return s
}

// An occurrence is a clause that has some literal.
type occurrence struct {
	clause int32
	// blocker is a literal of the clause that is likely to be true when that one is false, which saves a look.
	blocker sat.Lit
}

// occurrences lists the clauses of each literal, the shortest first. The lists share one array.
func occurrences(f *sat.CNF, solution func(sat.Lit) bool) [][]occurrence {
	counts := make([]int32, 2*f.Vars)
	for _, l := range f.Literals() {
		counts[l]++
	}
	room := make([]occurrence, f.Size())
	occurs := make([][]occurrence, len(counts))
	for l, n := range counts {
		occurs[l] = room[:0:n]
		room = room[n:]
	}
	for _, i := range shortestFirst(f) {
		clause := f.Clause(int(i))
		// The first two literals that the solution has are the blockers, and it has at least one.
		at := slices.IndexFunc(clause, solution)
		first := clause[at]
		second := clause[(at+1)%len(clause)]
		if next := slices.IndexFunc(clause[at+1:], solution); next >= 0 {
			second = clause[at+1+next]
		}
		for _, l := range clause {
			o := occurrence{clause: i, blocker: first}
			if l == first {
				o.blocker = second
			}
			occurs[l] = append(occurs[l], o)
		}
	}
	return occurs
}

// shortestFirst returns the indexes of the clauses by their length, and otherwise in order.
func shortestFirst(f *sat.CNF) []int32 {
	var byLength [][]int32
	for i := range f.Len() {
		n := len(f.Clause(i))
		if n >= len(byLength) {
			byLength = append(byLength, make([][]int32, n+1-len(byLength))...)
		}
		byLength[n] = append(byLength[n], int32(i))
	}
	return slices.Concat(byLength...)
}

// clone returns a search for another goroutine. No question may be under way.
func (s *search) clone() *search {
	return &search{
		formula: s.formula,
		occurs:  s.occurs,
		leftOut: slices.Clone(s.leftOut),
		isTrue:  slices.Clone(s.isTrue),
		fixed:   slices.Clone(s.fixed),
		cause:   make([]decisions, len(s.cause)),
		trail:   slices.Clone(s.trail),
	}
}

// fixUnits fixes all that unit propagation gives, and tells, by clause, which ones that takes.
// None of those may be left out until the search has gone back to its start.
func (s *search) fixUnits() []bool {
	used := make([]bool, s.formula.Len())
	visit := func(i int) {
		if s.leftOut[i] {
			return
		}
		if l, ok := s.unitOf(s.formula.Clause(i)); ok {
			used[i] = true
			s.fix(l, 0)
		}
	}
	for i := range s.formula.Len() {
		visit(i)
	}
	for next := 0; next < len(s.trail); next++ { //nolint:intrange // the trail grows
		for _, o := range s.occurs[s.trail[next].Not()] {
			visit(int(o.clause))
		}
	}
	return used
}

// unitOf returns the literal of a clause that is not fixed, if all the others are fixed as false.
func (s *search) unitOf(clause []sat.Lit) (unit sat.Lit, ok bool) {
	for _, l := range clause {
		switch {
		case s.fixed[l.Var()] && !s.isTrue[l]:
		case s.fixed[l.Var()] || ok:
			return 0, false
		default:
			unit = l
			ok = true
		}
	}
	return unit, ok
}

// ask tells, within the given number of steps, whether a clause follows from those that are not left out.
func (s *search) ask(clause []sat.Lit, steps int) outcome {
	defer s.backTo(s.mark())
	s.steps = steps
	for _, l := range clause {
		if !s.fixed[l.Var()] {
			s.fix(l.Not(), 0)
		} else if s.isTrue[l] {
			return follows
		}
	}
	// A clause that says as much or more is found soonest from the rarest literal.
	slices.SortFunc(s.flipped, func(a, b sat.Lit) int { return len(s.occurs[a.Not()]) - len(s.occurs[b.Not()]) })
	result, _ := s.mend(0, 0)
	return result
}

// A mark is a state of the search in which everything was propagated.
type mark struct{ trail, flipped, broken int }

func (s *search) mark() mark { return mark{len(s.trail), len(s.flipped), len(s.broken)} }

func (s *search) backTo(m mark) {
	for _, l := range s.trail[m.trail:] {
		s.fixed[l.Var()] = false
	}
	for _, l := range s.flipped[m.flipped:] {
		s.isTrue[l], s.isTrue[l.Not()] = false, true
	}
	s.trail = s.trail[:m.trail]
	s.flipped = s.flipped[:m.flipped]
	s.broken = s.broken[:m.broken]
	s.head = m.flipped
}

// fix makes l true. Its variable must not be fixed.
func (s *search) fix(l sat.Lit, cause decisions) {
	s.fixed[l.Var()] = true
	s.cause[l.Var()] = cause
	s.trail = append(s.trail, l)
	if !s.isTrue[l] {
		s.isTrue[l], s.isTrue[l.Not()] = true, false
		s.flipped = append(s.flipped, l)
	}
}

// mend looks for a solution with the fixed literals, where those before broken[next] are mended.
// If there is none, it returns decisions that are enough to rule one out.
func (s *search) mend(next, depth int) (outcome, decisions) {
	if conflict, found := s.propagate(); found {
		return follows, conflict
	}
	if s.steps < 0 {
		return undecided, 0
	}
	for next < len(s.broken) && s.holds(s.formula.Clause(int(s.broken[next]))) {
		next++
	}
	if next == len(s.broken) {
		return refuted, 0
	}
	clause := s.formula.Clause(int(s.broken[next]))
	decision := decisions(1) << min(depth, lastDepth)
	for {
		l, free, cause := s.choices(clause)
		if free == 0 {
			return follows, cause
		}
		before := s.mark()
		s.fix(l, decision)
		result, conflict := s.mend(next+1, depth+1)
		if result != follows || conflict&decision == 0 {
			return result, conflict
		}
		s.backTo(before)
		if depth <= lastDepth {
			conflict &^= decision
		}
		s.fix(l.Not(), conflict)
	}
}

// propagate mends the broken clauses that leave no choice, and notes the others. It stops at one that
// cannot be mended, and returns the decisions behind that; or when the steps run out.
func (s *search) propagate() (conflict decisions, found bool) {
	for ; s.head < len(s.flipped); s.head++ {
		for _, o := range s.occurs[s.flipped[s.head].Not()] {
			s.steps--
			if s.steps < 0 {
				return 0, false
			}
			if s.isTrue[o.blocker] || s.leftOut[o.clause] {
				continue
			}
			clause := s.formula.Clause(int(o.clause))
			if s.holds(clause) {
				continue
			}
			l, free, cause := s.choices(clause)
			switch free {
			case 0:
				return cause, true
			case 1:
				s.fix(l, cause)
			default:
				s.broken = append(s.broken, o.clause)
			}
		}
	}
	return 0, false
}

func (s *search) holds(clause []sat.Lit) bool {
	for _, l := range clause {
		if s.isTrue[l] {
			return true
		}
	}
	return false
}

// choices looks at a false clause. It returns the free literal that can break the fewest others, how
// many are free, and the decisions that have fixed the rest.
func (s *search) choices(clause []sat.Lit) (best sat.Lit, free int, cause decisions) {
	s.steps -= len(clause)
	for _, l := range clause {
		if s.fixed[l.Var()] {
			cause |= s.cause[l.Var()]
			continue
		}
		if free == 0 || len(s.occurs[l.Not()]) < len(s.occurs[best.Not()]) {
			best = l
		}
		free++
	}
	return best, free, cause
}
