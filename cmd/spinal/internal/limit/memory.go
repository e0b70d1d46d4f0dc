package limit

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// softPercent is the share of the memory limit that the collector aims for. The rest is for the
	// program's code, and for the time it takes to stop.
	softPercent = 90
	// livePercent is the share that live data may take. Beyond it, the collector would do nothing but run.
	livePercent = 75
)

// A usage is how much memory the process has.
type usage struct {
	// held is all that it has taken and does not know to be free, and live what the last collection has left.
	held, live Size
}

func currentUsage() usage {
	const (
		total = iota
		released
		free
		live
	)
	samples := []metrics.Sample{
		total:    {Name: "/memory/classes/total:bytes"},
		released: {Name: "/memory/classes/heap/released:bytes"},
		free:     {Name: "/memory/classes/heap/free:bytes"},
		live:     {Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	size := func(sample int) Size { return Size(samples[sample].Value.Uint64()) }
	return usage{held: size(total) - size(released) - size(free), live: size(live)}
}

// exceeds reports whether the process holds more than the limit, or has too much live data for it.
func (u usage) exceeds(limit Size) bool { return u.held > limit || u.live > limit/100*livePercent }

// ceiling returns how much the process may come to hold while it stops, given its usage as a limit is reached.
// One large table can take it past the limit at a stroke. That is no sign that the work will not stop; growing on is.
func (u usage) ceiling(limit Size) Size {
	const (
		extraPercent = 15
		forReport    = 16 * miB
	)
	return max(limit, u.held) + limit/100*extraPercent + forReport
}

// setCollector has the collector keep within the limit.
func setCollector(limit Size) {
	debug.SetMemoryLimit(int64(limit) / 100 * softPercent)
	collectLate()
}

// collectLate puts off the first collection until the heap has 32 MiB. Most commands are over by
// then, and nearly all that they allocate is still in use.
func collectLate() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const latePercent = 800 // of the 4 MiB at which the first collection usually comes
	usual := debug.SetGCPercent(latePercent)
	// The first collection finds this object unused, which restores the setting. It is too large to
	// share its allocation with others.
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
