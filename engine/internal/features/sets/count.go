package sets

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/features/analysis"
	"spinal/internal/count"
	"spinal/models"
	"spinal/sat"
)

// A remembered count is computed by one goroutine at a time, until one succeeds.
type remembered struct {
	sync.Mutex
	// Unless the bounds are exact, they were the best to be had by the deadline.
	bounds   count.Bounds
	deadline time.Time
}

// estimate computes the bounds again only if ctx leaves more time for them.
func (r *remembered) estimate(ctx context.Context, compute func() count.Bounds) count.Bounds {
	r.Lock()
	defer r.Unlock()
	deadline, limited := ctx.Deadline()
	if r.bounds.Exact() == nil && (!limited || deadline.After(r.deadline)) {
		r.bounds = r.bounds.Intersect(compute())
		r.deadline = deadline
	}
	return r.bounds.Clone()
}

func (r *remembered) get(compute func() (*big.Int, error)) (*big.Int, error) {
	r.Lock()
	defer r.Unlock()
	if r.bounds.Exact() == nil {
		n, err := compute()
		if err != nil {
			return nil, err
		}
		r.bounds = count.Bounds{AtLeast: n, AtMost: n}
	}
	return new(big.Int).Set(r.bounds.AtLeast), nil
}

// A counter holds what the sets of one space share.
type counter struct {
	*analysis.Counter
	features    int
	constrained func() []bool // by variable: it is in a clause
	total       remembered
}

func newCounter(m *models.FeatureModel) *counter {
	c := analysis.NewCounter(m)
	constrained := sync.OnceValue(func() []bool {
		constrained := make([]bool, c.Clauses.Vars)
		for _, l := range c.Clauses.Literals() {
			constrained[l.Var()] = true
		}
		return constrained
	})
	return &counter{Counter: c, features: len(m.Features), constrained: constrained}
}

// Products is a set that has been taken out of its space, to be shown and counted on any goroutine.
type Products struct {
	// Formula is nil if it would be enormous.
	Formula *models.Formula

	counter *counter
	root    link
	nodes   []node // each before those below it
	own     remembered
}

// A link is an index into the nodes of a set, or one of the two ends.
type link int32

const (
	toEmpty link = -1
	toAll   link = -2
)

func (l link) isEnd() bool { return l < 0 }

type node struct {
	feature sat.Lit
	next    [2]link // without and with the feature
}

// Describe takes a set out of the space. Sets with the same formula give the same pointer.
func (s *Space) Describe(set bdd.Set) *Products {
	if p, ok := s.described[set]; ok {
		return p
	}
	p := &Products{Formula: s.Formula(set), counter: s.counter}
	simple := set
	if p.Formula != nil {
		simple = s.Of(p.Formula)
	}
	if same, ok := s.described[simple]; ok {
		p = same
	} else {
		s.copyNodes(p, simple)
	}
	s.described[set] = p
	s.described[simple] = p
	return p
}

// copyNodes gives p its own copy of the BDD, since a manager is for one goroutine.
func (s *Space) copyNodes(p *Products, set bdd.Set) {
	sets, _ := s.Nodes(set, math.MaxInt)
	links := map[bdd.Set]link{bdd.Empty: toEmpty, bdd.All: toAll}
	for i, set := range sets {
		links[set] = link(i)
	}
	for _, set := range sets {
		n := s.Node(set)
		p.nodes = append(p.nodes, node{
			feature: analysis.Selected(s.features[n.Var]),
			next:    [2]link{links[n.Low], links[n.High]},
		})
	}
	p.root = links[set]
}

// Count returns the number of valid products in the set.
func (p *Products) Count(ctx context.Context) (*big.Int, error) {
	return p.own.get(func() (*big.Int, error) {
		if p.root == toEmpty {
			return new(big.Int), nil
		}
		if p.isConstrained() {
			return p.counter.Count(ctx, p.clauses())
		}
		total, err := p.counter.total.get(func() (*big.Int, error) { return p.counter.Count(ctx, p.counter.Clauses) })
		if err != nil {
			return nil, err
		}
		return p.shareOf(total), nil
	})
}

// Estimate is as [count.Estimate].
func (p *Products) Estimate(ctx context.Context) count.Bounds {
	return p.own.estimate(ctx, func() count.Bounds {
		if p.root == toEmpty {
			return count.Bounds{AtLeast: new(big.Int), AtMost: new(big.Int)}
		}
		c := p.counter
		if p.isConstrained() {
			return c.Estimate(ctx, p.clauses())
		}
		total := c.total.estimate(ctx, func() count.Bounds { return c.Estimate(ctx, c.Clauses) })
		return count.Bounds{AtLeast: p.shareOfBound(total.AtLeast), AtMost: p.shareOfBound(total.AtMost)}
	})
}

// isConstrained reports whether the set depends on a feature that is in a clause.
func (p *Products) isConstrained() bool {
	return slices.ContainsFunc(p.nodes, func(n node) bool { return p.counter.constrained()[n.feature.Var()] })
}

// shareOfBound is shareOf for a number that may not halve evenly. It rounds down only at the end, which keeps a bound
// of either kind on a whole number.
func (p *Products) shareOfBound(bound *big.Int) *big.Int {
	halvings := uint(min(len(p.nodes), p.counter.features))
	share := p.shareOf(new(big.Int).Lsh(bound, halvings))
	return share.Rsh(share, halvings)
}

// shareOf counts a set whose features are free: each node sends half its products either way.
func (p *Products) shareOf(total *big.Int) *big.Int {
	if p.root == toAll {
		return total
	}
	arriving := make([]big.Int, len(p.nodes)) // by node: the products whose path passes it
	sum := new(big.Int)
	arriving[p.root].Set(total)
	for i, n := range p.nodes {
		half := arriving[i].Rsh(&arriving[i], 1)
		for _, next := range n.next {
			if next == toAll {
				sum.Add(sum, half)
			} else if next != toEmpty {
				arriving[next].Add(&arriving[next], half)
			}
		}
		arriving[i] = big.Int{}
	}
	return sum
}

// clauses returns a formula with one solution for each valid product of the set.
func (p *Products) clauses() *sat.CNF {
	f := p.counter.Clauses.Clone()
	f.Add(p.addPaths(f, toAll))
	return f
}

// addPaths adds clauses to f, and returns a literal which says that the product's path through the BDD has the given
// end. There is a variable for each node and edge, which says that the path takes it: so choosing the features from
// the top settles them all, and leaves the counter as few cases as the BDD is wide.
//
// Where the literal is false, so are all those variables, and the clauses say nothing.
func (p *Products) addPaths(f *sat.CNF, end link) sat.Lit {
	start := f.NewVar().Is(true)
	if p.root.isEnd() && p.root != end {
		f.Add(start.Not())
	}
	entering := make([][]sat.Lit, len(p.nodes))
	for i, n := range p.nodes {
		here := start
		if link(i) != p.root {
			here = f.NewVar().Is(true)
			f.Add(append(entering[i], here.Not())...)
		}
		for _, edge := range entering[i] {
			f.Add(edge.Not(), here)
		}
		for value, next := range n.next {
			choice := n.feature.Var().Is(value == 1)
			if !next.isEnd() {
				edge := f.NewVar().Is(true)
				f.Add(edge.Not(), here)
				f.Add(edge.Not(), choice)
				f.Add(edge, here.Not(), choice.Not())
				entering[next] = append(entering[next], edge)
			} else if next != end {
				f.Add(here.Not(), choice.Not())
			}
		}
	}
	return start
}
