// Package child runs the tools that a command needs, such as Graphviz, so that none of them outlives it.
package child

import (
	"os/exec"

	"spinal/internal/leftover"
)

// Run is like [exec.Cmd.Run] for a command from [exec.CommandContext]. When that or its context ends, so do the
// processes that it has started.
func Run(cmd *exec.Cmd) error {
	kill := group(cmd)
	cmd.Cancel = kill
	untrack, err := leftover.Track(cmd.Start, func() { _ = kill() })
	if err != nil {
		return err
	}
	defer untrack()
	err = cmd.Wait()
	_ = kill() // usually nothing is left
	return err
}
