package optimise

// This is OLL (Andres, Kaufmann, Matheis and Schaub, 2012; Morgado, Dodaro and Marques-Silva, 2014).
//
// Suppose the wishes are not to have a, b or c, at the costs 3, 5 and 5, and the formula needs one of them. The solver
// is asked for all the wishes, and answers with that core. Every solution pays 3 for some member of it, so the lower
// bound rises by 3, and the wishes now cost 0, 2 and 2. A second or third member would cost 3 more each. That becomes a
// new wish, "at most one of a, b and c", and when that is in a core itself, "at most two". The cost of each solution
// stays the same throughout, and the first that has all the wishes that are left is the best.
//
// The dear wishes are asked for first, so that cores raise the bound in large steps (Ansótegui, Bonet, Gabàs and Levy,
// 2012). The new wishes wait until the old ones have no core left (Berg and Järvisalo, 2017).

import (
	"math/big"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// An openWish is one with what is left of its cost.
type openWish struct {
	literal sat.Lit
	cost    *big.Int
	// If counter is not nil, the literal says that at most so many of its inputs are true.
	counter *totalizer
	most    int
}

// A core is wishes that no solution has together, and what has been taken off the cost of each.
type core struct {
	wishes []*openWish
	cost   *big.Int
}

// A descent is the search for the least cost by one objective.
type descent struct {
	*search
	objective int
	wishes    []*openWish
	byLiteral map[sat.Lit]*openWish
	lower     big.Int // every solution costs this, and what it lacks of the wishes, or more
	waiting   []core  // whose new wishes are still to be made
}

// minimise makes the best solution optimal by an objective, and leaves the solver only those that are as good.
func (s *search) minimise(objective int) {
	d := &descent{search: s, objective: objective, byLiteral: map[sat.Lit]*openWish{}}
	stratum := new(big.Int) // the cost from which wishes are asked for
	for _, wish := range s.Objectives[objective] {
		d.add(openWish{literal: wish.Literal, cost: wish.Cost})
		if wish.Cost.Cmp(stratum) > 0 {
			stratum.Set(wish.Cost)
		}
	}
	for !d.isOver() {
		d.grant(stratum)
		if len(d.waiting) == 0 {
			stratum = d.stratumBelow(stratum)
		}
		d.relax()
		d.harden()
	}
	d.harden()
}

func (d *descent) isOver() bool { return d.lower.Cmp(d.costs[d.objective]) == 0 }

// add adds a wish, or its cost to that of the same one.
func (d *descent) add(wish openWish) {
	open := d.byLiteral[wish.literal]
	if open == nil {
		open = &openWish{literal: wish.literal, cost: new(big.Int), counter: wish.counter, most: wish.most}
		d.byLiteral[wish.literal] = open
		d.wishes = append(d.wishes, open)
	}
	open.cost.Add(open.cost, wish.cost)
}

// grant takes cores out of the wishes that cost at least the stratum, until a solution has all that are left.
func (d *descent) grant(stratum *big.Int) {
	var asked []sat.Lit
	for _, wish := range d.wishes {
		if wish.cost.Cmp(stratum) >= 0 {
			asked = append(asked, wish.literal)
		}
	}
	for !halt.Must(d.solver.Solve(d.ctx, asked...)) {
		failed := slices.Clone(d.solver.Failed())
		// The solver stops at the first wish that fails. Those before it fit together, so next time they come last.
		reached := slices.Index(asked, failed[0])
		asked = slices.Concat(asked[reached:], asked[:reached])
		for _, wish := range d.pay(d.shrunk(failed)).wishes {
			if wish.cost.Cmp(stratum) < 0 {
				i := slices.Index(asked, wish.literal)
				asked = slices.Delete(asked, i, i+1)
			}
		}
		if d.isOver() {
			return
		}
	}
	d.consider()
}

// shrunk drops from a core what the solver soon shows it not to need. Smaller cores make smaller counters.
func (d *descent) shrunk(literals []sat.Lit) []sat.Lit {
	var needed []sat.Lit
	for len(literals) > 0 && len(needed)+len(literals) > 1 && len(needed) < d.tuning.shrinkTries {
		last := len(literals) - 1
		rest := slices.Concat(needed, literals[:last])
		ctx := halt.Briefly(d.ctx, d.tuning.shrinkPolls+len(rest)/stepsPerPoll)
		if found, _ := d.solver.Solve(ctx, rest...); found || len(d.solver.Failed()) == 0 {
			needed = append(needed, literals[last])
			literals = literals[:last]
			continue
		}
		failed := slices.Sorted(slices.Values(d.solver.Failed()))
		isNeedless := func(l sat.Lit) bool {
			_, isThere := slices.BinarySearch(failed, l)
			return !isThere
		}
		needed = slices.DeleteFunc(needed, isNeedless)
		literals = slices.DeleteFunc(literals, isNeedless)
	}
	return append(needed, literals...)
}

// pay moves the cost of the cheapest wish of a core from each of them to the lower bound.
func (d *descent) pay(literals []sat.Lit) core {
	var c core
	lacked := make([]sat.Lit, len(literals))
	for i, l := range literals {
		c.wishes = append(c.wishes, d.byLiteral[l])
		lacked[i] = l.Not()
	}
	d.solver.Add(lacked...)
	c.cost = new(big.Int).Set(slices.MinFunc(c.wishes, func(a, b *openWish) int { return a.cost.Cmp(b.cost) }).cost)
	for _, wish := range c.wishes {
		wish.cost.Sub(wish.cost, c.cost)
	}
	d.lower.Add(&d.lower, c.cost)
	if d.lower.Cmp(d.costs[d.objective]) > 0 {
		panic("optimise: the lower bound is above the cost of a solution")
	}
	d.waiting = append(d.waiting, c)
	return c
}

// relax makes the new wishes of the waiting cores.
func (d *descent) relax() {
	for _, c := range d.waiting {
		lacked := make([]sat.Lit, len(c.wishes))
		for i, wish := range c.wishes {
			lacked[i] = wish.literal.Not()
			if wish.counter != nil {
				d.wishAtMost(wish.counter, wish.most+1, c.cost)
			}
		}
		d.wishAtMost(newTotalizer(lacked), 1, c.cost)
	}
	d.waiting = nil
}

func (d *descent) wishAtMost(counter *totalizer, most int, cost *big.Int) {
	if most < counter.inputs {
		d.add(openWish{literal: counter.moreThan(d.solver, most).Not(), cost: cost, counter: counter, most: most})
	}
}

// harden makes a rule of each wish that costs more than the best solution is above the lower bound. Once the two meet,
// that is every wish, and just the optimal solutions are left.
func (d *descent) harden() {
	gap := new(big.Int).Sub(d.costs[d.objective], &d.lower)
	for _, wish := range d.wishes {
		if wish.cost.Cmp(gap) > 0 {
			d.solver.Add(wish.literal)
			wish.cost.SetInt64(0)
		}
	}
}

// stratumBelow returns a stratum that has further wishes, down to half the cost of the dearest of those.
func (d *descent) stratumBelow(stratum *big.Int) *big.Int {
	dearest := big.NewInt(1)
	for _, wish := range d.wishes {
		if wish.cost.Cmp(stratum) < 0 && wish.cost.Cmp(dearest) > 0 {
			dearest.Set(wish.cost)
		}
	}
	return dearest.Sub(dearest, new(big.Int).Rsh(dearest, 1))
}
