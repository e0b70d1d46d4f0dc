package models

import "strings"

// A Product lists selected features.
//
// Given to an analysis, it stands for the valid products in which the features that the list implies
// are on, and every other feature that a guard mentions is off. Those products behave alike.
type Product []FeatureName

// String returns the names with commas between them.
func (p Product) String() string {
	names := make([]string, len(p))
	for i, name := range p {
		names[i] = Quote(name)
	}
	return strings.Join(names, ",")
}

// A Trace is a sequence of inputs and observations.
type Trace []Action

// String returns the actions as [Action.Typed] spells them, with blanks between them.
func (t Trace) String() string {
	actions := make([]string, len(t))
	for i, a := range t {
		actions[i] = a.Typed()
	}
	return strings.Join(actions, " ")
}

// A Digest identifies a model. It is a short hash, in hexadecimal.
type Digest string

// A Plan says which products to test, in which order, and with which tests.
type Plan struct {
	// Tested lists the products that were tested before the plan.
	Tested []Product
	Steps  []PlanStep
	// LowerBound is a number of products that no plan can go below.
	LowerBound int
	// Model is that of the model which the plan was made for. It is empty in a plan that does not know its model.
	Model Digest
	// Since is nil unless tests were kept. It is then the label of the run that they passed in, which may be empty.
	Since *string
	// Harness identifies that of the same run, if it had one.
	Harness Digest
}

// A PlanStep is a product with tests for what it adds to those before it.
type PlanStep struct {
	Product Product
	// Tests are those to run.
	Tests []Trace
	// Kept are those that passed in an earlier run, and are not run again.
	Kept []KeptTest
}

// A KeptTest has passed in an earlier run.
type KeptTest struct {
	// Test is what was planned, and Trace what happened. A later model may forbid the one and not the other.
	Test  Trace `json:"test"`
	Trace Trace `json:"trace"`
	// Setup stands for how the program was started and spoken to. A run that does that otherwise runs the test again.
	Setup Digest `json:"setup"`
}

// Length returns the number of actions in all the tests to run.
func (s PlanStep) Length() int {
	n := 0
	for _, test := range s.Tests {
		n += len(test)
	}
	return n
}
