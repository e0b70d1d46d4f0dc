package explore

import (
	"slices"
	"strings"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A Part is some components of a network, with at least the variables that their guards and arguments
// depend on. It numbers its flat states as it comes to them.
type Part struct {
	*Model
	// These are in ascending order. An assignment to any other variable is left out.
	Components []network.ComponentID
	Variables  []network.VariableID

	// Only, if it is not nil, lists by number the inputs and outputs that are explored. All that is
	// left out is the transitions with other actions: the states, the taus and delta stay as they are.
	Only []bool
	// Unmerged says that the part's system is looked at product by product. It then leaves out the steps
	// of the products that cannot be in a state, because they lack a component that has moved.
	Unmerged bool
	// Reveal, if it is not nil, gives the label of a hidden output, which may be other than tau. It must be set before
	// the part is explored.
	Reveal func(models.Action) system.Action
	// HasMetFault says that its system has left out a step with a fault. No product need reach that step.
	HasMetFault bool

	// A state has a slot for each component, and then for each variable. Fields is by slot.
	fields []field
	states stateTable
	// These list the slots of the components that some products lack, and of those that may start a tau.
	optional, withTaus []int

	program *program
	stepper *stepper // that of Steps, or nil
}

// Initial is the state in which every part starts.
const Initial models.StateID = 0

// NewPart returns the part that has the given components and variables. It sorts the lists, and keeps them.
func (m *Model) NewPart(components []network.ComponentID, variables []network.VariableID) *Part {
	slices.Sort(components)
	slices.Sort(variables)
	p := &Part{Model: m, Components: components, Variables: variables}
	p.program = newProgram(m, p, len(components))
	var l layout
	for slot, c := range components {
		p.fields = append(p.fields, l.add(m.components[c].mostPlaces))
		if m.Guard(c) != bdd.All {
			p.optional = append(p.optional, slot)
		}
		if m.components[c].hasTaus {
			p.withTaus = append(p.withTaus, slot)
		}
	}
	for _, v := range variables {
		p.fields = append(p.fields, l.add(m.TypeOf(v).Size()))
	}
	p.states = newStateTable(&l)
	initial := p.initialVector()
	p.states.number(initial, p.states.tag(initial))
	return p
}

func (p *Part) initialVector() vector {
	initial := make(vector, p.states.width)
	for slot, c := range p.Components {
		p.fields[slot].set(initial, uint64(p.Start(c)))
	}
	for i, v := range p.Variables {
		number, _ := p.TypeOf(v).Number(p.Network.Variables[v].Initial)
		p.fields[len(p.Components)+i].set(initial, uint64(number))
	}
	return initial
}

// Size returns how many states have been met so far.
func (p *Part) Size() int { return p.states.size }

// Vector returns the place of each of the part's components in a state, and then the number of each of its
// variables' values.
func (p *Part) Vector(state models.StateID) []int32 {
	return p.AppendVector(make([]int32, 0, len(p.fields)), state)
}

// AppendVector is like Vector, and appends to a list.
func (p *Part) AppendVector(numbers []int32, state models.StateID) []int32 {
	packed := p.states.vector(state)
	for _, at := range p.fields {
		numbers = append(numbers, int32(at.of(packed)))
	}
	return numbers
}

// Sizes returns, for each entry of a vector, a number that its values are below.
func (p *Part) Sizes() []int {
	sizes := make([]int, len(p.fields))
	for slot, at := range p.fields {
		sizes[slot] = int(at.mask) + 1
	}
	return sizes
}

// componentSlot returns the slot of a component, if the part has it.
func (p *Part) componentSlot(c network.ComponentID) (int, bool) {
	return slices.BinarySearch(p.Components, c)
}

// variableField returns where a vector has a variable, if the part has it.
func (p *Part) variableField(v network.VariableID) (field, bool) {
	i, found := slices.BinarySearch(p.Variables, v)
	if !found {
		return field{}, false
	}
	return p.fields[len(p.Components)+i], true
}

// Value returns what a variable holds in a state. One that is not in the part has its initial value.
func (p *Part) Value(state models.StateID, v network.VariableID) network.Value {
	at, inPart := p.variableField(v)
	if !inPart {
		return p.Network.Variables[v].Initial
	}
	return p.TypeOf(v).Value(int(at.of(p.states.vector(state))))
}

// Place returns where one of the part's components is in a state.
func (p *Part) Place(state models.StateID, c network.ComponentID) PlaceID {
	slot, _ := p.componentSlot(c)
	return PlaceID(p.fields[slot].of(p.states.vector(state)))
}

// Describe returns the place of each component in a state, and then the value of each variable.
func (p *Part) Describe(state models.StateID) []models.Binding {
	numbers := p.Vector(state)
	var bindings []models.Binding
	for slot, c := range p.Components {
		place := p.placeName(c, PlaceID(numbers[slot]))
		bindings = append(bindings, models.Binding{Name: p.Network.Components[c].Name, Value: place})
	}
	for _, v := range p.Variables {
		variable := p.Network.Variables[v]
		value := p.Spell(variable.Type.Kind, p.Value(state, v))
		bindings = append(bindings, models.Binding{Name: variable.Name, Value: value, IsVariable: true})
	}
	for slot, initial := range p.Vector(Initial) {
		bindings[slot].Changed = numbers[slot] != initial
	}
	return bindings
}

// StateName returns the description of a state on one line. Two states may have the same, where they
// are inside the rows of one "for".
func (p *Part) StateName(state models.StateID) models.StateName {
	var words []string
	for _, binding := range p.Describe(state) {
		words = append(words, binding.String())
	}
	return models.StateName(strings.Join(words, " "))
}
