//go:build linux || darwin || dragonfly || freebsd || netbsd || openbsd

package process

import (
	"errors"
	"os"
	"os/exec"
	"syscall"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// A terminal is so large that no program wraps a line or stops after a page.
const (
	terminalColumns = 10_000
	terminalRows    = 10_000
)

// openTerminal returns both ends of a pseudo-terminal without echo.
func openTerminal() (ours, theirs *os.File, err error) {
	master, theirs, err := pty.Open()
	if err != nil {
		return nil, nil, err
	}
	defer master.Close()
	err = errors.Join(stopEcho(theirs), pty.Setsize(theirs, &pty.Winsize{Rows: terminalRows, Cols: terminalColumns}))
	if err == nil {
		ours, err = withDeadlines(master)
	}
	if err != nil {
		theirs.Close()
	}
	return ours, theirs, err
}

func stopEcho(terminal *os.File) error {
	descriptor := int(terminal.Fd())
	settings, err := unix.IoctlGetTermios(descriptor, getTerminal)
	if err != nil {
		return err
	}
	settings.Lflag &^= unix.ECHO | unix.ECHONL
	return unix.IoctlSetTermios(descriptor, setTerminal, settings)
}

// withDeadlines returns a copy of a file that package pty has made blocking, so that it ignores deadlines.
func withDeadlines(file *os.File) (*os.File, error) {
	descriptor, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	if err := unix.SetNonblock(descriptor, true); err != nil {
		return nil, errors.Join(err, unix.Close(descriptor))
	}
	return os.NewFile(uintptr(descriptor), file.Name()), nil
}

// controlByTerminal has cmd start a session, which is also a process group, with its standard input as the terminal.
func controlByTerminal(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
}
