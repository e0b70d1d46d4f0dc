package session

import (
	"context"

	"spinal/models"
)

// A Source gives sessions with the products of one model. The runner and the learner need nothing else, so they do
// not care whether a product is a process, a server or a value in memory. Several goroutines may use it.
type Source interface {
	Traits
	// Prepare readies one valid product, which has to be closed. The end of ctx ends every wait of its sessions. If the
	// product's own build fails, the error is a [*Breakage].
	Prepare(ctx context.Context, product models.Product) (Program, error)
	// PreparesSideBySide reports whether a product may be prepared before the others have been closed.
	PreparesSideBySide() bool
}

// Traits are what a verdict has to take into account about all the sessions of a source.
type Traits interface {
	// Hurried reports whether a session that is not patient assumes silence where nothing else is expected.
	Hurried() bool
	// Crosses reports whether an output can cross inputs on the way: the program gave it before it read them, and
	// it is seen after they were sent. That cannot happen where each request is answered before the next.
	Crosses() bool
	// Carries reports whether an action can be sent or observed without being taken for something else.
	Carries(models.Action) bool
	// IsBadExit reports whether an output stands for the end of a process with a status other than 0.
	// Where that is forbidden, hurry cannot be to blame.
	IsBadExit(output models.Action) bool
}

// A Program is one product, ready to be started any number of times. Several goroutines may use it.
type Program interface {
	// Jobs returns how many of the wanted sessions can run side by side, and at least one.
	Jobs(wanted int) int
	// NewSession returns a session that starts nothing until it is reset.
	NewSession() Session
	// Close removes all that is left of the program. Its sessions must have been closed.
	Close()
}
