//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// group has cmd start a process group, and returns a function that kills that.
func group(cmd *exec.Cmd) (kill func() error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
