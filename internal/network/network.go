// Package network holds a behaviour model that is written as components and variables. The reader of
// .iofts files makes such models, and the engine gives them their meaning.
//
// A network is always well formed: its names are resolved, its types agree, and no expression can
// overflow. What is left to go wrong in a run is a value or an index out of its range, and a divisor of zero.
package network

import (
	"strconv"
	"strings"

	"spinal/models"
)

// A Network is the components of a [models.Behaviour], whose States are their local states.
type Network struct {
	Variables []Variable
	// Names has the members of all sets of names, each once. A [Value] of kind Name is an index into it.
	Names []string
	// Components is in the order of the file, which is the order in which receivers assign.
	Components []Component
	// Rules has one for each of the behaviour's Transitions, in the same order: that of the file, with a
	// rule for each value of a "for".
	Rules []Rule
	// Hidden has the names, without arguments, of the outputs that become tau.
	Hidden []string
	// Requirements has the exact guard of each of the behaviour's Requirements, in the same order: that of a "never",
	// or the negation of what an "always" demands. It is of kind Bool, and can hold OpFeatures but no OpElse.
	Requirements []*Expression
	// NamesInRequirements is how many of the last Names only requirements have.
	NamesInRequirements int
	// Declarations has the lines for constants, variables and hidden outputs, and Body those for the components and
	// the requirements. They keep what is shorthand, for the writer of .iofts files.
	Declarations, Body []string
}

// Of returns the network of a behaviour, or nil if it is written state by state.
func Of(b *models.Behaviour) *Network {
	n, _ := b.Network.(*Network)
	return n
}

// ComponentNames returns the name of each component.
func (n *Network) ComponentNames() []string {
	names := make([]string, len(n.Components))
	for i, c := range n.Components {
		names[i] = c.Name
	}
	return names
}

// A ComponentID is an index into [Network.Components].
type ComponentID int32

// A Component is a part with states of its own.
type Component struct {
	// Name is empty for the component of the transitions that stand outside any.
	Name string
	// Guard is added to that of each rule. It is never nil.
	Guard    *models.Formula
	Initial  models.StateID
	States   []models.StateID
	Rules    []RuleID // ascending
	Position models.Position
}

// A RuleID is an index into [Network.Rules].
type RuleID int32

// A Rule is a written transition, with a value in place of each parameter.
type Rule struct {
	Component ComponentID
	From, To  models.StateID
	// Actions has one action, or several in a row. The rest of the rule belongs to the first.
	Actions []Action
	// Guard is of kind Bool, and never nil. Only here can an expression hold OpFeatures and OpElse.
	Guard       *Expression
	Assignments []Assignment
	// Position is that of its line, which the rules of one "for" share.
	Position models.Position
	// Line is the text of its line, with any "for"s.
	Line string
	// Parameters has their values as a message ends with them: ", for f = 3", or "" if there are none.
	Parameters string
}

// An Action is an input, an output or tau, whose name ends in the values of any arguments.
type Action struct {
	models.Action
	Arguments []*Expression
}

// Stem returns the name of an action without its arguments, even if they are spelt out as in "go(2)".
// Signals and hidden outputs go by it.
func Stem(name string) string {
	stem, _, hasArguments := strings.Cut(name, "(")
	if hasArguments && strings.HasSuffix(name, ")") {
		return stem
	}
	return name
}

// An Assignment gives a variable the value of an expression of its kind.
type Assignment struct {
	Variable VariableID
	Value    *Expression
}

// A VariableID is an index into [Network.Variables].
type VariableID int32

// A Variable belongs to the whole model.
type Variable struct {
	Name     string
	Type     Type
	Initial  Value
	Position models.Position
	// IsElement says that it belongs to an array, and so has a name like called[2].
	IsElement bool
}

// Quoted spells the variable as an expression does.
func (v Variable) Quoted() string {
	if v.IsElement {
		return v.Name
	}
	return models.Quote(v.Name)
}

// Spell returns a value as it stands in the name of an action: "true", "-3" or "night".
func (n *Network) Spell(kind Kind, v Value) string {
	switch kind {
	case Bool:
		return strconv.FormatBool(v == True)
	case Name:
		return n.Names[v]
	default:
		return strconv.FormatInt(int64(v), 10)
	}
}

// Instance returns the action that a is for the given values of the variables.
func (n *Network) Instance(a Action, read Reader) (models.Action, error) {
	if len(a.Arguments) == 0 {
		return a.Action, nil
	}
	values := make([]string, len(a.Arguments))
	for i, argument := range a.Arguments {
		v, err := argument.Evaluate(read)
		if err != nil {
			return models.Action{}, err
		}
		values[i] = n.Spell(argument.Kind, v)
	}
	return models.Action{Kind: a.Kind, Name: a.Name + "(" + strings.Join(values, ",") + ")"}, nil
}
