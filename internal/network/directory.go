package network

import "spinal/models"

// The wiring goes by stems, so each of some components of a kind is a listener of "press". But only one of them can
// take ?press(2), and a Directory tells which.

// A Directory lists components by their actions, once for each action that is entered, and in that order.
type Directory struct {
	// Exact has those with an action like ?fill(2), by its whole name.
	Exact map[string][]ComponentID
	// Varying has those with one like ?fill(at), by its stem.
	Varying map[string][]ComponentID
}

// NewDirectory returns an empty one.
func NewDirectory() Directory {
	return Directory{Exact: map[string][]ComponentID{}, Varying: map[string][]ComponentID{}}
}

// Enter lists a component of n under one of its actions.
func (d Directory) Enter(n *Network, c ComponentID, action Action) {
	lists, name := d.Varying, Stem(action.Name)
	if instance, isConstant := n.ConstantInstance(action); isConstant {
		lists, name = d.Exact, instance.Name
	}
	lists[name] = append(lists[name], c)
}

// ConstantInstance returns what a written action is, if that does not depend on the variables.
func (n *Network) ConstantInstance(written Action) (_ models.Action, isConstant bool) {
	isConstant = true
	instance, err := n.Instance(written, func(v VariableID) Value {
		isConstant = false
		return n.Variables[v].Initial
	})
	return instance, isConstant && err == nil
}
