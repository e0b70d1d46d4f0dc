package count

import (
	"context"
	"math/big"

	"spinal/sat"
)

// A circuit that counts the solutions also has the cheapest: a conjunction adds up the least costs of its inputs, and a
// disjunction takes the lesser. Under a cardinality, each term of a polynomial keeps its own cheapest solution, which
// is the textbook way to pack a knapsack. Under a budget, only those count that are cheaper than all which use less of
// it (Nemhauser and Ullmann, 1969), and that is few even if the weights have many digits.

// Cheapest returns a solution in which the costs of the true variables add up to least, or nil if there is none. Costs
// is by variable, and may be shorter. It gives up, with an error, on a formula that is not quickly counted. No variable
// may be hidden.
func Cheapest(ctx context.Context, cnf *sat.CNF, costs []*big.Int, options Options) ([]bool, error) {
	r := newRecipes(ctx, WithoutClausesOf(cnf, options.Cardinalities), options, forDraws)
	found, err := r.withoutDefinitions()
	if err != nil || found.count.Sign() == 0 {
		return nil, err
	}
	c, bytes := found.circuit, r.settings.circuitBytes
	gates := &gateAlgebra{circuit: c}
	sums := found.sumsOf(options.Cardinalities, gates)
	for ; len(sums) > 1; sums = sums[1:] {
		c.root, err = solutionsWithin(ctx, c, sums[0], gates, bytes)
		if err != nil || c.root == noSolution {
			return nil, err
		}
	}

	images := found.history.images()
	costs = mergedCosts(costs, images)
	offers := newOfferAlgebra(c, found.history.names, costs)
	best := offers.of(c.root)
	if len(sums) == 1 {
		best, err = solutionsWithin(ctx, c, sums[0], offers, bytes)
		if err != nil || best == nil {
			return nil, err
		}
	}

	solution := make([]bool, cnf.Vars)
	for v, cost := range costs {
		solution[v] = cost.Sign() < 0 // for a variable that is free outside the circuit
	}
	values := make([]bool, c.vars)
	best.set(values)
	for v, name := range found.history.names {
		solution[name] = values[v]
	}
	for v, to := range images {
		solution[v] = to == alwaysTrue || !to.constant() && solution[sat.Lit(to).Var()] == sat.Lit(to).Positive()
	}
	return solution, nil
}

// mergedCosts moves the cost of each variable to the one that has taken its place.
func mergedCosts(costs []*big.Int, images substitution) []*big.Int {
	merged := make([]*big.Int, len(images))
	for v := range merged {
		merged[v] = new(big.Int)
	}
	for v, cost := range costs {
		switch to := sat.Lit(images[v]); {
		case images[v].constant():
		case to.Positive():
			merged[to.Var()].Add(merged[to.Var()], cost)
		default:
			merged[to.Var()].Sub(merged[to.Var()], cost)
		}
	}
	return merged
}

// An offer is the cheapest of a set of solutions: its true variables are its own and those of its parts.
type offer struct {
	cost  big.Int
	on    []sat.Var
	parts []*offer
}

func (o *offer) set(values []bool) {
	for _, v := range o.on {
		values[v] = true
	}
	for _, part := range o.parts {
		part.set(values)
	}
}

// offerAlgebra knows only the cheapest solution of a set.
type offerAlgebra struct {
	circuit *circuit
	costs   []*big.Int // by variable of the circuit
	offers  []*offer   // by gate; nil until it is needed
}

// newOfferAlgebra takes the costs of the original variables, and those that the variables of the circuit are.
func newOfferAlgebra(c *circuit, names []sat.Var, costs []*big.Int) *offerAlgebra {
	a := &offerAlgebra{circuit: c, offers: make([]*offer, c.root+1)}
	for _, name := range names {
		a.costs = append(a.costs, costs[name])
	}
	return a
}

func (a *offerAlgebra) of(g gateID) *offer {
	if a.offers[g] != nil {
		return a.offers[g]
	}
	c := a.circuit
	var inputs []*offer
	for _, input := range c.inputsOf(g) {
		inputs = append(inputs, a.of(input))
	}
	switch c.gates[g].kind {
	case conjunction:
		a.offers[g] = a.and(c.literalsOf(g), c.freeOf(g), inputs...)
	case disjunction:
		a.offers[g] = a.or(inputs[0], inputs[1])
	case atLeastOne, atMostOne:
		a.offers[g] = a.ofLiterals(c.gates[g].kind, c.literalsOf(g))
	}
	return a.offers[g]
}

// ofLiterals returns the offer of a clause or a group.
func (a *offerAlgebra) ofLiterals(kind gateKind, literals []sat.Lit) *offer {
	// extra is what a literal costs more if it is true than if it is false.
	extra := func(l sat.Lit) *big.Int {
		if l.Positive() {
			return a.costs[l.Var()]
		}
		return new(big.Int).Neg(a.costs[l.Var()])
	}
	cheapest := literals[0]
	for _, l := range literals {
		if extra(l).Cmp(extra(cheapest)) < 0 {
			cheapest = l
		}
	}
	var on []sat.Lit
	for _, l := range literals {
		pays := extra(l).Sign() < 0
		isTrue := pays || l == cheapest
		if kind == atMostOne {
			isTrue = pays && l == cheapest
		}
		if isTrue == l.Positive() {
			on = append(on, l.Var().Is(true))
		}
	}
	return a.and(on, nil)
}

func (a *offerAlgebra) and(literals []sat.Lit, free []sat.Var, inputs ...*offer) *offer {
	o := &offer{parts: inputs}
	for _, l := range literals {
		o.on = append(o.on, l.Var())
	}
	for _, v := range free {
		if a.costs[v].Sign() < 0 {
			o.on = append(o.on, v)
		}
	}
	for _, v := range o.on {
		o.cost.Add(&o.cost, a.costs[v])
	}
	for _, input := range inputs {
		o.cost.Add(&o.cost, &input.cost)
	}
	return o
}

func (*offerAlgebra) isAsGood(a, b *offer) bool { return a.cost.Cmp(&b.cost) <= 0 }

func (a *offerAlgebra) or(first, second *offer) *offer {
	if a.isAsGood(first, second) {
		return first
	}
	return second
}

func (a *offerAlgebra) bytes(kept int) int {
	const offerBytes = 400 // with the few parts that no other term shares
	return a.circuit.bytes() + kept*offerBytes
}
