//go:build !unix

package child

import "os/exec"

// group returns a function that kills just the command, since there are no process groups.
func group(cmd *exec.Cmd) (kill func() error) {
	return func() error { return cmd.Process.Kill() }
}
