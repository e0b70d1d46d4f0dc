package models

import (
	"errors"
	"unicode/utf8"

	"spinal/models/internal/limit"
)

// mistakes holds the first few errors that a builder has met.
type mistakes []error

// add keeps err, unless it is nil or there are enough.
func (m *mistakes) add(err error) {
	if err != nil && len(*m) < limit.Errors {
		*m = append(*m, err)
	}
}

func (m *mistakes) addf(at Position, format string, args ...any) { m.add(at.Errorf(format, args...)) }

// err returns the mistakes as one error, or nil if there are none.
func (m *mistakes) err() error { return errors.Join(*m...) }

// checkConstraint reports whether f is well formed, and keeps a mistake if it is not.
func (m *mistakes) checkConstraint(f *Formula) bool {
	flaw := f.flaw()
	if flaw != "" {
		m.addf(Position{}, "a constraint cannot be added: %s", flaw)
	}
	return flaw == ""
}

// flaw says what is wrong with the action or the guard, or returns "".
func (t *Transition) flaw() string {
	if flaw := t.Action.flaw(); flaw != "" {
		return flaw
	}
	if flaw := t.Guard.flaw(); flaw != "" {
		return flaw
	}
	if t.Guard.hasSum() {
		return "a guard cannot compare attributes"
	}
	return ""
}

// flaw says why no model can hold a, or returns "".
func (a Action) flaw() string {
	switch {
	case a.Kind > Quiescence:
		return "the action is of no known kind"
	case a.Kind == Quiescence:
		return "quiescence is derived, not written"
	case a.Kind == Silent && a.Name != "":
		return "a silent action has no name"
	case !utf8.ValidString(a.Name):
		return "the name of the action is not UTF-8"
	}
	return ""
}

// flaw says why f, which may be nil, is not a well-formed formula, or returns "".
func (f *Formula) flaw() string {
	switch {
	case f == nil:
		return "a formula is nil"
	case f.Op > OpSum:
		return "a formula has no known operator"
	case f.Op == OpSum && !f.Sum.fits(len(f.Operands)):
		return "a sum needs a bound, and a weight for each operand"
	case !f.Op.takes(len(f.Operands)):
		return "an operator has the wrong number of operands"
	}
	for _, operand := range f.Operands {
		if flaw := operand.flaw(); flaw != "" {
			return flaw
		}
	}
	return ""
}

// takes reports whether a node with this operator may have so many operands.
func (op Op) takes(operands int) bool {
	switch op {
	case OpTrue, OpFalse, OpFeature:
		return operands == 0
	case OpNot:
		return operands == 1
	case OpSum:
		return true
	default:
		return operands > 1
	}
}
