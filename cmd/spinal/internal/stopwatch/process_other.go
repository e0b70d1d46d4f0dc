//go:build !unix

package stopwatch

import (
	"os"
	"os/exec"
)

func prepare(*exec.Cmd) {}

func peakMemory(*os.ProcessState) uint64 { return 0 }
