package network

import (
	"fmt"

	"spinal/models"
)

// An array is only shorthand for its variables, and a constant index leaves no trace of it. Any other index becomes an
// OpIndex, whose value is a position in the array, counted from 0. With i : 1..2 and a[0..3]:
//
//	a[i]       is  OpElement(OpIndex(i), a[1], a[2])
//	a[i] := v  is  a[1] := OpUpdate(OpIndex(i), v), a[2] := OpUpdate(OpIndex(i), v)
//
// So whoever asks what a rule may read or write finds just these two variables, and need not know about arrays.

// An Array has a variable for each value of its index.
type Array struct {
	Name  string
	Index Type
	// First is the variable at position 0. The others follow it.
	First    VariableID
	Position models.Position
}

// An IndexError is an index out of range.
type IndexError struct {
	Array *Array
	Index Value
}

func (e IndexError) Error() string { return "an index out of range" }

// Explain says what has gone wrong in an evaluation.
func (n *Network) Explain(err error) string {
	if e, isIndex := err.(IndexError); isIndex { //nolint:errorlint // an evaluation wraps nothing
		return fmt.Sprintf("the index %s is out of the range of %s (line %d)",
			n.Spell(e.Array.Index.Kind, e.Index), models.Quote(e.Array.Name), e.Array.Position.Line)
	}
	return "this takes " + err.Error()
}

// evaluateArray is [Expression.Evaluate] for OpIndex and OpElement, whose first operand has the given value.
func (e *Expression) evaluateArray(first Value, read Reader) (Value, error) {
	if e.Op == OpElement {
		return e.Operands[1+first-e.Value].Evaluate(read)
	}
	position, inRange := e.Array.Index.Number(first)
	if !inRange {
		return 0, IndexError{e.Array, first}
	}
	return Value(position), nil
}

// Index returns the OpIndex of an assignment that is made only if that selects its variable, and else nil. The
// assignments that one "a[i] := v" stands for follow one another, and share the node. They are alternatives: after one
// is made the others are not, even if it has changed the index.
func (a Assignment) Index() *Expression {
	if a.Value.Op != OpUpdate {
		return nil
	}
	return a.Value.Operands[0]
}

// Assigned returns the value that the variable gets if the assignment is made.
func (a Assignment) Assigned() *Expression {
	if a.Value.Op != OpUpdate {
		return a.Value
	}
	return a.Value.Operands[1]
}
