package kparse

import (
	"spinal/internal/kconfig"
	"spinal/models/internal/limit"
	"spinal/models/internal/text"
)

// A role says what an expression is for, which decides what m means in it.
type role uint8

const (
	inCondition role = iota
	inValue
)

// when reads an optional "if" and its condition.
func (p *parser) when() *kconfig.Expr {
	if p.accept("if") {
		return p.expr(inCondition)
	}
	return kconfig.Always
}

func (p *parser) expr(r role) *kconfig.Expr {
	conjunction := func() *kconfig.Expr {
		return p.junction(kconfig.OpAnd, "&&", func() *kconfig.Expr { return p.unary(r) })
	}
	return p.junction(kconfig.OpOr, "||", conjunction)
}

// junction reads operands with a sign between them. A run of them becomes one node.
func (p *parser) junction(op kconfig.Op, sign string, operand func() *kconfig.Expr) *kconfig.Expr {
	first := operand()
	if !p.sees(sign) {
		return first
	}
	e := &kconfig.Expr{Op: op, Operands: []*kconfig.Expr{first}}
	for p.accept(sign) {
		e.Operands = append(e.Operands, operand())
	}
	return e
}

func (p *parser) unary(r role) (e *kconfig.Expr) {
	p.nesting++
	if p.nesting > limit.KconfigNesting {
		fail(p.line, "this is nested deeper than the limit of %d levels", limit.KconfigNesting)
	}
	switch {
	case p.accept("!"):
		e = &kconfig.Expr{Op: kconfig.OpNot, Operands: []*kconfig.Expr{p.unary(r)}}
	case p.accept("("):
		e = p.expr(r)
		if !p.accept(")") {
			p.expected(`"&&", "||" or ")"`)
		}
	default:
		e = p.comparison(r)
	}
	p.nesting--
	return e
}

// comparison reads an operand, and perhaps a relation and another.
func (p *parser) comparison(r role) *kconfig.Expr {
	following := p.peekSecond()
	if relation, found := kconfig.LeadingRelation(following.text); found && following.kind == sign {
		left := p.operand(kconfig.String)
		p.take()
		return &kconfig.Expr{Op: kconfig.OpCompare, Symbol: left, Relation: relation, Other: p.operand(kconfig.String)}
	}
	s := p.operand(kconfig.Bool)
	if s == kconfig.M && r == inCondition {
		return &kconfig.Expr{Op: kconfig.OpModule}
	}
	return &kconfig.Expr{Symbol: s}
}

func (p *parser) peek() token { return p.tokenAt(p.next) }

func (p *parser) peekSecond() token { return p.tokenAt(p.next + 1) }

func (p *parser) tokenAt(i int) token {
	if i < len(p.tokens) {
		return p.tokens[i]
	}
	return token{}
}

func (p *parser) take() token {
	p.next++
	return p.tokenAt(p.next - 1)
}

// sees reports whether a keyword or a sign comes next.
func (p *parser) sees(s string) bool {
	t := p.peek()
	return t.text == s && (t.kind == word || t.kind == sign)
}

func (p *parser) accept(s string) bool {
	seen := p.sees(s)
	if seen {
		p.next++
	}
	return seen
}

// text reads a text that is only shown.
func (p *parser) text(what string) string {
	switch t := p.peek(); {
	case t.kind == word && t.text != "if":
		p.needOld("a text that is not in quotes")
	case t.kind != quoted && t.kind != probe:
		p.expected(what + " in quotes")
	}
	return withoutPlaceholders(p.take().text)
}

// skipProbes passes probes that stand where only nothing would be right, and so must expand to that.
func (p *parser) skipProbes() {
	for p.peek().kind == probe {
		p.next++
	}
}

func (p *parser) expectEnd() {
	p.skipProbes()
	if p.peek().kind != end {
		p.expected("the end of the line")
	}
}

func (p *parser) expected(what string) {
	fail(p.line, "expected %s, found %s%s", what, p.peek(), p.emptyVariables())
}

func (t token) String() string {
	switch t.kind {
	case end:
		return "the end of the line"
	case probe:
		return text.Excerpt(t.spelling) + ", which needs a command to be run (--shell)"
	default:
		return text.Excerpt(t.text)
	}
}
