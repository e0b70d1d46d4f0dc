package reference

import (
	"context"

	"spinal/internal/network"
	"spinal/models"
)

// A state is a state of the flat form. A number means the same in all the projections of one model.
type state int32

// A form is the flat form of a behaviour, which it works out for one state at a time. What it lists may
// have repeats.
type form interface {
	initial() state
	// targets returns where the products can go by one transition. The action is an input, an output or tau.
	targets(from state, action models.Action, p Products) []state
	// offers returns the inputs and outputs that the products have in a state, among some components.
	offers(at state, p Products, among focus) []models.Action
	// isQuiescent reports whether some product has neither an output nor a tau in a state.
	isQuiescent(at state, p Products) bool
	// inputs returns those that are written anywhere in the model, whether or not a product reaches them.
	inputs() []models.Action
	// hasLeftOut reports whether a step has been left out, for what is out of range or a divisor of zero.
	hasLeftOut() bool
}

// A Model is a behaviour that is ready to be interpreted.
type Model struct {
	form
	behaviour *models.Behaviour
	meter     *meter
	isInput   map[models.Action]bool // nil until it is needed
}

// New returns the model of a behaviour. Whatever uses it abandons the work at the end of ctx.
func New(ctx context.Context, b *models.Behaviour) *Model { return newModel(&meter{ctx: ctx}, b) }

func newModel(m *meter, b *models.Behaviour) *Model {
	if n := network.Of(b); n != nil {
		return &Model{form: newComposition(m, n, len(b.States)), behaviour: b, meter: m}
	}
	return &Model{form: newFlat(m, b), behaviour: b, meter: m}
}

// hasInput reports whether the model uses or declares an input.
func (m *Model) hasInput(input models.Action) bool {
	if m.isInput == nil {
		isInput := map[models.Action]bool{}
		for _, action := range append(m.inputs(), m.behaviour.Declared...) {
			isInput[action] = action.Kind == models.Input
		}
		m.isInput = isInput
	}
	return m.isInput[input]
}
