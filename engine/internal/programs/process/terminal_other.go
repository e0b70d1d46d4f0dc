//go:build !(linux || darwin || dragonfly || freebsd || netbsd || openbsd)

package process

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
)

func openTerminal() (ours, theirs *os.File, err error) {
	return nil, nil, errors.New("terminal = true is not supported on " + runtime.GOOS)
}

func controlByTerminal(*exec.Cmd) {}
