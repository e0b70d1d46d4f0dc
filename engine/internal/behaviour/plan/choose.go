package plan

import (
	"context"
	"fmt"
	"slices"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Request says what the products of a plan are to achieve, beyond reaching each transition.
type Request struct {
	// Tested has the products that have been tested already.
	Tested []*Projection
	// Kept has the products that the plan starts with, in their order, whether or not they achieve anything.
	Kept []sets.Product
	// Features lists those whose faults are to be noticed, where a product can.
	Features []bdd.Var
	// Conditions are each to be satisfied by some product.
	Conditions []Condition
	// SearchTime bounds the search for fewer products.
	SearchTime time.Duration
}

// A Condition is something that a program depends on, such as an argument of its command. Some product satisfies it.
type Condition struct {
	Formula  *models.Formula
	Products bdd.Set
	// IsUnmodelled says that it has a feature which no guard mentions.
	IsUnmodelled bool
}

// A Choice is the products of a plan, in their order.
type Choice struct {
	Steps []Step
	// LowerBound is a number of products with which no plan achieves as much.
	LowerBound int
	// Dead lists the input and output transitions that no product reaches.
	Dead []int32
	// Unnoticeable lists the faults that a product could have and none notices, and Undecided those of which
	// that is not known.
	Unnoticeable, Undecided []stuck.Fault
}

// A Step is a product, with what it is the first to achieve.
type Step struct {
	sets.Product
	Projection *Projection
	// Adds counts its transitions.
	Adds int
	// Notices lists its faults, and Satisfies its conditions.
	Notices   []stuck.Fault
	Satisfies []Condition
}

// IsTestedInFull reports whether the tests for what the step adds would say nothing of one of its conditions: the
// model does not say where that could go wrong, or there are no such tests.
func (s Step) IsTestedInFull() bool {
	isUnmodelled := func(c Condition) bool { return c.IsUnmodelled }
	return slices.ContainsFunc(s.Satisfies, isUnmodelled) || len(s.Satisfies) > 0 && s.Adds+len(s.Notices) == 0
}

// A chooser holds the goals that the tested products leave open.
type chooser struct {
	*Spec
	Request

	all, open   []Goal
	faultGoals  []*faultGoal
	projections map[string]*Projection
}

// Choose returns the fewest products that it can find to meet a request.
func (s *Spec) Choose(r Request) Choice {
	c := &chooser{Spec: s, Request: r, projections: map[string]*Projection{}}
	var choice Choice
	c.all, choice.Dead = s.Goals()
	c.open = slices.DeleteFunc(slices.Clone(c.all), func(g Goal) bool { return AnyReaches(r.Tested, g.Transition) })
	c.findFaultGoals()

	var products []sets.Product
	for isSettled := false; !isSettled; {
		products, choice.LowerBound = c.cover(products)
		isSettled = c.confirm(slices.Concat(r.Kept, products))
	}
	if known, atMost := c.sets(); !slices.Equal(known, atMost) || len(r.Kept) > 0 {
		// Products that are not known to meet a goal might do with fewer, and so might others than the kept ones.
		_, choice.LowerBound = c.timedCover(atMost)
	}
	choice.Steps = c.order(products)
	choice.Unnoticeable, choice.Undecided = c.unnoticed()
	return choice
}

// sets returns, for each goal, the products that it is to be met by, and at least all that meet it.
func (c *chooser) sets() (known, atMost []bdd.Set) {
	for _, g := range c.open {
		known = append(known, g.Products)
		atMost = append(atMost, g.AtMost)
	}
	for _, g := range c.faultGoals {
		if c.Space.Possible(c.suspects[g.Fault]) {
			known = append(known, c.suspects[g.Fault])
			atMost = append(atMost, g.atMost)
		}
	}
	for _, condition := range c.Conditions {
		known = append(known, condition.Products)
		atMost = append(atMost, condition.Products)
	}
	return known, atMost
}

// cover returns products for the goals as they stand, beyond the kept ones. If the time for searching is up, it may be
// better to add to the previous ones than to start afresh.
func (c *chooser) cover(previous []sets.Product) (products []sets.Product, lowerBound int) {
	goals, _ := c.sets()
	goals = slices.DeleteFunc(goals, func(g bdd.Set) bool { return c.holdsAny(g, c.Kept) })
	products, lowerBound = c.timedCover(goals)
	if len(previous) > 0 && len(previous) < len(products) && lowerBound < len(products) {
		more, _ := c.timedCover(slices.DeleteFunc(goals, func(g bdd.Set) bool { return c.holdsAny(g, previous) }))
		if len(previous)+len(more) < len(products) {
			return slices.Concat(previous, more), lowerBound
		}
	}
	return products, lowerBound
}

func (c *chooser) holdsAny(set bdd.Set, products []sets.Product) bool {
	return slices.ContainsFunc(products, func(p sets.Product) bool { return c.Space.Has(set, p.Valuation) })
}

// timedCover is [Cover] in the search time that is left. Half of the time that the whole work has left is kept for
// writing the tests.
func (c *chooser) timedCover(goals []bdd.Set) (products []sets.Product, lowerBound int) {
	limit := c.SearchTime
	if deadline, ok := c.Space.Context.Deadline(); ok {
		limit = min(limit, time.Until(deadline)/2)
	}
	start := time.Now()
	search, cancel := context.WithTimeout(c.Space.Context, limit)
	defer cancel()
	products, lowerBound = Cover(search, c.Space, goals)
	c.SearchTime -= time.Since(start)
	return products, lowerBound
}

func (c *chooser) projection(product sets.Product) *Projection {
	key := fmt.Sprint(product.Valuation)
	if c.projections[key] == nil {
		c.projections[key] = c.Chosen(product.Valuation, c.all)
	}
	return c.projections[key]
}

// order returns the steps of the kept products, and then of those of the others that achieve anything. Of these, the
// one that adds most transitions goes first, so that a plan which is cut short has covered most.
func (c *chooser) order(products []sets.Product) (steps []Step) {
	earlier := slices.Clone(c.Tested)
	open := slices.Clone(c.open)
	conditions := slices.Clone(c.Conditions)
	products = slices.Concat(c.Kept, products)
	for len(products) > 0 {
		isKept := len(steps) < len(c.Kept)
		candidates := products
		if isKept {
			candidates = products[:1]
		}
		next, adds := c.addingMost(candidates, open)
		step := Step{Product: products[next], Projection: c.projection(products[next]), Adds: adds}
		products = slices.Delete(products, next, next+1)
		open = slices.DeleteFunc(open, func(g Goal) bool { return c.Space.Has(g.Products, step.Valuation) })
		if len(c.Features) > 0 {
			step.Notices = step.Projection.FirstToNotice(earlier)
		}
		satisfies := func(condition Condition) bool { return c.Space.Has(condition.Products, step.Valuation) }
		for _, condition := range conditions {
			if satisfies(condition) {
				step.Satisfies = append(step.Satisfies, condition)
			}
		}
		conditions = slices.DeleteFunc(conditions, satisfies)
		if isKept || step.Adds+len(step.Notices)+len(step.Satisfies) > 0 {
			steps = append(steps, step)
			earlier = append(earlier, step.Projection)
		}
	}
	return steps
}

// addingMost returns the index of the first product that reaches most of the open goals, and their number.
func (c *chooser) addingMost(products []sets.Product, open []Goal) (index, adds int) {
	counts := make([]int, len(products))
	for i, p := range products {
		for _, g := range open {
			if c.Space.Has(g.Products, p.Valuation) {
				counts[i]++
			}
		}
	}
	adds = slices.Max(counts)
	return slices.Index(counts, adds), adds
}
