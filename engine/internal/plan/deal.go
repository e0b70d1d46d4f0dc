package plan

import (
	"slices"

	"spinal/engine/internal/space"
	"spinal/engine/internal/work"
	"spinal/sat"
)

// A dealer tries to cover the goals with as many products as the lower bound says.
type dealer struct {
	*coverer
	solver sat.Solver
	hands  int
	hard   []goal
	in     map[goal][]sat.Lit // by hard goal and hand: the goal is dealt to it
}

func newDealer(c *coverer, clique []goal) *dealer {
	d := &dealer{coverer: c, solver: sat.NewSolver(&sat.CNF{}), hands: c.bound, in: map[goal][]sat.Lit{}}
	// Hands are alike, so the goals that need one each can be told which.
	for hand, g := range clique {
		d.add(g)
		d.solver.Add(d.in[g][hand])
	}
	return d
}

// add makes a goal hard. The n'th goes to one of the first n hands, which loses no deal.
func (d *dealer) add(g goal) {
	for range d.hands {
		d.in[g] = append(d.in[g], d.solver.NewVar().Is(true))
	}
	d.hard = append(d.hard, g)
	d.solver.Add(d.in[g][:min(len(d.hard), d.hands)]...)
}

// run ends when the bound has risen or the best cover meets it.
func (d *dealer) run(all []goal) {
	for work.Must(d.solver.Solve(d.oracle.Context)) {
		hands := d.deal()
		if d.learnClashes(hands) {
			continue
		}
		var products []space.Product
		open := all
		for _, hand := range hands {
			if len(open) > 0 {
				p, _, rest := d.pick(hand, open)
				products, open = append(products, p), rest
			}
		}
		if products, _ = d.greedy(products, open); len(products) < len(d.best) {
			d.best = products
		}
		if len(d.best) == d.bound {
			return
		}
		for _, g := range open[:min(len(open), d.hands)] {
			d.add(g)
		}
	}
	d.bound++
}

// deal returns the goals of each hand in the latest solution.
func (d *dealer) deal() [][]goal {
	hands := make([][]goal, d.hands)
	for _, g := range d.hard {
		hand := slices.IndexFunc(d.in[g], d.solver.Value)
		hands[hand] = append(hands[hand], g)
	}
	return hands
}

// learnClashes forbids, in every hand, the groups of goals that no product meets, and reports
// whether the deal had any.
func (d *dealer) learnClashes(hands [][]goal) (found bool) {
	for _, hand := range hands {
		for literals := d.literalsOf(hand); ; {
			core, clashes, err := sat.MinimalCore(d.oracle.Context, d.oracle, nil, literals)
			if work.Check(err); !clashes {
				break
			}
			for other := range d.hands {
				clause := make([]sat.Lit, len(core))
				for i, l := range core {
					clause[i] = d.in[d.goals[l]][other].Not()
				}
				d.solver.Add(clause...)
			}
			found, literals = true, slices.DeleteFunc(literals, func(l sat.Lit) bool { return l == core[len(core)-1] })
		}
	}
	return found
}
