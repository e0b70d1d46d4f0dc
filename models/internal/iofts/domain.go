package iofts

import (
	"fmt"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A domain is a type as it is written: that of a variable or an index, or the range of a parameter.
type domain struct {
	kind        network.Kind
	least, most *term // of a range
	members     []mention
}

// bounds returns the ends of a range, and nothing for any other domain.
func (d domain) bounds() []*term {
	if d.kind != network.Integer {
		return nil
	}
	return []*term{d.least, d.most}
}

func (p *networkParser) domain() domain {
	const what = "bool, a range such as 0..3, or a set such as {day, night}"
	switch {
	case p.Sees("bool") && !p.continuesRange():
		p.Next()
		return domain{kind: network.Bool}
	case p.Accept("{"):
		return p.setOfNames()
	case !p.Sees("-") && !p.Sees("(") && p.Token.Kind != syntax.Word && p.Token.Kind != syntax.Quoted:
		p.Expected(what)
	}
	d := domain{kind: network.Integer, least: p.bound()}
	if d.least.isName() && !d.least.isNumeral() && !p.Sees("..") {
		syntax.Fail(d.least.at, "expected %s, found %s", what, text.Excerpt(d.least.text))
	}
	p.Expect("..")
	d.most = p.bound()
	return d
}

// continuesRange reports whether the current word is the constant with which a range starts.
func (p *networkParser) continuesRange() bool {
	next := p.scanner.Peek(1)
	return next.Kind != syntax.Quoted && (next.Text == ".." || binaryOperators[next.Text].precedence >= sum)
}

// bound reads one end of a range. In "var x : 0..n = 0", the "n = 0" compares no Kconfig symbol.
func (p *networkParser) bound() *term {
	defer func(was syntax.Comparisons) { p.Comparisons = was }(p.Comparisons)
	p.Comparisons = syntax.NoComparisons
	if p.Token.Kind == syntax.End || p.Sees("=") || p.Sees(":") || p.Sees("]") {
		p.Expected("a number")
	}
	return p.binary(sum)
}

// setOfNames reads what follows "{".
func (p *networkParser) setOfNames() domain {
	d := domain{kind: network.Name}
	seen := map[string]bool{}
	p.separated(func() {
		if p.Token.Kind == syntax.Operator && p.SeesName() {
			p.Expected("a name (a keyword needs quotes)")
		}
		member := p.mention("a name")
		if seen[member.name] {
			syntax.Fail(member.at, "the set has %s twice", show(member.name))
		}
		seen[member.name] = true
		d.members = append(d.members, member)
	})
	if !p.Accept("}") {
		p.Expected(`"," or "}"`)
	}
	return d
}

func (p *printer) domain(d domain) {
	switch d.kind {
	case network.Bool:
		p.WriteString("bool")
	case network.Integer:
		p.terms(d.bounds(), "..")
	case network.Name:
		names := make([]string, len(d.members))
		for i, member := range d.members {
			names[i] = models.Quote(member.name)
		}
		p.WriteString("{" + strings.Join(names, ", ") + "}")
	}
}

// shownType spells a type for a message.
func shownType(n *network.Network, t network.Type) string {
	if t.Kind == network.Integer {
		return fmt.Sprintf("%d..%d", t.Min, t.Max)
	}
	d := domain{kind: t.Kind}
	for _, member := range t.Members {
		d.members = append(d.members, mention{name: n.Names[member]})
	}
	var p printer
	p.domain(d)
	return shorten(p.String())
}

// declareMembers enters those names of a set that are new.
func (s *scope) declareMembers(d domain) {
	for _, member := range d.members {
		if _, found := s.members[member.name]; !found {
			s.members[member.name] = network.Value(len(s.network.Names))
			s.network.Names = append(s.network.Names, member.name)
		}
	}
}

// rangeOf returns the values of a domain whose members are declared. There may be none, and then the Size is 0.
func (s *scope) rangeOf(d domain) network.Type {
	t := network.Type{Kind: d.kind}
	switch d.kind {
	case network.Bool:
		t.Max = network.True
	case network.Integer:
		t.Min = s.integer(d.least, inBound)
		t.Max = max(s.integer(d.most, inBound), t.Min-1)
	case network.Name:
		for _, member := range d.members {
			t.Members = append(t.Members, s.members[member.name])
		}
	}
	return t
}

// typeOf is like rangeOf for a domain that must have a value.
func (s *scope) typeOf(d domain) network.Type {
	t := s.rangeOf(d)
	if t.Size() == 0 {
		syntax.Fail(d.least.at, "the range %d..%d is empty", t.Min, s.integer(d.most, inBound))
	}
	return t
}

// valueOf returns the value of a term at a place that reads neither features nor variables.
func (s *scope) valueOf(t *term, kind network.Kind, at place) network.Value {
	defer s.moveTo(at)()
	value, err := s.resolve(t, kind).Evaluate(nil)
	if err != nil {
		syntax.Fail(t.at, "%s has %v%s", at, err, s.instance())
	}
	return value
}

// integer is like valueOf for a number, which must be one that the file could spell.
func (s *scope) integer(t *term, at place) network.Value {
	value := s.valueOf(t, network.Integer, at)
	if value < -limit.Integer || value > limit.Integer {
		const message = "%s is %d, which is past the limit of %d for a number%s"
		syntax.Fail(t.at, message, text.Excerpt(t.String()), value, limit.Integer, s.instance())
	}
	return value
}
