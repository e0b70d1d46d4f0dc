package plan

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/engine/internal/features/sets"
)

// The exact set of products that notice a fault takes a search of all their traces, for each feature. Mostly that is
// not needed: a product that reaches a transition which its mutant lacks soon shows it. So a plan is first made as if
// all those suspects noticed the fault. Where no test of a chosen product does, the suspects are narrowed by a search,
// and the products are chosen again.
//
// The suspects include every product that notices. So no smaller plan is lost, and the lower bound holds.

// A faultGoal is a fault that no tested product notices. Its suspects are those of the [Spec].
type faultGoal struct {
	stuck.Fault
	// atMost holds all the products that notice it. The suspects are fewer only if a search has run out of steps.
	atMost bdd.Set
	// next is the search that has yet to narrow the suspects.
	next narrowing
}

// A narrowing is a search for the products that notice a fault.
type narrowing uint8

const (
	inSmallestViews narrowing = iota
	inTheWhole
	noneLeft
)

func (c *chooser) findFaultGoals() {
	c.suspects = map[stuck.Fault]bdd.Set{}
	for _, feature := range c.Features {
		for _, f := range []stuck.Fault{{Feature: feature, On: false}, {Feature: feature, On: true}} {
			if c.Space.Possible(c.Space.Having(feature, !f.On)) && !anyNotices(c.Tested, f) {
				c.suspects[f] = c.faults().Suspects(f)
				c.faultGoals = append(c.faultGoals, &faultGoal{Fault: f, atMost: c.suspects[f]})
			}
		}
	}
}

// confirm reports whether the products notice each fault that has suspects. If they miss one, they are its suspects
// no longer.
func (c *chooser) confirm(products []sets.Product) bool {
	var projections []*Projection
	for _, product := range products {
		projections = append(projections, c.projection(product))
	}
	noticeAll := true
	for _, g := range c.faultGoals {
		if c.holdsAny(c.suspects[g.Fault], products) && !anyNotices(projections, g.Fault) {
			noticeAll = false
			for c.holdsAny(c.suspects[g.Fault], products) {
				c.narrow(g)
			}
		}
	}
	return noticeAll
}

// narrow makes the next search for the products that notice a fault. If none is left, it gives the fault up.
func (c *chooser) narrow(g *faultGoal) {
	var views []*stuck.View
	switch g.next {
	case inSmallestViews:
		views = c.faults().Views(g.Feature)
	case inTheWhole:
		views = []*stuck.View{c.faults().Whole()}
	case noneLeft:
		c.suspects[g.Fault] = bdd.Empty
		return
	}
	g.next = inTheWhole
	noticing := bdd.Empty
	others := c.suspects[g.Fault]
	isExact := others == g.atMost
	for _, view := range views {
		found, isAll := view.Noticing(g.Fault, others)
		noticing = c.Space.Or(noticing, found)
		others = c.Space.Without(others, found)
		isExact = isExact && isAll
		if view.IsWhole() {
			g.next = noneLeft
		}
	}
	c.suspects[g.Fault] = noticing
	if isExact {
		g.atMost = noticing
	}
}

// unnoticed returns the faults that are left without suspects: those that no product notices, and those given up.
func (c *chooser) unnoticed() (unnoticeable, undecided []stuck.Fault) {
	for _, g := range c.faultGoals {
		switch {
		case !c.Space.Possible(g.atMost):
			unnoticeable = append(unnoticeable, g.Fault)
		case !c.Space.Possible(c.suspects[g.Fault]):
			undecided = append(undecided, g.Fault)
		}
	}
	return unnoticeable, undecided
}
