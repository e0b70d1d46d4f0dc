//go:build unix

package stopwatch

import (
	"os"
	"runtime"
	"syscall"
)

// resetPeak is for Linux, where a child otherwise starts with the peak size of its parent. Elsewhere it fails.
func resetPeak() {
	const request = "5"
	_ = os.WriteFile("/proc/self/clear_refs", []byte(request), 0)
}

// peakMemory returns bytes. macOS counts in those, and the other systems in KiB.
func peakMemory(state *os.ProcessState) uint64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin":
		return uint64(usage.Maxrss)
	}
	return uint64(usage.Maxrss) << 10
}
