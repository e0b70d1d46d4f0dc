package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A Tally takes what searches find out about one check, as they find it. A search may be stopped at any pause, so it
// tells all that it knows as soon as it does.
type Tally interface {
	// Open returns the products that are not yet known to fail or to pass.
	Open() bdd.Set
	// Fail takes products that fail, among them a valid one. It may ask for the witness of one of them.
	Fail(products bdd.Set, witness func() Witness)
	// Pass takes products for which no trace of the setting makes the check fail.
	Pass(products bdd.Set, why Proof)
}

// A Proof says how products were shown to pass.
type Proof uint8

// The proofs.
const (
	// Explored says that every trace has been looked at.
	Explored Proof = iota
	// SameTraces says that M has just the traces of S. After a spine it then has what S has after the whole trace.
	SameTraces
	// Sufficient says that M can do nothing after an old trace and a new action that it cannot do when the loops are cut
	// out of the trace.
	Sufficient
)

// A Witness is a trace that shows a failure of one product.
type Witness struct {
	Product sets.Product
	Trace   []system.Action
	// For orthogonality, Trace[NewAt] is the new action, and Spines has spines of what comes before it.
	NewAt  int
	Spines [][]system.Action
}
