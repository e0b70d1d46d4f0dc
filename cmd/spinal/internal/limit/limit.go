// Package limit ends a context at a deadline, at a memory limit, or at Ctrl-C, and says how long work may go on then.
package limit

import (
	"fmt"
)

// A Kind is the name of a limit in JSON.
type Kind string

// The limits.
const (
	Timeout   Kind = "timeout"
	Memory    Kind = "memory"
	Interrupt Kind = "interrupt"
)

// Reached is the cause of a context that a limit has ended.
type Reached struct {
	Kind    Kind
	message string
}

func (r *Reached) Error() string { return r.message }

// OutOfMemory returns the cause for work that needs more than the given limit.
func OutOfMemory(limit Size) *Reached {
	return &Reached{Memory, fmt.Sprintf("the memory limit of %s was reached (--memory)", limit)}
}
