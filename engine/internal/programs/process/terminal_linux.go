package process

import "golang.org/x/sys/unix"

// The requests for the settings of a terminal.
const (
	getTerminal = unix.TCGETS
	setTerminal = unix.TCSETS
)
