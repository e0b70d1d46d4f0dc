//go:build unix

package process

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// startGroup starts cmd in a process group of its own, and returns a function that kills the group.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	kill = func() {
		const noSignal = 0
		pid := cmd.Process.Pid
		hasEnded := errors.Is(cmd.Process.Kill(), os.ErrProcessDone)
		if hasEnded && syscall.Kill(pid, noSignal) == nil {
			return // the number has passed to another process, so the group is empty
		}
		_ = syscall.Kill(-pid, syscall.SIGKILL) // it may be empty
	}
	return kill, cmd.Start()
}
