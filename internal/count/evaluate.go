package count

import (
	"context"
	"math/big"
	"slices"

	"spinal/sat"
)

// The solutions of a circuit that satisfy a function are counted gate by gate. A gate gives values to the
// arguments that it mentions, itself or through its inputs, and so leaves a residual function of the others.
// Its tally says how many of its solutions leave each one. The gates above those where the function's
// arguments first part need no tally, since their flows are known.

const (
	// maxResiduals bounds the length of a tally, and the tallies of one gate. Both are searched one by one.
	maxResiduals = 1 << 10
	// talliesPerPoll is how often the limits are checked, about every millisecond.
	talliesPerPoll = 1 << 10
)

type evaluator struct {
	*circuit
	*diagram
	tallyStore
	ctx       context.Context
	variables []sat.Var  // by argument
	alone     []function // by argument: the function that is just it
	mentioned bitset     // a row of arguments for each gate
	rowWords  int
	counts    []big.Int  // by gate; they share their digits with the circuit
	flows     []*big.Int // by gate
	outsides  []*big.Int // by gate: its flow for each of its solutions; nil until asked for
	visitedBy []function // by gate: the latest function whose arguments it was found to mention

	sums     map[function]*big.Int // what satisfying has returned
	maxBytes int                   // for the tallies
	product  big.Int               // kept to save allocations
	err      error                 // once it is set, no count means anything
}

// newEvaluator needs the flow of each gate that the root reaches.
func newEvaluator(ctx context.Context, c *circuit, d *diagram, variables []sat.Var, flows []*big.Int) *evaluator {
	rowWords := (len(variables) + wordBits - 1) / wordBits
	e := &evaluator{
		circuit:    c,
		diagram:    d,
		ctx:        ctx,
		variables:  variables,
		mentioned:  make(bitset, len(c.gates)*rowWords),
		rowWords:   rowWords,
		counts:     make([]big.Int, len(c.gates)),
		flows:      flows,
		outsides:   make([]*big.Int, len(c.gates)),
		visitedBy:  make([]function, len(c.gates)),
		sums:       map[function]*big.Int{never: new(big.Int), always: flows[c.root]},
		tallyStore: tallyStore{latest: make([]int32, len(c.gates))},
		maxBytes:   d.room * resultBytes,
	}
	const none = -1
	arguments := slices.Repeat([]int32{none}, c.vars)
	for a, v := range variables {
		arguments[v] = int32(a)
		e.alone = append(e.alone, d.node(argument(a), never, always))
	}
	for g := noSolution + 1; g <= c.root; g++ {
		c.countOf(g, &e.counts[g])
		mention := func(v sat.Var) {
			if arguments[v] != none {
				e.row(g).add(arguments[v])
			}
		}
		for _, l := range c.literalsOf(g) {
			mention(l.Var())
		}
		for _, v := range c.freeOf(g) {
			mention(v)
		}
		for _, input := range c.inputsOf(g) {
			e.row(g).addAll(e.row(input))
		}
	}
	return e
}

func (e *evaluator) row(g gateID) bitset { return e.mentioned[int(g)*e.rowWords:][:e.rowWords] }

func (e *evaluator) mentions(g gateID, a argument) bool {
	return e.mentioned[int(g)*e.rowWords+int(a>>wordShift)]&bit(int32(a)) != 0
}

func (e *evaluator) mentionsAll(g gateID, arguments []argument) bool {
	return !slices.ContainsFunc(arguments, func(a argument) bool { return !e.mentions(g, a) })
}

// satisfying returns how many of all solutions satisfy f.
func (e *evaluator) satisfying(f function) (*big.Int, error) {
	e.reset()
	f = e.withFalse(f, func(a argument) bool { return !e.mentions(e.root, a) })
	sum, ok := e.sums[f]
	if !ok {
		sum = new(big.Int)
		e.descend(sum, e.root, f)
		e.sums[f] = sum
	}
	switch {
	case e.ctx.Err() != nil:
		return nil, context.Cause(e.ctx)
	case e.room < 0:
		return nil, errHardDefinitions
	}
	return sum, e.err
}

// descend is given a gate that mentions all the arguments of f. It adds to sum the solutions that satisfy f
// among those for which the last such gate is this one, or one below it that has not been visited.
func (e *evaluator) descend(sum *big.Int, g gateID, f function) {
	if e.visitedBy[g] == f {
		return
	}
	e.visitedBy[g] = f
	support := e.support(f)
	isDisjunction := e.gates[g].kind == disjunction
	for _, input := range e.inputsOf(g) {
		if e.mentionsAll(input, support) {
			e.descend(sum, input, f)
			if !isDisjunction {
				return
			}
		} else if isDisjunction {
			e.addTally(sum, g, e.ofBranch(g, input, f))
		}
	}
	if !isDisjunction {
		e.addTally(sum, g, e.compute(g, f))
	}
}

// addTally adds to sum all the solutions that extend those in a tally of g, whose function must be always.
func (e *evaluator) addTally(sum *big.Int, g gateID, t tally) {
	for _, r := range t {
		if e.outsides[g] == nil {
			e.outsides[g] = new(big.Int).Quo(e.flows[g], &e.counts[g])
		}
		sum.Add(sum, e.product.Mul(e.outsides[g], r.solutions))
	}
}

// withFalse returns f with those of its arguments false that are chosen.
func (e *evaluator) withFalse(f function, chosen func(argument) bool) function {
	for _, a := range e.support(f) {
		if chosen(a) {
			f = e.fix(f, a, false)
		}
	}
	return f
}

// ofBranch returns the tally of one input of a disjunction. What only the other one mentions is false in it.
func (e *evaluator) ofBranch(g, input gateID, f function) tally {
	return e.tallyOf(input, e.withFalse(f, func(a argument) bool { return e.mentions(g, a) && !e.mentions(input, a) }))
}

// tallyOf returns the tally of a gate, which the caller must not change.
func (e *evaluator) tallyOf(g gateID, f function) tally {
	mentioned := 0
	var last argument
	for _, a := range e.support(f) {
		if e.mentions(g, a) {
			mentioned++
			last = a
		}
	}
	if mentioned == 0 {
		return e.with(nil, f, &e.counts[g])
	}
	if mentioned > 1 || f == e.alone[last] {
		return e.remembered(g, f)
	}
	// Many functions share the tally of one argument.
	var t tally
	without := &e.counts[g]
	for _, r := range e.remembered(g, e.alone[last]) {
		t = e.with(t, e.fix(f, last, true), r.solutions)
		without = e.number().Sub(without, r.solutions)
	}
	return e.with(t, e.fix(f, last, false), without)
}

func (e *evaluator) remembered(g gateID, f function) tally {
	t, ok := e.lookUp(g, f)
	if ok || e.err != nil {
		return t
	}
	t = e.bounded(e.compute(g, f))
	ofGate := e.remember(g, f, t)
	switch {
	case ofGate > maxResiduals || e.tallyStore.bytes() > e.maxBytes || e.room < 0:
		e.err = errHardDefinitions
	case len(e.entries)%talliesPerPoll == 0 && e.ctx.Err() != nil:
		e.err = context.Cause(e.ctx)
	}
	return t
}

func (e *evaluator) compute(g gateID, f function) tally {
	switch e.gates[g].kind {
	case conjunction:
		return e.ofConjunction(g, f)
	case disjunction:
		var t tally
		for _, input := range e.inputsOf(g) {
			for _, r := range e.ofBranch(g, input, f) {
				t = e.with(t, r.function, r.solutions)
			}
		}
		return t
	default:
		return e.ofConstraint(g, f)
	}
}

func (e *evaluator) ofConjunction(g gateID, f function) tally {
	inputs := e.inputsOf(g)
	var free []argument
	for _, a := range e.support(f) {
		switch {
		case !e.mentions(g, a) || slices.ContainsFunc(inputs, func(input gateID) bool { return e.mentions(input, a) }):
		case slices.Contains(e.freeOf(g), e.variables[a]):
			free = append(free, a)
		default:
			f = e.fix(f, a, true)
		}
	}
	if f == never {
		return nil
	}
	if f == always {
		return e.with(nil, f, &e.counts[g])
	}
	t := e.overFree(f, free, len(e.freeOf(g)))
	for _, input := range inputs {
		var next tally
		for _, before := range t {
			for _, r := range e.tallyOf(input, before.function) {
				next = e.with(next, r.function, e.times(before.solutions, r.solutions))
			}
		}
		t = e.bounded(next)
	}
	return t
}

// overFree returns the tally of free variables. Their number is variables, which includes the arguments.
func (e *evaluator) overFree(f function, arguments []argument, variables int) tally {
	t := e.with(nil, f, e.powerOfTwo(variables-len(arguments)))
	for _, a := range arguments {
		var next tally
		for _, r := range t {
			next = e.with(next, e.fix(r.function, a, false), r.solutions)
			next = e.with(next, e.fix(r.function, a, true), r.solutions)
		}
		t = e.bounded(next)
	}
	return t
}

// bounded gives up the count at a tally that is too long.
func (e *evaluator) bounded(t tally) tally {
	if len(t) > maxResiduals {
		e.err = errHardDefinitions
		return nil
	}
	return t
}

// ofConstraint returns the tally of a gate that is atLeastOne or atMostOne.
func (e *evaluator) ofConstraint(g gateID, f function) tally {
	literals := e.literalsOf(g)
	arguments := slices.DeleteFunc(slices.Clone(e.support(f)), func(a argument) bool { return !e.mentions(g, a) })
	// withOnly returns f where, of those arguments, only the i'th has its literal true.
	withOnly := func(i int) function {
		rest := f
		for k, a := range arguments {
			positive := slices.Contains(literals, e.variables[a].Is(true))
			rest = e.fix(rest, a, positive == (k == i))
		}
		return rest
	}
	const noArgument = -1
	if e.gates[g].kind == atLeastOne {
		return e.with(e.overFree(f, arguments, len(literals)), withOnly(noArgument), e.number().SetInt64(-1))
	}
	t := e.with(nil, withOnly(noArgument), e.number().SetInt64(int64(len(literals)-len(arguments)+1)))
	for i := range arguments {
		t = e.with(t, withOnly(i), one)
	}
	return t
}
