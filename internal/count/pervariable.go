package count

import (
	"context"
	"math/big"
	"slices"

	"spinal/sat"
)

// One pass down the circuit gives the count of every variable (Darwiche, 2001). The flow of a gate is the
// number of solutions that go through it. A conjunction passes its flow to all its inputs, and a
// disjunction divides it between them in proportion to their counts.

// gatesPerPoll is how often the pass looks at its context, about every millisecond.
const gatesPerPoll = 1 << 12

// PerVariable returns what [Solutions] does, and for each variable in how many of those solutions it is
// true. That is nil for a hidden variable. Several of the numbers may be the same pointer.
func PerVariable(ctx context.Context, cnf *sat.CNF, options Options) (total *big.Int, counts []*big.Int, err error) {
	r, err := solve(ctx, cnf, options, forCounts)
	if err != nil {
		return nil, nil, err
	}
	for _, v := range options.Hidden {
		r.perVariable[v] = nil
	}
	return r.count, r.perVariable, nil
}

// countVariables sets r.perVariable. What it needs for eliminated variables is kept to about bytes.
func (r *result) countVariables(ctx context.Context, bytes int) error {
	c := r.circuit
	if c.root == noSolution {
		r.perVariable = slices.Repeat([]*big.Int{r.count}, r.history.originalVars())
		return nil
	}
	if r.history.hasDefinitions() {
		return r.countWithDefinitions(ctx, bytes)
	}
	p := newDownPass(c)
	if err := p.run(ctx, r.count); err != nil {
		return err
	}
	r.perVariable = r.history.extendCounts(p.counts, nil, r.count)
	return nil
}

func (r *result) countWithDefinitions(ctx context.Context, bytes int) error {
	const (
		shares     = 2 // for the functions, and for the tallies
		bitsInByte = 8
	)
	d := newDiagram(bytes / shares / resultBytes)
	functions, variables := unfoldDefinitions(r.history, r.circuit, d)
	if d.room < 0 || len(variables)/bitsInByte > bytes/len(r.circuit.gates) {
		return errHardDefinitions
	}
	p := newDownPass(r.circuit)
	p.keepFlows = true
	if err := p.run(ctx, r.count); err != nil {
		return err
	}
	e := newEvaluator(ctx, r.circuit, d, variables, p.flows)
	eliminated := map[sat.Var]*big.Int{}
	for _, f := range functions {
		count, err := e.satisfying(f.function)
		if err != nil {
			return err
		}
		eliminated[f.variable] = count
	}
	r.perVariable = r.history.extendCounts(p.counts, eliminated, r.count)
	return nil
}

type downPass struct {
	*circuit
	flows     []*big.Int // by gate; nil until something is sent to it
	unused    []*big.Int // the flows of visited gates, whose digits can be used again
	counts    []big.Int  // by variable
	keepFlows bool       // no flow is used again

	view, outside, remainder, part, rest big.Int // kept to save allocations
}

func newDownPass(c *circuit) *downPass {
	return &downPass{circuit: c, flows: make([]*big.Int, len(c.gates)), counts: make([]big.Int, c.vars)}
}

// run sends total solutions through the root. The error is the cause of ctx.
func (p *downPass) run(ctx context.Context, total *big.Int) error {
	p.send(p.root, total)
	for g := p.root; g != noSolution; g-- {
		if g%gatesPerPoll == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		flow := p.flows[g]
		if flow == nil {
			continue
		}
		p.visit(g, flow)
		if !p.keepFlows {
			p.unused = append(p.unused, flow)
		}
	}
	return nil
}

// send adds to the flow of a gate that has not been visited.
func (p *downPass) send(g gateID, flow *big.Int) {
	last := len(p.unused) - 1
	switch {
	case p.flows[g] != nil:
		p.flows[g].Add(p.flows[g], flow)
	case last >= 0:
		p.flows[g] = p.unused[last].Set(flow)
		p.unused = p.unused[:last]
	default:
		p.flows[g] = new(big.Int).Set(flow)
	}
}

func (p *downPass) credit(v sat.Var, solutions *big.Int) { p.counts[v].Add(&p.counts[v], solutions) }

// visit passes on the flow of a gate, which must be complete.
func (p *downPass) visit(g gateID, flow *big.Int) {
	switch p.gates[g].kind {
	case conjunction:
		for _, l := range p.literalsOf(g) {
			p.credit(l.Var(), flow)
		}
		p.part.Rsh(flow, 1)
		for _, v := range p.freeOf(g) {
			p.credit(v, &p.part)
		}
		for _, input := range p.inputsOf(g) {
			p.send(input, flow)
		}
	case disjunction:
		inputs := p.inputsOf(g)
		outside := p.perSolution(g, flow)
		p.send(inputs[0], p.part.Mul(outside, p.countOf(inputs[0], &p.view)))
		p.send(inputs[1], p.rest.Sub(flow, &p.part))
	case atLeastOne: // a true literal leaves the others free
		others := uint(len(p.literalsOf(g)) - 1)
		p.creditLiterals(g, flow, p.part.Lsh(p.perSolution(g, flow), others))
	case atMostOne: // a true literal makes the others false
		p.creditLiterals(g, flow, p.perSolution(g, flow))
	}
}

// perSolution returns how much of a gate's flow each of its own solutions has.
func (p *downPass) perSolution(g gateID, flow *big.Int) *big.Int {
	p.outside.QuoRem(flow, p.countOf(g, &p.view), &p.remainder)
	if p.remainder.Sign() != 0 {
		panic("count: a flow is no multiple of the count of its gate")
	}
	return &p.outside
}

// creditLiterals takes account of each literal of a gate being true in so much of its flow.
func (p *downPass) creditLiterals(g gateID, flow, each *big.Int) {
	p.rest.Sub(flow, each)
	for _, l := range p.literalsOf(g) {
		if l.Positive() {
			p.credit(l.Var(), each)
		} else {
			p.credit(l.Var(), &p.rest)
		}
	}
}
