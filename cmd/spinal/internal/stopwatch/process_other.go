//go:build !unix

package stopwatch

import "os"

func resetPeak() {}

func peakMemory(*os.ProcessState) uint64 { return 0 }
