package input

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spinal/engine/runner"
	"spinal/models"
)

// protocols has the values of --protocol.
var protocols = map[string]runner.Protocol{
	"lines": runner.Lines,
	"torx":  runner.TorX,
	"exec":  runner.Exec,
	"http":  runner.HTTP,
}

// A Target has the flags that say which real program is meant, and how to talk to it.
type Target struct {
	// Jobs is how many copies of the program may run side by side.
	Jobs int

	flags               *pflag.FlagSet
	harness             string
	command             []string
	address             string
	protocol            string
	quiescence, startup time.Duration
}

// NewTarget adds the flags of a target to a command, and returns what they set.
func NewTarget(command *cobra.Command) *Target {
	flags := command.Flags()
	t := &Target{flags: flags}
	flags.StringVar(&t.harness, "harness", "",
		"the TOML `FILE` that says how to start each product, and how actions become text")
	flags.StringVar(&t.protocol, "protocol", "lines",
		"lines, torx for a TorX or JTorX adapter, or with a harness http or exec")
	flags.StringVar(&t.address, "connect", "", "talk to the TCP server at `HOST:PORT`, not to a command")
	flags.DurationVar(&t.quiescence, "quiescence", runner.DefaultQuiescence, "how long a silence must last to be delta")
	flags.DurationVar(&t.startup, "startup", runner.DefaultStartup,
		"how long the program may take to start; until it prints, silence does not count")
	flags.IntVar(&t.Jobs, "jobs", 1, "run `N` tests side by side")
	complete := cobra.FixedCompletions(slices.Sorted(maps.Keys(protocols)), cobra.ShellCompDirectiveNoFileComp)
	_ = command.RegisterFlagCompletionFunc("protocol", complete) // it fails only if there is no such flag
	return t
}

// TakeCommand takes the command after "--" from the arguments, and returns those before it.
func (t *Target) TakeCommand(args []string) []string {
	dash := t.flags.ArgsLenAtDash()
	if dash < 0 {
		return args
	}
	t.command = args[dash:]
	return args[:dash]
}

// HasHarness reports whether --harness was given.
func (t *Target) HasHarness() bool { return t.harness != "" }

// Given reports whether a program is named at all, once the command has been taken.
func (t *Target) Given() bool { return t.HasHarness() || len(t.command) > 0 || t.address != "" }

// Check returns the mistakes that need no file to be seen, once the command has been taken.
func (t *Target) Check() error {
	_, known := protocols[t.protocol]
	switch {
	case !t.HasHarness() && (len(t.command) == 0) == (t.address == ""):
		return errors.New("expected --harness FILE, or either a command after -- or --connect HOST:PORT")
	case !known:
		return errors.New("expected lines, torx, http or exec after --protocol")
	case t.quiescence <= 0 || t.startup < 0:
		return errors.New("--quiescence must be positive, and --startup not negative")
	case t.Jobs < 1:
		return errors.New("--jobs must be positive")
	}
	return nil
}

// Read returns the target for the products of b: what the harness says, unless a flag says otherwise.
func (t *Target) Read(in *Reader, b *models.Behaviour) (target runner.Target, err error) {
	if t.HasHarness() {
		target, err = runner.ReadHarness(&in.Reader, t.harness, b)
		if err != nil {
			return target, err
		}
	}
	t.override(&target)
	if len(target.Command) == 0 && target.Address == "" && target.Protocol != runner.Exec {
		const message = "there is no program: expected the key command or connect, a command after --, or --connect"
		return target, models.Position{File: in.Name(t.harness)}.Errorf(message)
	}
	return target, nil
}

func (t *Target) override(target *runner.Target) {
	if t.address != "" {
		target.Address = t.address
		if !strings.Contains(t.address, "{port}") {
			target.Command = nil // the flag names a server that is running
		}
	}
	if len(t.command) > 0 {
		target.Command = t.command
	}
	if t.flags.Changed("protocol") {
		target.Protocol = protocols[t.protocol]
	}
	if t.flags.Changed("quiescence") {
		target.Quiescence = t.quiescence
	}
	if t.flags.Changed("startup") {
		target.Startup = max(t.startup, time.Nanosecond) // to the runner, 0 means the default
	}
}

// TargetFlags returns the end of a command line that reaches the same program in the same way.
func (t *Target) TargetFlags() (flags []string) {
	for _, name := range []string{"harness", "protocol", "quiescence", "startup", "connect"} {
		if flag := t.flags.Lookup(name); flag.Changed {
			flags = append(flags, "--"+name, flag.Value.String())
		}
	}
	if len(t.command) == 0 {
		return flags
	}
	return slices.Concat(flags, []string{"--"}, t.command)
}
