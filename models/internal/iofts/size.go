package iofts

import (
	"slices"

	"spinal/internal/network"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
)

// checkSize returns an error for the line at which a model passes a limit on what it stands for. A few lines can
// stand for gigabytes of rules, so this comes before any rule is made, and keeps none of what it counts.
func (a *assembler) checkSize() (err error) {
	defer syntax.Catch(&err)
	bytesLeft := limit.ForBytes
	for _, t := range a.source.transitions {
		bytesLeft -= a.forBytes(t, bytesLeft)
	}
	wiring := a.writtenWiring()
	valuesLeft := network.MaxActions
	for _, t := range a.source.transitions {
		for _, c := range t.calls {
			if wiring.IsVisible(c.action) {
				valuesLeft -= a.argumentValues(t, c, valuesLeft)
			}
			if valuesLeft < 0 {
				return network.TooManyActions(t.at)
			}
		}
	}
	return nil
}

// instances returns how many transitions a line stands for. It fails if they are too many.
func (a *assembler) instances(t *transition) int {
	instances := 1
	for _, p := range t.parameters {
		size := a.typeOf(p.domain).Size()
		if size > limit.ForValues/instances {
			syntax.Fail(t.at, "this line stands for more than the limit of %d transitions", limit.ForValues)
		}
		instances *= size
	}
	return instances
}

// forBytes returns how much text the "for"s of a line stand for. It fails if that is more than is left.
func (a *assembler) forBytes(t *transition, left int) int {
	if len(t.parameters) == 0 {
		return 0
	}
	instances := a.instances(t)
	size := longestInstance(t)
	if size > left/instances {
		const message = `the lines with a "for" stand for more than the limit of %d MiB of transitions`
		syntax.Fail(t.at, message, limit.ForBytes>>20)
	}
	return instances * size
}

// longestInstance bounds the length of the line with a value in place of each parameter.
func longestInstance(t *transition) int {
	longest := map[string]int{}
	for _, p := range t.parameters {
		for _, member := range p.domain.members {
			longest[p.name] = max(longest[p.name], len(member.name))
		}
	}
	var p printer
	p.transition(t)
	size := p.Len()
	for _, root := range t.terms() {
		root.walk(func(t *term) { size = min(size+longest[t.text], limit.ForBytes+1) })
	}
	return size
}

// writtenWiring returns the wiring that the network is going to have. That does not depend on any argument, so one
// rule for each component, with all its actions, will do.
func (a *assembler) writtenWiring() *network.Wiring {
	outline := network.Network{Rules: make([]network.Rule, len(a.source.components))}
	for id := range outline.Rules {
		outline.Components = append(outline.Components, network.Component{Rules: []network.RuleID{network.RuleID(id)}})
	}
	for _, t := range a.source.transitions {
		rule := &outline.Rules[t.component.id]
		for _, c := range t.calls {
			rule.Actions = append(rule.Actions, network.Action{Action: c.action})
		}
	}
	for _, h := range a.source.hidden {
		outline.Hidden = append(outline.Hidden, h.name)
	}
	return outline.Wiring()
}

// argumentValues returns how many values the arguments of a call can have in all the instances of its line, or some
// number above most. It stops counting at a mistake, which is reported when the rules are made.
func (a *assembler) argumentValues(t *transition, c call, most int) (values int) {
	if len(c.arguments) == 0 {
		return 0
	}
	if !slices.ContainsFunc(c.arguments, a.readsVariable) {
		return a.instances(t)
	}
	var mistake error
	defer syntax.Catch(&mistake)
	a.expand(t, func() {
		if values <= most {
			values += a.network.CountValues(a.action(c), most-values)
		}
	})
	return values
}

func (a *assembler) readsVariable(root *term) (reads bool) {
	root.walk(func(t *term) {
		_, isVariable := a.variables[t.text]
		reads = reads || isVariable
	})
	return reads
}
