package models

import (
	"iter"
	"strings"
)

// An Op says what kind of node a [Formula] is.
type Op uint8

// The operators. Those from OpAnd to OpIff are listed tightest first, take two or more operands, and
// group to the left.
const (
	OpTrue Op = iota
	OpFalse
	OpFeature
	OpNot
	OpAnd
	OpXor
	OpOr
	OpImplies
	OpIff
	OpSum // see [Sum]
)

// A Formula is a Boolean formula over features. Formulas are never changed once made, so they may
// share operands.
type Formula struct {
	Op Op
	// IsHelper marks a conjunction or a disjunction that many formulas share. That changes no meaning, but it is put
	// into clauses once, with a helper variable that no answer shows.
	IsHelper bool
	Operands []*Formula
	// Feature is the name in an OpFeature node. Line and Column say where its file first has it.
	Feature      FeatureName
	Line, Column int32
	// Sum belongs to an OpSum node.
	Sum *Sum
}

// Constant returns the formula true or false.
func Constant(value bool) *Formula {
	if value {
		return &Formula{Op: OpTrue}
	}
	return &Formula{Op: OpFalse}
}

// Selected returns the formula that holds in the products that have the feature.
func Selected(name FeatureName) *Formula {
	return &Formula{Op: OpFeature, Feature: name}
}

// Not returns the negation of f.
func Not(f *Formula) *Formula {
	switch f.Op {
	case OpTrue, OpFalse:
		return Constant(f.Op == OpFalse)
	case OpNot:
		return f.Operands[0]
	default:
		return &Formula{Op: OpNot, Operands: []*Formula{f}}
	}
}

// And returns the conjunction of the operands, flattened and without constants.
func And(operands ...*Formula) *Formula { return junction(OpAnd, OpTrue, OpFalse, operands) }

// Or returns the disjunction of the operands, flattened and without constants.
func Or(operands ...*Formula) *Formula { return junction(OpOr, OpFalse, OpTrue, operands) }

// junction joins the operands with op. It drops the neutral constant, and the absorbing one decides the result.
func junction(op, neutral, absorbing Op, operands []*Formula) *Formula {
	kept := make([]*Formula, 0, len(operands))
	for _, f := range operands {
		switch {
		case f.Op == neutral:
		case f.Op == absorbing:
			return f
		case f.Op == op && !f.IsHelper:
			kept = append(kept, f.Operands...)
		default:
			kept = append(kept, f)
		}
	}
	switch len(kept) {
	case 0:
		return &Formula{Op: neutral}
	case 1:
		return kept[0]
	}
	return &Formula{Op: op, Operands: kept}
}

// Holds evaluates f on the product that has the features for which selected is true.
func (f *Formula) Holds(selected func(FeatureName) bool) bool {
	switch f.Op {
	case OpTrue, OpFalse:
		return f.Op == OpTrue
	case OpFeature:
		return selected(f.Feature)
	case OpNot:
		return !f.Operands[0].Holds(selected)
	case OpSum:
		return f.Sum.allows(func(i int) bool { return f.Operands[i].Holds(selected) })
	default:
		left := f.Operands[0].Holds(selected)
		for _, operand := range f.Operands[1:] {
			left = f.Op.apply(left, operand.Holds(selected))
		}
		return left
	}
}

// apply evaluates a binary operator.
func (op Op) apply(left, right bool) bool {
	switch op {
	case OpAnd:
		return left && right
	case OpXor:
		return left != right
	case OpOr:
		return left || right
	case OpImplies:
		return !left || right
	default:
		return left == right
	}
}

// Leaves yields the OpFeature nodes of f from left to right.
func (f *Formula) Leaves() iter.Seq[*Formula] {
	return func(yield func(*Formula) bool) { f.leaves(yield) }
}

// leaves reports whether yield wants more.
func (f *Formula) leaves(yield func(*Formula) bool) bool {
	if f.Op == OpFeature {
		return yield(f)
	}
	for _, operand := range f.Operands {
		if !operand.leaves(yield) {
			return false
		}
	}
	return true
}

var symbols = [...]string{
	OpTrue:    "true",
	OpFalse:   "false",
	OpNot:     "!",
	OpAnd:     " & ",
	OpXor:     " xor ",
	OpOr:      " | ",
	OpImplies: " => ",
	OpIff:     " <=> ",
}

// String writes f in the syntax of .iofts guards.
func (f *Formula) String() string {
	var b strings.Builder
	f.write(&b)
	return b.String()
}

func (f *Formula) write(b *strings.Builder) {
	switch f.Op {
	case OpTrue, OpFalse:
		b.WriteString(symbols[f.Op])
	case OpFeature:
		b.WriteString(Quote(f.Feature))
	case OpSum:
		b.WriteString(f.Sum.Text)
	default:
		for i, operand := range f.Operands {
			if i > 0 || f.Op == OpNot {
				b.WriteString(symbols[f.Op])
			}
			// A binary operator that binds no tighter than f's own needs brackets, and a sum is clearer with them.
			if operand.Op >= OpAnd && operand.Op >= f.Op {
				b.WriteByte('(')
				operand.write(b)
				b.WriteByte(')')
			} else {
				operand.write(b)
			}
		}
	}
}
