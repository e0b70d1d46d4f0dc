package entail

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Rules are dropped one at a time, each if it follows from those that are left. One that does not
// follow never will once more are dropped, so a single pass in any order leaves none that can go.

// A Rule is the indexes of some clauses, which stay or go together. No clause is in two rules.
type Rule []int32

const (
	// rulesPerWorker is the least work that pays for another goroutine.
	rulesPerWorker = 1000
	// rulesPerSolver is how many rules one solver decides. Each is an assumption in the queries about the others.
	rulesPerSolver = 256
)

// Redundant tells, by rule, which ones to drop so that f keeps its solutions and no other can be dropped.
// Where there is a choice, earlier rules tend to stay. A clause that is in no rule always does.
func Redundant(ctx context.Context, f *sat.CNF, rules []Rule) []bool {
	return redundant(ctx, f, rules, searchSteps)
}

func redundant(ctx context.Context, f *sat.CNF, rules []Rule, steps int) []bool {
	solver := sat.NewSolver(f)
	if !halt.Must(solver.Solve(ctx)) {
		return outsideCore(ctx, f, rules)
	}
	p := newPruner(ctx, newSearch(f, solver.Value), rules, steps)
	p.searchAll()
	p.dropImpliedByEarlier()
	for some := range slices.Chunk(p.undecided(), rulesPerSolver) {
		p.solveAll(some)
	}
	dropped := make([]bool, len(rules))
	for r, result := range p.outcomes {
		dropped[r] = result == follows
	}
	return dropped
}

// Pruned returns f without the clauses that are easily seen to follow from those that stay.
// It must have a solution. Where there is a choice, earlier clauses tend to stay.
func Pruned(ctx context.Context, f *sat.CNF) *sat.CNF {
	solver := sat.NewSolver(f)
	if !halt.Must(solver.Solve(ctx)) {
		panic("entail: the formula to prune has no solution")
	}
	indexes := make([]int32, f.Len())
	rules := make([]Rule, f.Len())
	for i := range rules {
		indexes[i] = int32(i)
		rules[i] = indexes[i : i+1]
	}
	p := newPruner(ctx, newSearch(f, solver.Value), rules, searchSteps)
	p.searchAll()
	pruned := &sat.CNF{Vars: f.Vars}
	for i, result := range p.outcomes {
		if result != follows {
			pruned.Add(f.Clause(i)...)
		}
	}
	return pruned
}

// A pruner drops rules. Between its steps, the search leaves out just the clauses of those that follow.
type pruner struct {
	ctx      context.Context
	search   *search
	rules    []Rule
	steps    int
	outcomes []outcome // by rule
}

func newPruner(ctx context.Context, s *search, rules []Rule, steps int) *pruner {
	return &pruner{ctx: ctx, search: s, rules: rules, steps: steps, outcomes: make([]outcome, len(rules))}
}

// searchAll asks the search about every rule. Core and dead features shorten most questions, so the
// rules that fix those stay until the others have been asked about.
func (p *pruner) searchAll() {
	used := p.search.fixUnits()
	var plain, fixing []int
	for r, rule := range slices.Backward(p.rules) {
		if slices.ContainsFunc(rule, func(i int32) bool { return used[i] }) {
			fixing = append(fixing, r)
		} else {
			plain = append(plain, r)
		}
	}
	p.searchEach(plain)
	p.search.backTo(mark{})
	p.searchEach(fixing)
}

// searchEach drops those of the rules that the search shows to follow, in the given order.
func (p *pruner) searchEach(order []int) {
	for _, r := range p.candidates(order) {
		p.outcomes[r] = p.ask(p.search, r)
		p.search.leaveOut(p.rules[r], p.outcomes[r] == follows)
	}
}

// candidates returns those of the rules that are worth asking about in turn. Most rules do not follow
// even from all the others, and that can be found out on several cores.
func (p *pruner) candidates(order []int) []int {
	if len(order) < rulesPerWorker {
		return order
	}
	workers := min(runtime.GOMAXPROCS(0), len(order)/rulesPerWorker)
	alone := make([]outcome, len(p.rules))
	errs := make([]error, workers)
	var group sync.WaitGroup
	for w := range workers {
		group.Go(func() {
			s := p.search.clone()
			errs[w] = halt.Try(func() {
				for i := w; i < len(order); i += workers {
					alone[order[i]] = p.ask(s, order[i])
				}
			})
		})
	}
	group.Wait()
	for _, err := range errs {
		halt.Check(err)
	}
	var candidates []int
	for _, r := range order {
		if alone[r] == follows {
			candidates = append(candidates, r)
		} else {
			p.outcomes[r] = alone[r]
		}
	}
	return candidates
}

// ask tells whether a rule follows from the others that s has.
func (p *pruner) ask(s *search, r int) outcome {
	halt.Poll(p.ctx)
	s.leaveOut(p.rules[r], true)
	defer s.leaveOut(p.rules[r], false)
	result := follows
	for _, i := range p.rules[r] {
		switch s.ask(s.formula.Clause(int(i)), p.steps) {
		case refuted:
			return refuted
		case undecided:
			result = undecided
		case follows:
		}
	}
	return result
}

func (s *search) leaveOut(rule Rule, out bool) {
	for _, i := range rule {
		s.leftOut[i] = out
	}
}

// undecided returns the rules that the search has given up on, the last first.
func (p *pruner) undecided() []int {
	var open []int
	for r, result := range slices.Backward(p.outcomes) {
		if result == undecided {
			open = append(open, r)
		}
	}
	return open
}

// dropImpliedByEarlier drops each undecided rule that follows from the decided ones and the earlier ones.
// That takes no switches, so one solver does for all, and keeps what it learns.
func (p *pruner) dropImpliedByEarlier() {
	open := p.undecided()
	if len(open) == 0 {
		return
	}
	f := p.search.formula
	for _, r := range open {
		p.search.leaveOut(p.rules[r], true)
	}
	solver, _ := switched(f, nil, p.search.leftOut)
	for _, r := range slices.Backward(open) {
		if !p.canBreak(solver, r, nil) {
			p.outcomes[r] = follows
			continue
		}
		p.search.leaveOut(p.rules[r], false)
		for _, i := range p.rules[r] {
			solver.Add(f.Clause(int(i))...)
		}
	}
}

// canBreak reports whether a solution with the assumptions makes a clause of the rule false.
func (p *pruner) canBreak(solver sat.Solver, r int, assumptions []sat.Lit) bool {
	return slices.ContainsFunc(p.rules[r], func(i int32) bool {
		all := appendNegated(slices.Clone(assumptions), p.search.formula.Clause(int(i)))
		return halt.Must(solver.Solve(p.ctx, all...))
	})
}

// solveAll has a solver decide the rules, in the given order.
func (p *pruner) solveAll(order []int) {
	f := p.search.formula
	rules := make([]Rule, len(order))
	for i, r := range order {
		rules[i] = p.rules[r]
	}
	solver, switches := switched(f, rules, p.search.leftOut)
	for i, r := range order {
		needed := p.canBreak(solver, r, switches[i+1:])
		solver.Add(switches[i].Var().Is(needed))
		p.search.leaveOut(rules[i], !needed)
		p.outcomes[r] = follows
		if needed {
			p.outcomes[r] = refuted
		}
	}
}

// switched returns a solver for the clauses of f that are not left out, in which rules[i] holds only
// where switches[i] is true. The switches are new variables, numbered in order after those of f.
func switched(f *sat.CNF, rules []Rule, leftOut []bool) (_ sat.Solver, switches []sat.Lit) {
	all := &sat.CNF{Vars: f.Vars}
	all.Grow(f.Len(), f.Size()+len(rules))
	done := slices.Clone(leftOut)
	for _, rule := range rules {
		on := all.NewVar().Is(true)
		switches = append(switches, on)
		for _, i := range rule {
			all.Add(append(f.Clause(int(i)), on.Not())...)
			done[i] = true
		}
	}
	for i := range f.Len() {
		if !done[i] {
			all.Add(f.Clause(i)...)
		}
	}
	return sat.NewSolver(all), switches
}

// outsideCore is Redundant for a formula without solutions, where all can go but a minimal contradiction.
func outsideCore(ctx context.Context, f *sat.CNF, rules []Rule) []bool {
	solver, switches := switched(f, rules, make([]bool, f.Len()))
	core, _, err := sat.MinimalCore(ctx, solver, nil, switches)
	halt.Check(err)
	dropped := slices.Repeat([]bool{true}, len(rules))
	for _, on := range core {
		dropped[int(on.Var())-f.Vars] = false
	}
	return dropped
}
