package runner

import (
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/launch"
	targets "spinal/engine/internal/session"
	"spinal/models"
	"spinal/models/format"
)

// A Protocol is a way to talk to a program.
type Protocol uint8

// The protocols.
const (
	// Lines sends each input as a line, takes each line back as an output, and silence as delta.
	Lines = Protocol(harness.Lines)
	// TorX is the lock-step protocol of TorX and JTorX adapters.
	TorX = Protocol(harness.TorX)
	// Exec runs a command for each input: see [HarnessOptions.Commands]. The outputs are the lines that it prints, and
	// then exit(STATUS).
	Exec = Protocol(harness.Exec)
	// HTTP sends a request to the Address for each input: see [HarnessOptions.Requests]. The outputs are a line such as
	// "HTTP 200", the headers to show, and the lines of the body. JSON is one line, without blanks and with sorted keys.
	HTTP = Protocol(harness.HTTP)
)

// The times that a [Target] has where its own are zero: 500 ms and 2 s.
const (
	DefaultQuiescence = launch.DefaultQuiescence
	DefaultStartup    = launch.DefaultStartup
)

// A Target is the program under test. Each test gets a fresh process, connection or [Session].
type Target struct {
	// Command is run through no shell, and without a Harness as it is. It finds the product in $SPINAL_PRODUCT.
	Command []string
	// Address, as HOST:PORT, is used if there is no command. With a Harness, it may also be that of the
	// server which the command starts.
	Address  string
	Protocol Protocol
	// Quiescence is how long a silence has to last to count as delta.
	Quiescence time.Duration
	// Startup is how long the program may take to get going. Until it has printed something or this
	// time is over, its silence does not count.
	Startup time.Duration
	// Harness is nil unless the target comes from [ReadHarness] or [Target.WithHarness].
	Harness *Harness
	// Source takes the place of Command and Address for a program in Go: see [Func].
	Source Source
}

// A Harness is what a harness says beyond the other fields of a [Target]. It has no fields or methods.
type Harness = targets.Harness

// ReadHarness returns the target that a harness file describes for the products of b. Its fields may be
// changed afterwards. A Command other than the file's runs in the current folder, not in that of the file.
// If b is nil, the file may name any features; [Target.Conditions] then says which.
func ReadHarness(files *format.Reader, path string, b *models.Behaviour) (Target, error) {
	file, err := harness.Read(files, path, b)
	if err != nil {
		return Target{}, err
	}
	return Target{
		Command:    file.Command,
		Address:    file.Connect,
		Protocol:   Protocol(file.Protocol),
		Quiescence: file.Quiescence,
		Startup:    file.Startup,
		Harness:    targets.NewHarness(file),
	}, nil
}

// Conditions returns the formulas of the harness's arguments, for [engine.PlanOptions.Vary]. {product} and
// $SPINAL_PRODUCT pass on every feature, and give none.
func (t Target) Conditions() []*models.Formula { return targets.FileOf(t.Harness).Conditions() }
