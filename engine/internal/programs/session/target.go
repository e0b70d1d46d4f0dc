package session

import (
	"errors"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
	"spinal/models/format"
)

// A Protocol is a way to talk to a program.
type Protocol uint8

// The protocols.
const (
	Lines Protocol = iota
	TorX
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
type Target fields[Protocol]

// fields are those of a target, for this package's type of protocol or for the runner's.
type fields[P ~uint8] = struct {
	Command    []string
	Address    string
	Protocol   P
	Quiescence time.Duration
	Startup    time.Duration
	Harness    *Harness
}

// TargetOf converts a runner.Target, which this package cannot import.
func TargetOf[P ~uint8](t fields[P]) Target {
	return Target{
		Command:    t.Command,
		Address:    t.Address,
		Protocol:   Protocol(t.Protocol),
		Quiescence: t.Quiescence,
		Startup:    t.Startup,
		Harness:    t.Harness,
	}
}

// A Harness is what a harness file says beyond the other fields of a [Target]. Library users see this
// type, so it has no exported fields or methods.
type Harness struct{ file *harness.File }

// ReadHarness returns the target that a harness file describes, for the products of b.
func ReadHarness(files *format.Reader, path string, b *models.Behaviour) (Target, error) {
	file, err := harness.Read(files, path, b)
	if err != nil {
		return Target{}, err
	}
	target := Target{
		Command:    file.Command,
		Address:    file.Connect,
		Quiescence: file.Quiescence,
		Startup:    file.Startup,
		Harness:    &Harness{file},
	}
	if file.TorX {
		target.Protocol = TorX
	}
	return target, nil
}

// Hurried reports whether silence is assumed where nothing else is allowed. A TorX adapter does its own waiting.
func (t Target) Hurried() bool { return t.file().Hurry && t.Protocol == Lines }

// Check returns an error if the target names no program.
func (t Target) Check() error {
	switch {
	case len(t.Command) > 0:
		return nil
	case t.Address == "":
		return errors.New("there is no program to test: expected a command or an address")
	case harness.Mentions(harness.Port, t.Address):
		return errors.New("the address has {port}, but there is no command to start a server on that")
	}
	return nil
}

func (t Target) file() *harness.File {
	if t.Harness == nil || t.Harness.file == nil {
		return &harness.File{}
	}
	return t.Harness.file
}
