package models

import (
	"fmt"
	"strings"
)

// An ActionKind says who takes an action.
type ActionKind uint8

// The kinds of action.
const (
	Input      ActionKind = iota // ?a
	Output                       // !x
	Undirected                   // visible, from a format without ? and !
	Silent                       // tau
	Quiescence                   // delta, which is derived and never part of a model
)

// An Action labels a transition. The input ?a and the output !a are different actions.
type Action struct {
	Kind ActionKind
	Name string // empty for tau and delta
}

// Tau returns the silent action.
func Tau() Action { return Action{Kind: Silent} }

// Delta returns the action of observing silence.
func Delta() Action { return Action{Kind: Quiescence} }

// IsObservation reports whether a is an output or delta.
func (a Action) IsObservation() bool { return a.Kind == Output || a.Kind == Quiescence }

// String returns "?on", "!rgl", "tau" or "delta". The name is not quoted.
func (a Action) String() string {
	switch a.Kind {
	case Input:
		return "?" + a.Name
	case Output:
		return "!" + a.Name
	case Silent:
		return "tau"
	case Quiescence:
		return "delta"
	default:
		return a.Name
	}
}

// MarshalText returns the same as String, which is how JSON spells an action.
func (a Action) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads an input, an output, "tau" or "delta".
func (a *Action) UnmarshalText(text []byte) error {
	for _, kind := range []ActionKind{Input, Output, Silent, Quiescence} {
		name, ok := strings.CutPrefix(string(text), Action{Kind: kind}.String())
		named := kind == Input || kind == Output
		if ok && (named || name == "") {
			*a = Action{Kind: kind, Name: name}
			return nil
		}
	}
	return fmt.Errorf("expected ?input, !output or delta, found %.40q", text)
}

// Quoted is like String, but spells the name as the .iofts format does.
func (a Action) Quoted() string {
	if a.Kind != Silent && a.Kind != Quiescence {
		a.Name = Quote(a.Name)
	}
	return a.String()
}

// A StateID is an index into [Behaviour.States].
type StateID int32

// A Transition is a step that the products satisfying its guard can take.
type Transition struct {
	From, To StateID
	Action   Action
	Guard    *Formula // never nil
	Position Position
	// Written is nil unless the transition is one of a [Network].
	Written *Written
}

// A Behaviour is an input-output featured transition system: one model for all products of a line.
type Behaviour struct {
	File    string
	States  []StateName
	Initial StateID
	// Transitions holds no two with the same source, action and target, unless there is a Network.
	Transitions []Transition
	// Declared lists the actions that the model declares, whether or not a transition uses them.
	Declared []Action
	// Features is never nil. It is empty for an implementation that uses the features of its
	// specification, so guards are checked against it only when the model is analysed.
	Features *FeatureModel
	// FeatureFile is the path of the file that Features was read from, or empty if the model
	// declares its features itself.
	FeatureFile string
	// Constraints hold on top of Features.
	Constraints []Constraint
	// Learned is nil unless the model was learned from a program.
	Learned *Learning
	// Requirements are in the order of the file. Only the engine's Lint looks at them.
	Requirements []Requirement

	// Network is nil for a flat model, which is written state by state. Otherwise States and Transitions
	// are those of the components as they are written, with a transition for each value of a "for".
	// A transition then has its first action, with the arguments as text. Its guard holds for at least
	// the products that can have it, and mentions every feature that its own and its component's do.
	// Initial is that of the first component. Package engine takes such models wherever it takes flat ones.
	Network Network
}

// Products returns the feature model together with the model's own constraints.
func (b *Behaviour) Products() *FeatureModel { return b.Features.With(b.Constraints...) }

// Conditions returns the constraints and then the guards: every formula that the model itself holds.
func (b *Behaviour) Conditions() []Constraint {
	all := make([]Constraint, 0, len(b.Constraints)+len(b.Transitions))
	all = append(all, b.Constraints...)
	for _, t := range b.Transitions {
		all = append(all, Constraint{Formula: t.Guard, Position: t.Position})
	}
	return all
}

// Directed returns an error for the first action that is neither an input nor an output nor silent.
func (b *Behaviour) Directed() error {
	for _, t := range b.Transitions {
		if t.Action.Kind == Undirected {
			return t.Position.Errorf(
				"is %s an input or an output? The file does not say, so read it with a pattern "+
					"that matches its inputs (--inputs REGEX)",
				Quote(t.Action.Name))
		}
	}
	return nil
}
