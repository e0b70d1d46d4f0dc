// Package launch builds and starts the products of a real program: as processes, as servers, as connections to a
// server that is running, or as values in memory. Package protocol then talks to them.
package launch

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A source launches the products of one model as a target says.
type source struct {
	session.Traits
	protocol protocol.Protocol
	model    *models.Behaviour
	// target has its default times filled in, and no address unless that is used.
	target Target
	file   *harness.File
	// secrets are the texts that any of the runs has remembered.
	secrets *harness.Secrets
	// serverStartup is how long a server that is started here may take to accept a connection.
	serverStartup time.Duration
}

// NewSource returns the source for the products of b. It is an error if the target names no program.
func NewSource(target Target, b *models.Behaviour) (session.Source, error) {
	if err := target.check(); err != nil {
		return nil, err
	}
	serverStartup := cmp.Or(target.Startup, defaultServerStartup)
	target.Quiescence = cmp.Or(target.Quiescence, DefaultQuiescence)
	target.Startup = cmp.Or(target.Startup, DefaultStartup)
	if target.Harness == nil && len(target.Command) > 0 {
		target.Address = ""
	}
	// This may abandon the work, but not in a run: by then the actions of the model have been numbered once.
	alphabet := sync.OnceValue(func() *system.Alphabet { return system.NewAlphabet(b) })
	settings := protocol.Settings{
		Harness:    cmp.Or(target.Harness, &harness.File{}),
		Quiescence: target.Quiescence,
		Startup:    target.Startup,
		Outputs:    harness.Names(b, models.Output),
		Inputs:     sync.OnceValue(func() []models.Action { return inputsOf(alphabet()) }),
	}
	use := harness.Use{Protocol: target.Protocol, Connects: target.Address != "", Inputs: settings.Inputs}
	if err := settings.Harness.Check(use); err != nil {
		return nil, err
	}
	spoken := protocol.New(target.Protocol, settings)
	if target.NewInstance != nil {
		spoken = protocol.ForInstances(settings)
		target.Harness = settings.Harness // so that the product is completed
	}
	return &source{
		Traits:   spoken,
		protocol: spoken,
		model:    b,
		target:   target,
		file:     settings.Harness,
		secrets: harness.NewSecrets(func(output models.Action) bool {
			_, inModel := alphabet().Find(output)
			return inModel
		}),
		serverStartup: serverStartup,
	}, nil
}

func inputsOf(alphabet *system.Alphabet) []models.Action {
	isOther := func(action models.Action) bool { return action.Kind != models.Input }
	return slices.DeleteFunc(slices.Clone(alphabet.Actions), isOther)
}

func (s *source) PreparesSideBySide() bool { return s.file.ParallelBuilds }

// Prepare runs the build of one product. If that fails, the error is a [*session.Breakage].
func (s *source) Prepare(ctx context.Context, product models.Product) (session.Program, error) {
	p := &program{source: s, ctx: ctx, product: product, command: s.target.Command}
	if s.target.Harness == nil {
		return p, nil
	}
	if err := p.configure(); err != nil {
		return nil, err
	}
	if err := p.runBuild(); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}
