package session

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/harness"
	"spinal/models"
)

// A Program is one product of a target, built and ready to be started. Several goroutines may use it.
type Program struct {
	ctx    context.Context
	target Target
	file   *harness.File
	// serverStartup is how long a server that is started here may take to accept a connection.
	serverStartup time.Duration

	product models.Product
	// command, build and reset have the product's arguments, and still their placeholders.
	command, build, reset []string
	// folder is where command runs.
	folder string
	// outputs has the name of each output of the model, and also that without its arguments.
	outputs map[string]bool

	// built holds what the build has left. It is nil if there was none.
	built *site
	// reached says that a connection has been made at least once.
	reached atomic.Bool
}

// Prepare builds one product of b, and returns it as a program, which has to be closed. The end of ctx
// ends every wait of its sessions. If the build fails, the error is a [*Breakage].
func Prepare(ctx context.Context, target Target, b *models.Behaviour, product models.Product) (*Program, error) {
	if err := target.Check(); err != nil {
		return nil, err
	}
	p := &Program{
		ctx:           ctx,
		target:        target,
		file:          target.file(),
		serverStartup: cmp.Or(target.Startup, defaultServerStartup),
		product:       product,
		command:       target.Command,
		outputs:       harness.Names(b, models.Output),
	}
	p.target.Quiescence = cmp.Or(target.Quiescence, DefaultQuiescence)
	p.target.Startup = cmp.Or(target.Startup, DefaultStartup)
	if target.Harness == nil {
		if len(p.command) > 0 {
			p.target.Address = ""
		}
		return p, nil
	}
	if err := p.configure(b); err != nil {
		return nil, err
	}
	if err := p.runBuild(); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// configure completes the product, and gives the commands its arguments.
func (p *Program) configure(b *models.Behaviour) (err error) {
	p.product, err = wholeProduct(p.ctx, b, p.product)
	if err != nil {
		return err
	}
	if slices.Equal(p.command, p.file.Command) {
		p.folder = p.file.Folder // one that has been put in its place runs where it was given
	}
	placed := string(harness.ArgumentList)
	if len(p.command) > 0 && !slices.Contains(p.command, placed) {
		p.command = append(slices.Clip(p.command), placed)
	}
	arguments := p.file.ArgumentsFor(membership(b.Features, p.product))
	p.command = harness.Splice(p.command, arguments)
	p.build = harness.Splice(p.file.Build, arguments)
	p.reset = harness.Splice(p.file.Reset, arguments)
	if len(p.command) == 0 && len(p.target.Command) > 0 {
		return fmt.Errorf("the command is empty for the product %q", p.product)
	}
	return nil
}

func (p *Program) runBuild() (err error) {
	if len(p.build) == 0 {
		return nil
	}
	halt.Progress(p.ctx, "building", 0)
	p.built, err = p.newSite(p.build)
	if err != nil {
		return err
	}
	return p.built.run("build", p.build)
}

// environment returns the variables that tell a process about the run.
func (p *Program) environment() (variables []string) {
	const maxVariable = 100_000 // Linux refuses to start a process with one of 128 KiB
	if product := p.product.String(); len(product) < maxVariable {
		variables = append(variables, "SPINAL_PRODUCT="+product)
	}
	if p.target.Protocol == TorX {
		timeout := max(p.target.Quiescence.Milliseconds(), 1)
		variables = append(variables, fmt.Sprint("TORXTIMEOUT=", timeout), "TORXTIMEUNIT=milliseconds")
	}
	return variables
}

// startsServer reports whether the command is talked to over TCP.
func (p *Program) startsServer() bool { return len(p.command) > 0 && p.target.Address != "" }

// hasFixedAddress reports whether all sessions would talk to one address.
func (p *Program) hasFixedAddress() bool {
	return p.target.Address != "" && !strings.Contains(p.target.Address, string(harness.Port))
}

// Jobs returns how many of the wanted sessions can run side by side. That is one if they would start
// their servers at the same address, or reset the same server.
func (p *Program) Jobs(wanted int) int {
	if p.hasFixedAddress() && (p.startsServer() || len(p.reset) > 0) {
		return 1
	}
	return max(wanted, 1)
}

// NewSession returns a session that starts nothing until it is reset.
func (p *Program) NewSession() Session { return &job{Program: p} }

// Close removes all that is left of the program. Its sessions must have been closed.
func (p *Program) Close() {
	if p.built != nil {
		p.built.close()
	}
}
