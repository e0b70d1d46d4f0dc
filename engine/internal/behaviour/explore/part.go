package explore

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"spinal/engine/internal/halt"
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
	// Budget, if it is not nil, bounds the exploration.
	Budget *Budget

	// A state is a vector: the place of each component, and then the number of each variable's value.
	vectors  []string // by state, as varints
	stateOf  map[string]models.StateID
	encoded  []byte  // scratch
	places   []int32 // scratch
	expander expander
}

// Initial is the state in which every part starts.
const Initial models.StateID = 0

// NewPart returns the part that has the given components and variables. It sorts the lists, and keeps them.
func (m *Model) NewPart(components []network.ComponentID, variables []network.VariableID) *Part {
	slices.Sort(components)
	slices.Sort(variables)
	p := &Part{
		Model:      m,
		Components: components,
		Variables:  variables,
		stateOf:    map[string]models.StateID{},
	}
	var initial []int32
	for _, c := range components {
		initial = append(initial, int32(m.placeOf[m.Network.Components[c].Initial]))
	}
	for _, v := range variables {
		number, _ := m.TypeOf(v).Number(m.Network.Variables[v].Initial)
		initial = append(initial, int32(number))
	}
	p.number(initial)
	return p
}

// Whole returns the part that has everything, whose states are those of the flat form.
func (m *Model) Whole() *Part {
	return m.NewPart(upTo[network.ComponentID](len(m.components)), upTo[network.VariableID](len(m.Variables)))
}

func upTo[ID ~int32](end int) []ID {
	all := make([]ID, end)
	for i := range all {
		all[i] = ID(i)
	}
	return all
}

// Size returns how many states have been met so far.
func (p *Part) Size() int { return len(p.vectors) }

// number returns the state with the given vector.
func (p *Part) number(vector []int32) models.StateID {
	p.encoded = p.encoded[:0]
	for _, entry := range vector {
		p.encoded = binary.AppendUvarint(p.encoded, uint64(entry))
	}
	state, known := p.stateOf[string(p.encoded)]
	if !known {
		state = models.StateID(len(p.vectors))
		key := string(p.encoded)
		p.stateOf[key] = state
		p.vectors = append(p.vectors, key)
	}
	return state
}

// vector appends the vector of a state.
func (p *Part) vector(vector []int32, state models.StateID) []int32 {
	for encoded := []byte(p.vectors[state]); len(encoded) > 0; {
		entry, size := binary.Uvarint(encoded)
		vector = append(vector, int32(entry))
		encoded = encoded[size:]
	}
	return vector
}

// Vector returns the place of each of the part's components in a state, and then the number of each of its
// variables' values.
func (p *Part) Vector(state models.StateID) []int32 {
	return p.vector(make([]int32, 0, len(p.Components)+len(p.Variables)), state)
}

// componentSlot returns where a vector has a component, if the part has it.
func (p *Part) componentSlot(c network.ComponentID) (int, bool) {
	return slices.BinarySearch(p.Components, c)
}

// variableSlot returns where a vector has a variable, if the part has it.
func (p *Part) variableSlot(v network.VariableID) (int, bool) {
	i, found := slices.BinarySearch(p.Variables, v)
	return len(p.Components) + i, found
}

// value returns what a vector gives a variable of the part.
func (p *Part) value(vector []int32, v network.VariableID) network.Value {
	slot, _ := p.variableSlot(v)
	return p.TypeOf(v).Value(int(vector[slot]))
}

// Place returns where one of the part's components is in a state.
func (p *Part) Place(state models.StateID, c network.ComponentID) PlaceID {
	slot, _ := p.componentSlot(c)
	return PlaceID(p.vector(nil, state)[slot])
}

// Describe returns the place of each component in a state, and then the value of each variable.
func (p *Part) Describe(state models.StateID) []models.Binding {
	vector := p.vector(nil, state)
	var bindings []models.Binding
	for slot, c := range p.Components {
		place := p.placeName(c, PlaceID(vector[slot]))
		bindings = append(bindings, models.Binding{Name: p.Network.Components[c].Name, Value: place})
	}
	for _, v := range p.Variables {
		variable := p.Network.Variables[v]
		value := p.Spell(variable.Type.Kind, p.value(vector, v))
		bindings = append(bindings, models.Binding{Name: variable.Name, Value: value, IsVariable: true})
	}
	for slot, initial := range p.vector(nil, Initial) {
		bindings[slot].Changed = vector[slot] != initial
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

// A Budget is how many more steps may be made, by all the parts that share it.
type Budget int

var errOverBudget = errors.New("the exploration is over its budget")

func (b *Budget) spend() {
	if b == nil {
		return
	}
	*b--
	if *b < 0 {
		halt.Check(errOverBudget)
	}
}

// Attempt runs explore, and reports false if that is abandoned because a budget has run out. The parts
// that it used, and what was built on them, must not be used again then. Their model and space may be,
// since a budget never runs out while those are being changed.
func Attempt(explore func()) (finished bool) {
	err := halt.Try(explore)
	if errors.Is(err, errOverBudget) {
		return false
	}
	halt.Check(err)
	return true
}
