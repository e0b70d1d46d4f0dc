package engine

import "spinal/engine/internal/behaviour/stuck"

// InParts returns the options with which no product of a network is tested as a whole, however small it is.
func (o PlanOptions) InParts() PlanOptions {
	o.inParts = true
	return o
}

// WithBudget returns the options with another bound on the searches for tests that notice stuck features.
func (o PlanOptions) WithBudget(budget stuck.Budget) PlanOptions {
	o.budget = budget
	return o
}
