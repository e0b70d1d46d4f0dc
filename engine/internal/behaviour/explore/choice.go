package explore

import (
	"encoding/binary"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
)

// A frame is what a program runs on: the values of the variables, and a view of the products.
type frame struct {
	*sets.Calculator
	program *program
	// The values are in the vector, or if the program has no part, behind read.
	vector vector
	read   network.Reader

	// view, if it is not nil, simplifies a guard for the products that matter. Viewed has the results by guard.
	view   func(bdd.Set) bdd.Set
	viewed []bdd.Set

	// only is the [Part.Only] of the state that is being left.
	only []bool

	// above holds the products that have a transition above the present one with the same source and action.
	above bdd.Set
	// failure is the error of an evaluator, or nil.
	failure error
	// guardFailures has the reasons for the faulty products of the conditions since it was last emptied.
	guardFailures []guardFailure

	key  []byte      // scratch
	rest []channelID // scratch
}

func (f *frame) guard(id guardID) bdd.Set {
	if int(id) < len(f.viewed) {
		return f.viewed[id]
	}
	for _, products := range f.program.guards[len(f.viewed):] {
		if f.view != nil {
			products = f.view(products)
		}
		f.viewed = append(f.viewed, products)
	}
	return f.viewed[id]
}

// A choice is a move that some products can make. One without a route is none: the products in its guard cannot
// evaluate its rule, and the fault says why.
type choice struct {
	rule  *rule
	route *route
	fault *Fault
	guard bdd.Set
	to    PlaceID
}

// appendChoices appends what some rules of a site allow. The guard of the component is in those of the choices.
func (f *frame) appendChoices(found []choice, at *site, rules []rule) []choice {
	present := f.guard(at.guard)
	if present == bdd.Empty {
		return found
	}
	first := len(found)
	for i := range rules {
		r := &rules[i]
		if f.only != nil && f.leavesOut(r) {
			continue
		}
		if r.hasElse {
			f.above = f.productsAbove(r, found[first:])
		}
		f.guardFailures = f.guardFailures[:0]
		satisfying, faulty := r.condition.evaluate(f)
		if enabled := f.And(f.Without(satisfying, faulty), present); enabled != bdd.Empty {
			chosen := choice{rule: r, route: r.first.route, guard: enabled, to: r.to}
			if chosen.route == nil || chosen.to == noPlace {
				chosen.route, chosen.to = f.instance(r)
				if chosen.route == nil {
					chosen.fault = f.program.model.failed(r.Rule, f.takeFailure())
				}
			}
			found = append(found, chosen)
		}
		if faulty != bdd.Empty {
			found = f.appendFailures(found, r, present)
		}
	}
	return found
}

// appendFailures appends a choice for each reason why the guard of a rule has just failed.
func (f *frame) appendFailures(found []choice, r *rule, present bdd.Set) []choice {
	for _, failure := range f.guardFailures {
		if products := f.And(failure.products, present); products != bdd.Empty {
			found = append(found, choice{rule: r, guard: products, fault: f.program.model.failed(r.Rule, failure.err)})
		}
	}
	return found
}

// leavesOut reports whether a rule is for an input that is not explored. No other choice depends on such a rule.
func (f *frame) leavesOut(r *rule) bool {
	on := r.first.route
	return on != nil && on.role == network.External && !f.only[on.label]
}

// productsAbove returns those that have one of the choices, from an earlier line and with the rule's action.
func (f *frame) productsAbove(r *rule, choices []choice) bdd.Set {
	own := f.routeOf(&r.first)
	_ = f.takeFailure() // which is a fault only if the rule is enabled
	products := bdd.Empty
	for _, other := range choices {
		if own != nil && other.route == own && other.rule.line < r.line {
			products = f.Or(products, other.guard)
		}
	}
	return products
}

// instance returns the first action and the target of a rule whose arguments read variables. If one of them fails,
// the route is nil and the error is left in the frame.
func (f *frame) instance(r *rule) (*route, PlaceID) {
	first := f.routeOf(&r.first)
	if first == nil || r.to != noPlace {
		return first, r.to
	}
	f.rest = f.rest[:0]
	for i := range r.rest {
		later := f.routeOf(&r.rest[i])
		if later == nil {
			return nil, noPlace
		}
		f.rest = append(f.rest, later.id)
	}
	return first, f.program.model.placeBefore(r.Rule, f.rest)
}

// routeOf returns the route of an action with the present values of its arguments, or nil if one of them fails.
func (f *frame) routeOf(a *action) *route {
	if a.route != nil {
		return a.route
	}
	f.key = f.key[:0]
	for _, argument := range a.arguments {
		f.key = binary.AppendVarint(f.key, int64(argument(f)))
	}
	if f.failure != nil {
		return nil
	}
	r := a.instances[string(f.key)]
	if r == nil {
		p := f.program
		instance, _ := p.model.Instance(*a.written, func(v network.VariableID) network.Value { return p.variable(v)(f) })
		r = p.route(p.model.channel(instance))
		a.instances[string(f.key)] = r
	}
	return r
}
