//go:build unix

package process

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// canTerminate says that a process can be asked to end.
const canTerminate = true

// A group is a process group, with the process that leads it.
type group struct{ leader *os.Process }

// startGroup starts cmd in a process group of its own.
func startGroup(cmd *exec.Cmd) (group, error) {
	if cmd.SysProcAttr == nil { // otherwise it starts a session, which has a group
		cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	}
	dieWithParent(cmd.SysProcAttr)
	err := cmd.Start()
	return group{cmd.Process}, err
}

const noSignal = syscall.Signal(0)

// signal sends a signal to the group, and reports whether that has any process, if only a zombie.
func (g group) signal(signal syscall.Signal) bool {
	hasEnded := errors.Is(g.leader.Signal(noSignal), os.ErrProcessDone)
	if hasEnded && syscall.Kill(g.leader.Pid, noSignal) == nil {
		return false // the number has passed to another process, so the group is empty
	}
	return syscall.Kill(-g.leader.Pid, signal) == nil
}

func (g group) hasMembers() bool { return g.signal(noSignal) }

func (g group) terminate() {
	g.signal(syscall.SIGTERM)
	g.signal(syscall.SIGCONT) // one that is stopped would not act on it
}

func (g group) kill() {
	_ = g.leader.Kill() // it may have left the group, or have ended
	g.signal(syscall.SIGKILL)
}
