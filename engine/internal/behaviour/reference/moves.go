package reference

import (
	"fmt"

	"spinal/internal/network"
	"spinal/models"
)

// moveWork is the work of evaluating the guard and the arguments of one rule.
const moveWork = 8

// A place is where one component is: in a written state, or from -1 downwards, inside one of the rows.
type place int32

// A row is what is left of a rule with several actions. Its arguments have the values that they had when the
// rule began: after "?ask !at(height)" has taken ?ask, a change of the height does not change the answer.
type row struct {
	rule network.RuleID
	rest []models.Action
}

type rowKey struct {
	rule network.RuleID
	rest string
}

// placeBefore returns where a component is while it has some actions of a rule still to take.
func (c *composition) placeBefore(rule network.RuleID, rest []models.Action) place {
	if len(rest) == 0 {
		return place(c.Rules[rule].To)
	}
	c.meter.spend(moveWork * len(rest))
	key := rowKey{rule, fmt.Sprintf("%q", rest)}
	at, known := c.rowNumbers[key]
	if !known {
		c.rows = append(c.rows, row{rule, rest})
		at = place(-len(c.rows))
		c.rowNumbers[key] = at
	}
	return at
}

// A move is one action that a component can take, by itself.
type move struct {
	component   network.ComponentID
	action      models.Action
	guard       *models.Formula
	to          place
	assignments []network.Assignment
}

// moves returns what a component can do with the wanted actions. Each move is enabled for some product.
func (c *composition) moves(from vector, id network.ComponentID, p Products, wanted func(models.Action) bool) []move {
	c.meter.spend(2)
	present := p.guard(c.Components[id].Guard)
	if !p.some(present) {
		return nil
	}
	at := place(slot(from, int(id)))
	if at < 0 {
		r := c.rows[-at-1]
		if !wanted(r.rest[0]) {
			return nil
		}
		return []move{{component: id, action: r.rest[0], guard: present, to: c.placeBefore(r.rule, r.rest[1:])}}
	}

	values := func(v network.VariableID) network.Value { return network.Value(slot(from, c.slotOf(v))) }
	var moves []move
	var above []alternative
	c.meter.spend(len(c.rulesFrom[at]))
	for _, r := range c.rulesFrom[at] {
		rule := &c.Rules[r]
		action, ok := c.firstAction(r, values)
		if !ok || !wanted(action) {
			continue
		}
		guard, unopposed := c.guards(rule, action, conditions{values: values, products: p}, above)
		if unopposed == never && guard == never {
			continue
		}
		rest, ok := c.laterActions(rule, values)
		if !ok {
			continue
		}
		above = append(above, alternative{rule.Position.Line, action, unopposed})
		guard = and(present, guard)
		if p.some(guard) {
			moves = append(moves, move{id, action, guard, c.placeBefore(r, rest), rule.Assignments})
		}
	}
	return moves
}

// An alternative is a rule as an "else" below it sees it.
//
// Its guard is read with its own "else" as true. That changes nothing: where that "else" is false, a rule
// further up is enabled, and makes the later one false too. But the formulas stay short. In the chain [f],
// [else & g], [else & h], the last "else" is !(f | g) and not !(f | !f & g), which would double with each line.
type alternative struct {
	line      int
	action    models.Action
	unopposed *models.Formula
}

// guards returns the products for which a rule's own guard holds, and those for which it would hold if there
// were no rule above it.
func (c *composition) guards(
	rule *network.Rule, action models.Action, in conditions, above []alternative,
) (guard, unopposed *models.Formula) {
	evaluate := func(otherwise *models.Formula) *models.Formula {
		c.meter.spend(moveWork)
		in.otherwise = otherwise
		holds, faulty := in.evaluate(rule.Guard)
		if faulty != never {
			c.leftOut = true
		}
		return and(holds, not(faulty))
	}
	unopposed = evaluate(always)
	if !in.readsElse {
		return unopposed, unopposed
	}
	c.meter.spend(len(above))
	taken := never
	for _, other := range above {
		// The rules of one "for" stand on one line, and so none of them is above another.
		if other.line < rule.Position.Line && other.action == action {
			taken = or(taken, other.unopposed)
		}
	}
	return evaluate(not(taken)), unopposed
}

// firstAction returns the first action of a rule, and reports false if an argument fails.
func (c *composition) firstAction(r network.RuleID, values valuation) (models.Action, bool) {
	written := &c.Rules[r].Actions[0]
	if len(written.Arguments) == 0 {
		return written.Action, true
	}
	if known := c.firstActions[r]; known != nil {
		return *known, true
	}
	c.meter.spend(moveWork)
	isConstant := true
	action, ok := instance(c.Network, *written, func(v network.VariableID) network.Value {
		isConstant = false
		return values(v)
	})
	if ok && isConstant {
		c.firstActions[r] = new(action)
	}
	return action, ok
}

// laterActions is like firstAction for the others.
func (c *composition) laterActions(rule *network.Rule, values valuation) ([]models.Action, bool) {
	var actions []models.Action
	for _, written := range rule.Actions[1:] {
		action, ok := instance(c.Network, written, values)
		if !ok {
			return nil, false
		}
		actions = append(actions, action)
	}
	return actions, true
}
