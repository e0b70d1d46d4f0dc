package launch

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A program is one product of a source, built and ready to be started. Several goroutines may use it.
type program struct {
	*source
	ctx context.Context

	product models.Product
	// command, build and reset have the product's arguments, and still their placeholders.
	command, build, reset []string
	// arguments are those of the product, with their placeholders.
	arguments []string
	// folder is where command runs.
	folder string
	// needs is what the site of each run must have.
	needs needs
	// commandHasDir says that command is told of {dir}.
	commandHasDir bool

	// built holds what the build has left. It is nil if there was none.
	built *site
	// reached says that a connection has been made at least once.
	reached atomic.Bool
	// started says that a session has been reset at least once.
	started atomic.Bool
}

// configure completes the product, and gives the commands its arguments.
func (p *program) configure() (err error) {
	p.product, err = wholeProduct(p.ctx, p.model, p.product)
	if err != nil {
		return err
	}
	if slices.Equal(p.command, p.file.Command) {
		p.folder = p.file.Folder // one that has been put in its place runs where it was given
	}
	placed := string(harness.ArgumentList)
	if len(p.command) > 0 && !slices.Contains(p.command, placed) && !p.file.FilesTakeArguments() {
		p.command = append(slices.Clip(p.command), placed)
	}
	p.arguments = p.file.ArgumentsFor(harness.Membership(p.model.Features, p.product))
	p.command = harness.Splice(p.command, p.arguments)
	p.build = harness.Splice(p.file.Build, p.arguments)
	p.reset = harness.Splice(p.file.Reset, p.arguments)
	p.needs = p.needsOf(p.command, p.reset, p.file.InputTexts(), []string{p.target.Address})
	p.needs.dir = p.needs.dir || p.runsInputs()
	p.commandHasDir = p.needsOf(p.command).dir
	if len(p.command) == 0 && len(p.target.Command) > 0 {
		return fmt.Errorf("the command is empty for the product %q", p.product)
	}
	return nil
}

func (p *program) runBuild() (err error) {
	if len(p.build) == 0 {
		return nil
	}
	halt.Progress(p.ctx, "building", 0)
	p.built, err = p.newSite(p.needsOf(p.build))
	if err != nil {
		return err
	}
	return p.built.run("build", p.build, p.file.BuildTimeout)
}

// productVariable returns the setting of SPINAL_PRODUCT, unless that is too long.
func productVariable(product models.Product) []string {
	const maxVariable = 100_000 // Linux refuses to start a process with one of 128 KiB
	if text := product.String(); len(text) < maxVariable {
		return []string{"SPINAL_PRODUCT=" + text}
	}
	return nil
}

// newInstance makes the product in memory.
func (p *program) newInstance() (protocol.Instance, error) {
	return p.target.NewInstance(p.ctx, slices.Clone(p.product))
}

// startsServer reports whether the command is talked to over TCP.
func (p *program) startsServer() bool { return len(p.command) > 0 && p.target.Address != "" }

// runsInputs reports whether each input is a command. Those have a new folder in each test, and the program's own
// command, if there is one, runs beside them.
func (p *program) runsInputs() bool { return p.target.Protocol == harness.Exec }

// keepsServer reports whether a server stays from one test to the next.
func (p *program) keepsServer() bool { return p.startsServer() && len(p.reset) > 0 && !p.runsInputs() }

// hasFixedAddress reports whether all sessions would talk to one address.
func (p *program) hasFixedAddress() bool {
	return p.target.Address != "" && !strings.Contains(p.target.Address, string(harness.Port))
}

// Jobs returns how many of the wanted sessions can run side by side. That is one if they would start
// their servers at the same address, or reset the same server.
func (p *program) Jobs(wanted int) int {
	if p.hasFixedAddress() && (p.startsServer() || len(p.reset) > 0) {
		return 1
	}
	return max(wanted, 1)
}

// NewSession returns a session that starts nothing until it is reset.
func (p *program) NewSession() session.Session { return newJob(p) }

// Close removes all that is left of the program. Its sessions must have been closed.
func (p *program) Close() {
	if p.built != nil {
		p.built.close()
	}
}
