package models

import (
	"slices"
	"strings"
)

// A Requirement is an "always" or a "never" statement. It is a question about a model and no part of its behaviour.
type Requirement struct {
	Position Position
	// Text is the statement, with single spaces and with a value in place of each parameter.
	Text string
	// Source is the text of its line, with any "for"s, of which it is the requirement for one value.
	Source string
	// Never has the actions that must not be possible. It is empty for "always".
	Never ActionSet
	// If After is not empty, Never applies only after one of its actions, with none of Until in between. A step is
	// judged before it counts as either, and one that is in both counts as After.
	After, Until ActionSet
	// Guard says where the requirement can be violated: it is the guard of "never", and the negation of what "always"
	// demands. It is never nil. In a model with a Network, where variables have a say too, it holds for at least the
	// products that can violate it, and mentions every feature that the statement does.
	Guard *Formula
}

// IsInvariant reports whether r is an "always" statement.
func (r Requirement) IsInvariant() bool { return len(r.Never) == 0 }

// An ActionSet lists inputs, outputs and delta. An action without arguments stands for all its arguments too.
type ActionSet []Action

// Has reports whether the set has an action. One that lists ?call has ?call and ?call(2), but not ?caller.
func (s ActionSet) Has(a Action) bool {
	stem := a
	if name, _, isOpened := strings.Cut(a.Name, "("); isOpened && strings.HasSuffix(a.Name, ")") {
		stem.Name = name
	}
	return slices.Contains(s, a) || slices.Contains(s, stem)
}
