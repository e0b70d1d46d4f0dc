package launch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/models"
)

// skipStatus is the exit status by which a command says that it cannot tell, as for "git bisect run".
const skipStatus = 125

// A Command builds or tests one product, and says by its exit status how that went.
type Command struct {
	// Arguments may have the placeholders {product}, {dir} and {config}, and the element {arguments}.
	Arguments []string
	Product   models.Product
	// Options take the place of {arguments}. They are text, and have no placeholders.
	Options []string
	// Config is the content of the file {config}, and ConfigName its name.
	Config     []byte
	ConfigName string
	// Timeout is how long it may run before it counts as failed. Zero means for ever.
	Timeout time.Duration
	// Log gets all that it prints, and then a line that says how it ended.
	Log io.Writer
}

// Run runs the command to its end, and then removes its files and whatever it has left running. A run that ctx cuts
// short has no outcome.
func (c Command) Run(ctx context.Context) (models.Outcome, error) {
	values := harness.Values{harness.Product: harness.ProductValue(c.Product)}
	for _, p := range []harness.Placeholder{harness.Dir, harness.Config} {
		if !harness.Mentions(p, c.Arguments...) {
			continue
		}
		dir, remove, err := newFolder()
		if err != nil {
			return "", err
		}
		defer remove()
		values[p] = dir
	}
	if dir, isWanted := values[harness.Config]; isWanted {
		values[harness.Config] = filepath.Join(dir, c.ConfigName)
		if err := os.WriteFile(values[harness.Config], c.Config, ownerMayWrite); err != nil {
			return "", err
		}
	}
	arguments := c.expanded(values)
	if len(arguments) == 0 {
		return "", errors.New("the command is empty")
	}
	p, err := startProcess(ctx, process.Command{
		Arguments:   arguments,
		Environment: productVariable(c.Product),
		Background:  true,
		Log:         c.Log,
	})
	if err != nil {
		return "", fmt.Errorf("cannot run the command: %w", err)
	}
	return c.await(ctx, p)
}

// expanded searches neither the options nor the values for placeholders, since a feature may be called {dir}.
func (c Command) expanded(values harness.Values) (arguments []string) {
	for _, element := range c.Arguments {
		if element == string(harness.ArgumentList) {
			arguments = append(arguments, c.Options...)
		} else {
			arguments = append(arguments, values.Expand(element))
		}
	}
	return arguments
}

func (c Command) await(ctx context.Context, p *process.Process) (models.Outcome, error) {
	p.Stream.CloseInput()
	state := p.WaitFor(c.Timeout)
	cutShort := context.Cause(ctx) // if so, the state may be the command's answer to SIGTERM
	if printed := p.Stop(); printed != "" && printed[len(printed)-1] != '\n' {
		fmt.Fprintln(c.Log)
	}
	switch {
	case cutShort != nil:
		return "", cutShort
	case state == nil:
		fmt.Fprintf(c.Log, "spinal: stopped at the time limit of %s\n", c.Timeout)
		return models.Fail, nil
	}
	fmt.Fprintf(c.Log, "spinal: %s\n", state)
	switch state.ExitCode() {
	case 0:
		return models.Pass, nil
	case skipStatus:
		return models.Skip, nil
	}
	return models.Fail, nil
}
