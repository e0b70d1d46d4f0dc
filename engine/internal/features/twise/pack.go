package twise

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Packing makes one row after another. Each starts from an open interaction, takes greedily the literals
// that cover most with those it has, as far as propagation allows, and is completed by the solver. An open
// interaction that no solution has is found out when a row is to start from it. So packing every
// conceivable interaction both makes a first sample and tells which interactions there are.
//
// One table is all that this takes. What has left it was covered or refuted, and the refutations can be
// made again, so the table can afterwards be filled with the interactions that there are.

// A packer covers the interactions of a table.
type packer struct {
	*propagator
	*reduction // its formula gains a clause for each interaction that probing did not refute
	solver     sat.Solver
	unbudgeted sat.Solver // one without the adders; nil if there are none
	random     *rand.Rand

	pairs     *table // the feasible ones, when packing triples
	unrefuted int64  // the weight of the interactions that are open or covered

	open      *table  // neither covered nor refuted
	remaining []int32 // by stem: the size of its line in open
	live      []stem  // the stems whose lines may not be empty
	rows      []row
	every     literalSet // all shown literals

	// These are set by settle.
	settled   literalSet // no two of these are an open pair
	frequency []uint8    // by live literal: how many of the latest rows have it

	// These describe the row being made.
	decisions  []sat.Lit
	candidates []sat.Lit  // for the next decisions
	free       literalSet // the literals of the shown variables without a value
	chosen     []sat.Lit  // the true shown literals that gain accounts for
	accounted  int        // how much of the trail that is
	unsettled  []int      // the words of free with a literal that is not settled
	gain       []int32    // by free literal: the open interactions that it would cover
}

// newPacker returns a packer for which every interaction of the shown variables below the given number is open.
func newPacker(ctx context.Context, r *reduction, strength, variables int, pairs *table, random *rand.Rand) *packer {
	p := &packer{
		propagator: newPropagator(r.formula).keepTo(r.budgets),
		reduction:  r,
		solver:     sat.NewSolver(r.withAdders(r.formula)),
		random:     random,
		pairs:      pairs,
		open:       newTable(strength, variables),
		remaining:  make([]int32, lineCount(strength, variables)),
		every:      everyLiteral(variables),
		frequency:  make([]uint8, 2*variables),
		free:       newLiteralSet(variables),
		gain:       make([]int32, 2*variables),
	}
	if len(r.budgets) > 0 {
		p.unbudgeted = sat.NewSolver(r.formula)
	}
	p.openAll(ctx)
	return p
}

func (p *packer) openAll(ctx context.Context) {
	p.open.fill(ctx, p.pairs)
	p.unrefuted = p.weightOfTable(p.open)
	p.survey()
}

// covered returns the weight of the interactions that the rows have.
func (p *packer) covered() int64 { return p.unrefuted - p.weightOfTable(p.open) }

// feasible is for a packer that has finished. It fills its table with the interactions that some solution has.
func (p *packer) feasible(ctx context.Context) *table {
	covered := p.unrefuted
	p.openAll(ctx)
	p.probeAll(ctx)
	if p.unrefuted != covered {
		halt.Check(fmt.Errorf("%w: its interactions are miscounted", ErrWrong))
	}
	return p.open
}

// survey works out remaining and live, and leaves no literal settled.
func (p *packer) survey() {
	p.live = slices.Grow(p.live[:0], len(p.remaining))
	p.settled = newLiteralSet(p.open.variables)
	for s := range p.open.stems() {
		n := population(p.open.line(s))
		p.remaining[p.open.index(s)] = int32(n)
		if n > 0 {
			p.live = append(p.live, s)
		}
	}
}

func (p *packer) remainingOf(s stem) int32 { return p.remaining[p.open.index(s)] }

// probeAll refutes the interactions in which propagation of one stem makes the last literal false.
func (p *packer) probeAll(ctx context.Context) {
	for _, s := range p.live {
		halt.Poll(ctx)
		p.probe(s)
	}
}

func (p *packer) probe(s stem) {
	p.assume(s[:p.open.strength-1]...)
	line := p.open.line(s)
	for _, l := range p.trail {
		if int(l.Var()) < p.open.variables && line.has(l.Not()) {
			p.refute(s.with(l.Not()))
		}
	}
	p.undo(0)
}

// refute removes an open interaction that no solution has.
func (p *packer) refute(i interaction) {
	p.unrefuted -= p.weight(i[:p.open.strength])
	for place, l := range i[:p.open.strength] {
		s := i.without(place)
		p.open.line(s).remove(l)
		p.remaining[p.open.index(s)]--
	}
}

// pack adds rows until nothing is open.
func (p *packer) pack(ctx context.Context, progress func(done float64)) {
	p.probeAll(ctx)
	stems := len(p.live)
	for {
		p.live = slices.DeleteFunc(p.live, func(s stem) bool { return p.remainingOf(s) == 0 })
		if len(p.live) == 0 {
			return
		}
		progress(1 - float64(len(p.live))/float64(stems))
		s := slices.MaxFunc(p.live, func(a, b stem) int { return int(p.remainingOf(a) - p.remainingOf(b)) })
		for p.remainingOf(s) > 0 && !p.startFrom(ctx, s.with(p.anyOf(p.open.line(s)))) {
			halt.Poll(ctx)
		}
	}
}

// anyOf returns a literal of a set that is not empty.
func (p *packer) anyOf(set literalSet) sat.Lit {
	w := p.random.IntN(len(set))
	for set[w] == 0 {
		w = (w + 1) % len(set)
	}
	turn := p.random.IntN(wordBits)
	bit := (bits.TrailingZeros64(bits.RotateLeft64(set[w], -turn)) + turn) % wordBits
	return lowestLiteral(w, 1<<bit)
}

// startFrom adds a row with an open interaction, or refutes the interaction and reports false.
func (p *packer) startFrom(ctx context.Context, i interaction) bool {
	literals := i[:p.open.strength]
	var found row
	switch {
	case !p.assume(literals...):
	case p.unbudgeted == nil:
		found = p.rowFrom(ctx, literals)
	default:
		found = p.rowWithinBudgetsFrom(ctx, literals)
	}
	p.undo(0)
	if found == nil {
		p.learn(i)
		return false
	}
	p.addRow(found)
	return true
}

// rowFrom returns a solution with the literals, which are on the trail, or nil if there is none.
func (p *packer) rowFrom(ctx context.Context, literals []sat.Lit) row {
	if !halt.Must(p.solver.Solve(ctx, literals...)) {
		return nil
	}
	p.extend(ctx)
	p.solver.Prefer(p.decisions...)
	halt.Must(p.solver.Solve(ctx, literals...))
	return p.solution(p.solver)
}

// rowWithinBudgetsFrom is like rowFrom, but leaves the adders for the last resort, and then takes any solution.
func (p *packer) rowWithinBudgetsFrom(ctx context.Context, literals []sat.Lit) row {
	p.extend(ctx)
	p.undo(0)
	if p.solveWithinBudgets(ctx, p.unbudgeted, literals, p.decisions) {
		return p.solution(p.unbudgeted)
	}
	if halt.Must(p.solver.Solve(ctx, literals...)) {
		return p.solution(p.solver)
	}
	return nil
}

// solution returns the latest solution of a solver.
func (p *packer) solution(solver sat.Solver) row {
	values := newBitset(p.formula.Vars)
	for v := range p.formula.Vars {
		if solver.Value(sat.Var(v).Is(true)) {
			values.add(v)
		}
	}
	return row(values)
}

// learn refutes an interaction, and lets propagation refute those that imply it. The lower bound gains most
// from that, since it sees only the exclusions that propagation shows.
func (p *packer) learn(i interaction) {
	p.refute(i)
	var clause []sat.Lit
	for _, l := range i[:p.open.strength] {
		clause = append(clause, l.Not())
	}
	p.formula.Add(clause...)
	p.add(clause)
	for place := range clause {
		p.probe(i.without(place))
	}
}

// extend adds decisions to the trail until no open interaction fits.
func (p *packer) extend(ctx context.Context) {
	p.decisions = p.decisions[:0]
	p.chosen = p.chosen[:0]
	p.accounted = 0
	copy(p.free, p.every)
	clear(p.gain)
	if p.open.strength == 1 {
		p.credit(stem{none, none})
	}
	p.findUnsettled()
	p.account()
	p.takeGains(ctx)
	offset := p.random.IntN(len(p.live))
	for n := range p.live {
		if p.startAnother(p.live[(n+offset)%len(p.live)]) {
			p.takeGains(ctx)
		}
	}
}

// takeGains decides literals until none would cover anything. Each pass takes those near the best.
func (p *packer) takeGains(ctx context.Context) {
	for {
		halt.Poll(ctx)
		best := int32(0)
		candidates := p.candidates[:0]
		for l := range p.free.within(p.free) {
			if p.gain[l] > 0 {
				best = max(best, p.gain[l])
				candidates = append(candidates, l)
			}
		}
		p.candidates = candidates
		if best == 0 {
			return
		}
		candidates = slices.DeleteFunc(candidates, func(l sat.Lit) bool { return p.gain[l] < best-best/4 })
		p.random.Shuffle(len(candidates), func(i, j int) {
			candidates[i], candidates[j] = candidates[j], candidates[i]
		})
		for _, l := range candidates {
			if p.gain[l.Not()] > p.gain[l] {
				l = l.Not()
			}
			if p.free.has(l) && !p.decide(l) {
				p.decide(l.Not())
				p.free.removeVariable(l)
			}
		}
	}
}

// startAnother decides an open interaction of the stem, if the first that seems to fit does.
func (p *packer) startAnother(s stem) bool {
	literals := s[:p.open.strength-1]
	if p.remainingOf(s) == 0 || slices.ContainsFunc(literals, p.refutes) || !slices.ContainsFunc(literals, p.free.has) {
		return false
	}
	for l := range p.open.line(s).within(p.free) {
		i := s.with(l)
		return p.decide(i[:p.open.strength]...)
	}
	return false
}

func (p *packer) decide(literals ...sat.Lit) bool {
	if !p.assume(literals...) {
		return false
	}
	p.decisions = append(p.decisions, literals...)
	p.account()
	return true
}

// account brings free and gain up to date with the trail.
func (p *packer) account() {
	known := len(p.chosen)
	for _, l := range p.trail[p.accounted:] {
		if int(l.Var()) < p.open.variables {
			p.free.removeVariable(l)
			p.chosen = append(p.chosen, l)
		}
	}
	p.accounted = len(p.trail)
	p.unsettled = slices.DeleteFunc(p.unsettled, func(w int) bool { return p.free[w]&^p.settled[w] == 0 })
	for n := known; n < len(p.chosen); n++ {
		switch p.open.strength {
		case 2:
			p.credit(stem{p.chosen[n], none})
		case 3:
			for _, earlier := range p.chosen[:n] {
				p.credit(stemOf(p.chosen[n], earlier))
			}
		}
	}
}

// credit adds to the gain of the free literals that complete a true stem.
func (p *packer) credit(s stem) {
	switch {
	case p.remainingOf(s) == 0:
	case p.isSettled(s):
		p.creditSettled(s)
	default:
		for l := range p.open.line(s).within(p.free) {
			p.gain[l]++
		}
	}
}

// close takes what some rows cover out of another table, which becomes the open one.
func (p *packer) close(ctx context.Context, t *table, rows []row) {
	p.open = t
	if len(rows) > 0 {
		p.survey()
	}
	for _, r := range rows {
		halt.Poll(ctx)
		p.markCovered(r)
	}
}

func (p *packer) addRow(r row) {
	p.rows = append(p.rows, r)
	p.markCovered(r)
	if p.open.strength == 2 && len(p.rows)%settleEvery == 0 {
		p.settle()
	}
}

// markCovered takes the interactions of a row out of the open ones.
func (p *packer) markCovered(r row) {
	for _, s := range p.live {
		if (s[0] != none && !r.has(s[0])) || (s[1] != none && !r.has(s[1])) || p.isSettled(s) {
			continue
		}
		if p.open.strength == 2 {
			p.coverSettled(s[0], r)
		}
		open := p.open.line(s)
		remaining := 0
		for w, values := range r[:len(open)/2] {
			open[2*w] &^= values
			open[2*w+1] &= values
			remaining += bits.OnesCount64(open[2*w]) + bits.OnesCount64(open[2*w+1])
		}
		p.remaining[p.open.index(s)] = int32(remaining)
	}
}
