package launch

import (
	"context"
	"errors"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/protocol"
	"spinal/models"
)

// The default times of a [Target].
const (
	DefaultQuiescence = 500 * time.Millisecond
	DefaultStartup    = 2 * time.Second
	// defaultServerStartup is for a server that is started here. That it is ready can be seen, so a long
	// limit costs nothing.
	defaultServerStartup = 10 * time.Second
)

// A Target has the fields of runner.Target, which documents them.
type Target struct {
	Command    []string
	Address    string
	Protocol   harness.Protocol
	Quiescence time.Duration
	Startup    time.Duration
	// Harness may be nil.
	Harness *harness.File
	// NewInstance is the method of a runner.Source, or nil.
	NewInstance func(context.Context, models.Product) (protocol.Instance, error)
}

// check returns an error if the target names no program.
func (t Target) check() error {
	switch {
	case t.NewInstance != nil && (len(t.Command) > 0 || t.Address != "" || t.Protocol != harness.Lines):
		return errors.New("a target with a Source can have no command, address or protocol")
	case t.NewInstance != nil, len(t.Command) > 0:
		return nil
	case t.Address == "" && t.Protocol != harness.Exec:
		return errors.New("there is no program to test: expected a command or an address")
	case harness.Mentions(harness.Port, t.Address):
		return errors.New("the address has {port}, but there is no command to start a server on that")
	}
	return nil
}
