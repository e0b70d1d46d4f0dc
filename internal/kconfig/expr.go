package kconfig

import (
	"iter"
	"strconv"
	"strings"
)

// An Op says what kind of node an [Expr] is.
type Op uint8

// The operators.
const (
	OpSymbol Op = iota
	// OpModule is the constant m in a condition, where it means "m && MODULES".
	OpModule
	OpCompare
	// OpIsOff is y if its operand is n, and otherwise n. It comes from "depends on A if B".
	OpIsOff
	OpNot
	OpAnd
	OpOr
)

// An Expr is an expression, whose value is a [Level].
type Expr struct {
	Op Op
	// Symbol is set for OpSymbol and OpCompare. Relation and Other are set for the latter.
	Relation      Relation
	Symbol, Other *Symbol
	Operands      []*Expr
}

// Always is the expression y, which stands for an "if" that is left out.
var Always = &Expr{Symbol: Y}

// Leaves yields the nodes that have no operands.
func (e *Expr) Leaves() iter.Seq[*Expr] {
	return func(yield func(*Expr) bool) { e.leaves(yield) }
}

func (e *Expr) leaves(yield func(*Expr) bool) bool {
	if len(e.Operands) == 0 {
		return yield(e)
	}
	for _, operand := range e.Operands {
		if !operand.leaves(yield) {
			return false
		}
	}
	return true
}

// AppendConjuncts appends the expressions of which e is the conjunction.
func (e *Expr) AppendConjuncts(conjuncts []*Expr) []*Expr {
	if e.Op != OpAnd {
		return append(conjuncts, e)
	}
	for _, operand := range e.Operands {
		conjuncts = operand.AppendConjuncts(conjuncts)
	}
	return conjuncts
}

// String writes the expression as Kconfig does, with its macros expanded.
func (e *Expr) String() string {
	switch e.Op {
	case OpSymbol:
		return e.Symbol.String()
	case OpModule:
		return M.Name
	case OpCompare:
		return e.Symbol.String() + " " + e.Relation.String() + " " + e.Other.String()
	case OpIsOff:
		return e.Operands[0].within(OpSymbol) + " = n"
	case OpNot:
		return "!" + e.Operands[0].within(OpSymbol)
	case OpAnd:
		return e.joined(" && ")
	default:
		return e.joined(" || ")
	}
}

func (e *Expr) joined(sign string) string {
	operands := make([]string, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = operand.within(e.Op)
	}
	return strings.Join(operands, sign)
}

// within writes e in brackets if it binds less tightly than the operator.
func (e *Expr) within(op Op) string {
	if e.Op > max(op, OpModule) {
		return "(" + e.String() + ")"
	}
	return e.String()
}

// String returns the symbol as an expression spells it.
func (s *Symbol) String() string {
	if s.Kind == Constant && s.Type == Untyped {
		return strconv.Quote(s.Name)
	}
	return s.Name
}

// A Relation compares two values.
type Relation uint8

// The relations.
const (
	Equal Relation = iota
	Unequal
	Less
	AtMost
	Greater
	AtLeast
)

var relationSigns = [...]string{Equal: "=", Unequal: "!=", Less: "<", AtMost: "<=", Greater: ">", AtLeast: ">="}

func (r Relation) String() string { return relationSigns[r] }

// LeadingRelation returns the relation whose sign starts the text, and reports whether there is one.
func LeadingRelation(text string) (Relation, bool) {
	for _, r := range []Relation{AtMost, AtLeast, Unequal, Equal, Less, Greater} {
		if strings.HasPrefix(text, r.String()) {
			return r, true
		}
	}
	return 0, false
}

// Mirrored returns the relation with its sides swapped.
func (r Relation) Mirrored() Relation {
	mirrors := [...]Relation{
		Equal: Equal, Unequal: Unequal, Less: Greater, AtMost: AtLeast, Greater: Less, AtLeast: AtMost,
	}
	return mirrors[r]
}

// Holds compares two values.
func (r Relation) Holds(a, b Value) bool {
	order := compare(a, b)
	switch r {
	case Equal:
		return order == 0
	case Unequal:
		return order != 0
	case Less:
		return order < 0
	case AtMost:
		return order <= 0
	case Greater:
		return order > 0
	default:
		return order >= 0
	}
}
