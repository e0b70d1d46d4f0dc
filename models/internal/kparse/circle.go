package kparse

import (
	"fmt"
	"slices"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models/internal/limit"
)

// A symbol needs every other that its value is worked out from. A choice and its members are worked out together, so
// they count as one. The bounds of a range do not count, since two numbers may bound each other.

// A need is one step from a symbol to another that it needs.
type need struct {
	from, to *kconfig.Symbol
	verb     string
	line     kconfig.Line
}

// A mark says how far the search has got with a symbol.
type mark uint8

const (
	unvisited mark = iota
	onPath
	finished
)

// A circleSearch is a depth-first search.
type circleSearch struct {
	*parser
	marks []mark // by symbol
	path  []need
	depth int // of the recursion, in which expressions count too
}

func (p *parser) checkCircles() {
	search := &circleSearch{parser: p, marks: make([]mark, len(p.tree.Symbols))}
	for _, s := range p.tree.Symbols {
		if search.marks[unitOf(s).ID] == unvisited {
			search.visit(unitOf(s))
		}
	}
}

// unitOf returns the symbol that stands for all that are worked out together with s.
func unitOf(s *kconfig.Symbol) *kconfig.Symbol {
	if s.Choice != nil {
		return s.Choice.Mode
	}
	return s
}

func (c *circleSearch) visit(unit *kconfig.Symbol) {
	c.marks[unit.ID] = onPath
	c.followAll(unit)
	if unit.Kind == kconfig.Mode {
		for _, member := range unit.Choice.Members {
			c.followAll(member)
		}
	}
	c.marks[unit.ID] = finished
}

func (c *circleSearch) followAll(s *kconfig.Symbol) {
	for _, d := range s.Definitions {
		for condition := range d.Depends.All() {
			c.followExpr(need{from: s, verb: "depends on", line: condition.Line}, condition.Expr)
		}
		for _, prompt := range d.Prompts {
			const verb = "has a prompt that depends on"
			c.followExpr(need{from: s, verb: verb, line: prompt.Line}, prompt.If)
			for condition := range d.VisibleIf.All() {
				c.followExpr(need{from: s, verb: verb, line: condition.Line}, condition.Expr)
			}
		}
		for _, each := range d.Defaults {
			step := need{from: s, verb: "has a default that depends on", line: each.Line}
			c.followExpr(step, each.If)
			if s.Kind != kconfig.Mode {
				c.followExpr(step, each.Value)
			}
		}
		for _, r := range d.Ranges {
			c.followExpr(need{from: s, verb: "has a range that depends on", line: r.Line}, r.If)
		}
	}
	c.followSelects(s, s.SelectedBy, "is selected")
	c.followSelects(s, s.ImpliedBy, "is implied")
}

func (c *circleSearch) followSelects(s *kconfig.Symbol, statements []*kconfig.Select, verb string) {
	for _, statement := range statements {
		c.follow(need{from: s, verb: verb + " by", line: statement.Line}, statement.By.Symbol)
		c.followExpr(need{from: s, verb: verb + " depending on", line: statement.Line}, statement.If)
	}
}

func (c *circleSearch) followExpr(step need, e *kconfig.Expr) {
	c.depth++
	c.follow(step, e.Symbol)
	c.follow(step, e.Other)
	for _, operand := range e.Operands {
		c.followExpr(step, operand)
	}
	c.depth--
}

// follow takes a step to a symbol, which may be nil.
func (c *circleSearch) follow(step need, to *kconfig.Symbol) {
	if to == nil || to.IsFixed() || to.Kind == kconfig.Mode && to.Choice == step.from.Choice {
		return
	}
	unit := unitOf(to)
	if c.marks[unit.ID] == finished {
		return
	}
	step.to = to
	c.path = append(c.path, step)
	c.depth++
	switch {
	case c.depth > limit.Nesting:
		fail(step.line, "symbols depend on one another deeper than the limit of %d levels", limit.Nesting)
	case c.marks[unit.ID] == onPath:
		c.report(c.path[slices.IndexFunc(c.path, func(n need) bool { return unitOf(n.from) == unit }):])
	default:
		c.visit(unit)
	}
	c.depth--
	c.path = c.path[:len(c.path)-1]
}

func (c *circleSearch) report(circle []need) {
	const mostSteps = 30 // a screenful
	var steps strings.Builder
	for i, step := range circle[:min(len(circle), mostSteps)] {
		fmt.Fprintf(&steps, "\n  %s: %s %s %s", step.line.Position(), step.from.Name, step.verb, step.to.Name)
		if next := circle[(i+1)%len(circle)].from; next != step.to {
			fmt.Fprintf(&steps, ", which is in one choice with %s", next.Name)
		}
	}
	if len(circle) > mostSteps {
		fmt.Fprintf(&steps, "\n  and %d more steps", len(circle)-mostSteps)
	}
	if !c.isOld {
		fail(circle[0].line, "recursive dependency:%s", steps.String())
	}
	const warning = "recursive dependency, so the configurator may give these symbols other values:%s"
	c.warnf(circle[0].line, warning, steps.String())
}
