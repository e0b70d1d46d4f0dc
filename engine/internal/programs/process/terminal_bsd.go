//go:build darwin || dragonfly || freebsd || netbsd || openbsd

package process

import "golang.org/x/sys/unix"

// The requests for the settings of a terminal.
const (
	getTerminal = unix.TIOCGETA
	setTerminal = unix.TIOCSETA
)
