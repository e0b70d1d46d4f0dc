package iofts

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
)

// A few lines can stand for gigabytes of rules. So what they stand for is counted before any rule is made, and none of
// it is kept.

// A sizer counts the text that shorthand stands for, and fails at the line where that passes the limit.
type sizer struct {
	*scope
	bytesLeft int
	at        models.Position // of the line that is being counted
}

// checkSize returns an error for the line at which the shorthand of a model passes a limit.
func (a *assembler) checkSize() (err error) {
	defer syntax.Catch(&err)
	z := &sizer{scope: &a.scope, bytesLeft: limit.ForBytes}
	for _, l := range a.source.shorthand() {
		z.line(l)
	}
	return nil
}

// A line is a statement that can be shorthand for several.
type line struct {
	at models.Position
	// what names the things that it stands for one of, for each value of the parameters.
	what       string
	parameters []parameter
	terms      []*term
	// assignments has those whose targets and values are among the terms.
	assignments []assignment
	// length is that of its text, without the "for"s.
	length int
}

// shorthand returns the variables, components, transitions and requirements, in the order of the file.
func (p *networkParser) shorthand() (lines []line) {
	for _, v := range p.variables {
		lines = append(lines, line{at: v.at, terms: []*term{v.initial}})
	}
	for _, c := range p.components {
		l := line{at: c.at, what: "components", parameters: c.parameters, terms: withGuard(c.arguments, c.guard)}
		l.length = len(c.String())
		for _, state := range c.states {
			l.length += len(state) + len(", ")
		}
		if c.initial != nil {
			l.length += len("initial ") + len(c.initial.name)
		}
		lines = append(lines, l)
		for _, t := range c.transitions {
			var text printer
			text.transition(t)
			parameters := slices.Concat(c.parameters, t.parameters)
			lines = append(lines, line{t.at, "transitions", parameters, t.terms(), t.assignments, text.Len()})
		}
	}
	for _, r := range p.requirements {
		var text printer
		text.requirement(r)
		lines = append(lines, line{r.at, "requirements", r.parameters, r.terms(), nil, text.Len()})
	}
	slices.SortStableFunc(lines, func(a, b line) int { return a.at.Line - b.at.Line })
	return lines
}

func (z *sizer) line(l line) {
	z.at = l.at
	if len(l.parameters) > 0 {
		z.spend(z.instances(l), l.length+longestValues(l.parameters, l.terms))
	}
	if !slices.ContainsFunc(l.terms, hasShorthand) {
		return
	}
	z.expand(l.parameters, func() {
		for _, t := range l.terms {
			z.term(t)
		}
		for _, a := range l.assignments {
			z.assignment(a)
		}
	})
}

func hasShorthand(t *term) bool {
	return t.form == indexed || t.form == quantified || slices.ContainsFunc(t.operands, hasShorthand)
}

// spend counts some copies of a text.
func (z *sizer) spend(copies, length int) {
	if copies > 0 && length > z.bytesLeft/copies {
		const message = "the file stands for more than the limit of %d MiB of text when it is written out"
		syntax.Fail(z.at, message, limit.ForBytes>>20)
	}
	z.bytesLeft -= copies * length
}

// instances returns how many statements a line stands for, and fails if they are too many. An empty range counts as
// one, since finding it empty is work too.
func (z *sizer) instances(l line) (instances int) {
	var from func(parameters []parameter)
	from = func(parameters []parameter) {
		size := z.rangeOf(parameters[0].domain).Size()
		if max(size, 1) > limit.ForValues-instances {
			syntax.Fail(l.at, "this line stands for more than the limit of %d %s", limit.ForValues, l.what)
		}
		if len(parameters) == 1 || size == 0 {
			instances += max(size, 1)
			return
		}
		z.each(parameters[0], func() {
			z.spend(1, parameters[1].domain.work())
			from(parameters[1:])
		})
	}
	from(l.parameters)
	return instances
}

// work is about what it takes to find the values of a domain, in bytes of text. For plain numbers it is nothing.
func (d domain) work() (work int) {
	for _, bound := range d.bounds() {
		bound.walk(func(t *term) { work += len(t.operands) })
	}
	return work
}

// longestValues bounds how much longer some terms get with a member of its set in place of each parameter.
func longestValues(parameters []parameter, terms []*term) (length int) {
	longest := map[string]int{}
	for _, p := range parameters {
		for _, member := range p.domain.members {
			longest[p.name] = max(longest[p.name], len(member.name))
		}
	}
	for _, root := range terms {
		root.walk(func(t *term) { length = min(length+longest[t.text], limit.ForBytes+1) })
	}
	return length
}

// term counts what the quantifiers and indices in a term add to it.
func (z *sizer) term(t *term) {
	if t.form == quantified {
		z.spend(z.rangeOf(t.parameter.domain).Size(), t.operands[0].length()+len(" | "))
		if hasShorthand(t.operands[0]) {
			z.each(*t.parameter, func() { z.term(t.operands[0]) })
		}
		return
	}
	if t.form == indexed {
		z.spend(z.candidates(t), len(t.text)+len("[0]"))
	}
	for _, operand := range t.operands {
		z.term(operand)
	}
}

// assignment counts a copy of the index and the value for each variable that the index can select.
func (z *sizer) assignment(a assignment) {
	if copies := z.candidates(a.target); copies > 0 {
		before := z.bytesLeft
		z.term(a.target.operands[0])
		z.term(a.value)
		z.spend(copies, before-z.bytesLeft+a.target.length()+a.value.length())
	}
}

// candidates returns the size of an array whose index is not constant, and else 0.
func (z *sizer) candidates(t *term) int {
	d := z.variables[t.text]
	if t.form != indexed || d == nil || d.array == nil || !z.readsVariable(t.operands[0]) {
		return 0
	}
	return d.array.Index.Size()
}

// length is about that of the text of a term.
func (t *term) length() (length int) {
	t.walk(func(inner *term) {
		length += len(inner.text) + len(inner.operands)*len(" & ")
		if inner.form == quantified {
			length += len("(any f in ..:)") + len(inner.parameter.domain.members)
		}
	})
	return length
}

// checkActions returns an error for the line at which the arguments of visible actions have too many values.
func (a *assembler) checkActions() (err error) {
	defer syntax.Catch(&err)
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

// writtenWiring returns the wiring that the network is going to have. That does not depend on any argument, so one
// rule for each component, with all its actions, will do.
func (a *assembler) writtenWiring() *network.Wiring {
	outline := network.Network{Rules: make([]network.Rule, len(a.network.Components))}
	for id := range outline.Rules {
		outline.Components = append(outline.Components, network.Component{Rules: []network.RuleID{network.RuleID(id)}})
	}
	for _, t := range a.source.transitions {
		a.inEach(t.component, func(id network.ComponentID) {
			if a.count(t.parameters) == 0 {
				return
			}
			for _, c := range t.calls {
				outline.Rules[id].Actions = append(outline.Rules[id].Actions, network.Action{Action: c.action})
			}
		})
	}
	for _, h := range a.source.hidden {
		outline.Hidden = append(outline.Hidden, h.name)
	}
	return outline.Wiring()
}

// count returns how often expand would visit.
func (s *scope) count(parameters []parameter) (count int) {
	if len(parameters) == 0 {
		return 1
	}
	last := len(parameters) - 1
	s.expand(parameters[:last], func() { count += s.rangeOf(parameters[last].domain).Size() })
	return count
}

// argumentValues returns how many values the arguments of a call can have in all the instances of its line, or some
// number above most. It stops counting at a mistake, which is reported when the rules are made.
func (a *assembler) argumentValues(t *transition, c call, most int) (values int) {
	if len(c.arguments) == 0 {
		return 0
	}
	parameters := slices.Concat(t.component.parameters, t.parameters)
	if !slices.ContainsFunc(c.arguments, a.readsVariable) {
		return a.count(parameters)
	}
	var mistake error
	defer syntax.Catch(&mistake)
	a.expand(parameters, func() {
		if values <= most {
			values += a.network.CountValues(a.action(c), most-values)
		}
	})
	return values
}

func (s *scope) readsVariable(t *term) bool {
	return s.variables[t.text] != nil || slices.ContainsFunc(t.operands, s.readsVariable)
}
