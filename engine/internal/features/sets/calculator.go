package sets

import (
	"errors"
	"sync/atomic"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/halt"
)

// One goroutine owns the BDDs of a space. An exploration meets few different sets of products, so a helper on another
// goroutine can work with their numbers alone, and look up the results of operations that it has seen before. For one
// that it has not seen, it waits until the owner has done its own share and hands the BDDs over.

// A Calculator has the operations on sets that exploring needs. Unlike a space, it can be lent to another goroutine.
type Calculator struct {
	space *Space
	loan  *loan // nil unless it is lent
	// known has the results that it has needed while it was lent.
	known results
}

type loan struct {
	// handedOver is closed once the owner has stopped using the BDDs.
	handedOver chan struct{}
	steps      int
	isOver     atomic.Bool
	// This keeps what the owner writes out of the line of the processor's cache that has steps.
	_ [44]byte
}

type operator int32

const (
	and operator = iota + 1
	or
	without
	prune
)

// onConstants has the truth table of each operator.
var onConstants = [...][2][2]bdd.Set{
	and:     {{bdd.Empty, bdd.Empty}, {bdd.Empty, bdd.All}},
	or:      {{bdd.Empty, bdd.All}, {bdd.All, bdd.All}},
	without: {{bdd.Empty, bdd.Empty}, {bdd.All, bdd.Empty}},
	prune:   {{bdd.Empty, bdd.Empty}, {bdd.All, bdd.All}},
}

// Calculator returns a new calculator for the space.
func (s *Space) Calculator() *Calculator { return &Calculator{space: s} }

// And returns the intersection of two sets.
func (c *Calculator) And(a, b bdd.Set) bdd.Set {
	if b == bdd.All {
		return a
	}
	return c.apply(and, a, b)
}

// Or returns the union of two sets.
func (c *Calculator) Or(a, b bdd.Set) bdd.Set {
	if a == bdd.Empty {
		return b
	}
	return c.apply(or, a, b)
}

// Without returns what a has and b lacks.
func (c *Calculator) Without(a, b bdd.Set) bdd.Set {
	if b == bdd.Empty {
		return a
	}
	return c.apply(without, a, b)
}

// Not returns the complement of a set.
func (c *Calculator) Not(a bdd.Set) bdd.Set { return c.Without(bdd.All, a) }

// Union returns the union of the sets. Like that of a space, it goes by halves.
func (c *Calculator) Union(sets ...bdd.Set) bdd.Set {
	switch len(sets) {
	case 0:
		return bdd.Empty
	case 1:
		return sets[0]
	}
	half := len(sets) / 2
	return c.Or(c.Union(sets[:half]...), c.Union(sets[half:]...))
}

// Possible reports whether the set holds a valid product.
func (c *Calculator) Possible(set bdd.Set) bool {
	return set == bdd.All || c.apply(prune, set, bdd.Empty) != bdd.Empty
}

// Has reports whether the products of a valuation are in the set. Its results are not remembered.
func (c *Calculator) Has(set bdd.Set, product Valuation) bool {
	if c.loan != nil && set > bdd.All {
		<-c.loan.handedOver
	}
	return c.space.Has(set, product)
}

func (c *Calculator) apply(op operator, a, b bdd.Set) bdd.Set {
	if a <= bdd.All && b <= bdd.All {
		return onConstants[op][a][b]
	}
	if c.loan == nil {
		return c.compute(op, a, b)
	}
	key := operation{op, a, b}
	slot := c.known.find(key)
	if slot.operation == key {
		return slot.set
	}
	<-c.loan.handedOver
	set := c.compute(op, a, b)
	c.known.add(result{key, set})
	return set
}

func (c *Calculator) compute(op operator, a, b bdd.Set) bdd.Set {
	switch op {
	case and:
		return c.space.And(a, b)
	case or:
		return c.space.Or(a, b)
	case without:
		return c.space.Without(a, b)
	default:
		return c.space.Pruned(a)
	}
}

// maxLentSteps is how many steps a helper may make. It cannot be paused, so one that takes longer gives up.
const maxLentSteps = 2_000_000

var errTooLongToLend = errors.New("the work is too long for a helper")

// StepInside is that of the space. See [halt.Pace.StepInside].
func (c *Calculator) StepInside(steps int) {
	if c.loan == nil {
		c.space.Poll()
		c.space.Pace.StepInside(steps)
		return
	}
	c.loan.steps += steps // it need not poll, since it is soon over
	if c.loan.steps > maxLentSteps {
		halt.Check(errTooLongToLend)
	}
}

// Beside runs help on another goroutine, with the calculator, while the caller runs own without it. If help is
// abandoned, the caller runs it again afterwards. So it must start afresh, and keep only finished results.
func (c *Calculator) Beside(help, own func()) {
	if c.known.slots == nil {
		c.known.slots = make([]result, firstResults)
	}
	lent := &loan{handedOver: make(chan struct{})}
	c.loan = lent
	done := make(chan error, 1)
	go func() {
		done <- halt.Try(help)
		lent.linger()
	}()

	var abandoned error
	takeBack := func() {
		if c.loan != nil {
			close(lent.handedOver)
			abandoned = <-done
			lent.isOver.Store(true)
			c.loan = nil
		}
	}
	defer takeBack()
	c.space.Pace.Guarded(own, takeBack)
	takeBack()
	c.space.Pace.Steps += lent.steps
	if abandoned != nil {
		help()
	}
}

// linger keeps a helper's core busy until the owner has woken. Go would otherwise give that core to the owner, and
// the other to the next helper, so that each would find the other's tables in its cache.
func (l *loan) linger() {
	const longest = 500 * time.Microsecond
	for start := time.Now(); !l.isOver.Load() && time.Since(start) < longest; { //nolint:revive // it only waits
	}
}
