package syntax

import (
	"iter"
	"slices"

	"spinal/models"
)

// Formulas are read by precedence climbing. It relies on the order of [models.Op], which lists the
// binary operators last, from the tightest to the loosest.

// literals holds the node of a feature and that of its negation.
type literals struct{ positive, negative *models.Formula }

// Formula reads a formula.
func (p *Parser) Formula() *models.Formula { return p.binary(models.OpIff) }

// binary reads a formula whose operators are no looser than the given one. A run of one operator
// becomes one node. The stack of operands is left as it was found.
func (p *Parser) binary(loosest models.Op) *models.Formula {
	left := p.unary()
	for p.Token.Kind == Operator && models.OpAnd <= p.Token.Op && p.Token.Op <= loosest {
		op := p.Token.Op
		tighter := op - 1
		base := len(p.operands)
		p.operands = append(p.operands, left)
		for p.seesOperator(op) {
			p.Next()
			right := p.binary(tighter) // which may move the stack
			p.operands = append(p.operands, right)
		}
		left = p.node(models.Formula{Op: op, Operands: slices.Clone(p.operands[base:])})
		p.operands = p.operands[:base]
	}
	return left
}

func (p *Parser) seesOperator(op models.Op) bool { return p.Token.Kind == Operator && p.Token.Op == op }

func (p *Parser) seesFeature() bool { return p.Token.Kind == Word || p.Token.Kind == Quoted }

func (p *Parser) unary() *models.Formula {
	switch {
	case p.seesFeature():
		return p.feature().positive
	case p.seesOperator(models.OpNot):
		return p.negation()
	case p.seesOperator(models.OpTrue), p.seesOperator(models.OpFalse):
		constant := p.Next()
		return p.node(models.Formula{Op: constant.Op})
	case p.seesTerm():
		start := p.Token
		return p.comparison(p.summand(), start)
	case !p.Sees("("):
		p.Expected(`a feature, "!" or "("`)
	}
	return p.bracketed()
}

// negation reads "!" and its operand.
func (p *Parser) negation() *models.Formula {
	p.Descend()
	p.Next()
	var f *models.Formula
	if p.seesFeature() {
		f = p.feature().negative
	} else {
		f = p.not(p.unary())
	}
	p.Ascend()
	return f
}

// bracketed reads "(", a formula and ")".
func (p *Parser) bracketed() *models.Formula {
	p.Descend()
	opening := p.Next()
	first := p.Token
	outerContent := p.bracketContent
	p.bracketContent = first.Offset
	inner := p.Formula()
	p.bracketContent = outerContent
	if !p.Accept(")") {
		if at := p.At(opening.Offset); at.Line != p.Position().Line {
			Fail(at, `expected ")" to close this bracket`)
		}
		p.Expected(`an operator or ")"`)
	}
	p.Ascend()
	if t := p.bracketedTerm(first, inner); t != nil {
		return p.comparison(t, opening)
	}
	return inner
}

// feature reads the name of a feature. Large files name the same features again and again, so all
// uses of one share their nodes, which have the position of the first.
func (p *Parser) feature() literals {
	first := p.Next()
	if p.isTerm(first) {
		comparison := p.comparison(p.named(first), first)
		return literals{positive: comparison, negative: p.not(comparison)}
	}
	whole, isNegated := p.Comparison(first.Text)
	name := models.FeatureName(whole)
	both, known := p.literals[name]
	if !known {
		at := p.At(first.Offset)
		both.positive = p.node(models.Formula{
			Op:      models.OpFeature,
			Feature: name,
			Line:    int32(at.Line),
			Column:  int32(at.Column),
		})
		both.negative = p.not(both.positive)
		if p.literals == nil {
			p.literals = map[models.FeatureName]literals{}
		}
		p.literals[name] = both
	}
	if isNegated {
		return literals{positive: both.negative, negative: both.positive}
	}
	return both
}

// Features yields one node for each feature that the formulas so far have named.
func (p *Parser) Features() iter.Seq[*models.Formula] {
	return func(yield func(*models.Formula) bool) {
		for _, both := range p.literals {
			if !yield(both.positive) {
				return
			}
		}
	}
}

func (p *Parser) not(operand *models.Formula) *models.Formula {
	return p.node(models.Formula{Op: models.OpNot, Operands: []*models.Formula{operand}})
}

// maxBlock bounds the blocks in which nodes are allocated. They double up to this size, so that a
// short guard wastes little and a large file allocates seldom.
const maxBlock = 512

// node returns a copy of f that stays where it is.
func (p *Parser) node(f models.Formula) *models.Formula {
	if len(p.nodes) == cap(p.nodes) {
		p.nodes = make([]models.Formula, 0, min(2*cap(p.nodes)+1, maxBlock))
	}
	p.nodes = append(p.nodes, f)
	return &p.nodes[len(p.nodes)-1]
}
