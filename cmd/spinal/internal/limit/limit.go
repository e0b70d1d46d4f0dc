// Package limit ends a context at a deadline, at a memory limit, or at Ctrl-C.
package limit

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"syscall"
	"time"
)

// A Kind is the name of a limit in JSON.
type Kind string

// The limits.
const (
	Timeout   Kind = "timeout"
	Memory    Kind = "memory"
	Interrupt Kind = "interrupt"
)

// Reached is the cause of a context that a limit has ended.
type Reached struct {
	Kind    Kind
	message string
}

func (r *Reached) Error() string { return r.message }

// OutOfMemory returns the cause for work that needs more than the given limit.
func OutOfMemory(limit Size) *Reached {
	return &Reached{Memory, fmt.Sprintf("the memory limit of %s was reached (--memory)", limit)}
}

// Watch returns a context that ends at the first limit. A timeout of 0 means none.
// It also sets the collector to keep within the memory.
func Watch(timeout time.Duration, memory Size) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.Background())
	stop := func() { cancel(nil) }
	if timeout > 0 {
		ctx, stop = context.WithTimeoutCause(ctx, timeout, &Reached{Timeout, fmt.Sprintf("the time limit of %s was reached (--timeout)", timeout)})
	}
	const softPercent = 90 // the rest is for the program's code, and for the time it takes to stop
	debug.SetMemoryLimit(int64(memory) / 100 * softPercent)
	collectLate()

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	go func() {
		ticker := time.NewTicker(10 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-signals:
				cancel(&Reached{Interrupt, "the work was interrupted"})
			case <-ticker.C:
				if exceeds(memory) {
					cancel(OutOfMemory(memory))
				}
			case <-ctx.Done():
				// Once there has been time to tidy up, a signal kills as usual: the output may be blocked.
				time.AfterFunc(time.Second, func() { signal.Stop(signals) })
				return
			}
		}
	}()
	return ctx, stop
}

// exceeds reports whether the process holds more than the limit, or needs so nearly all of it that
// the collector would do nothing but run.
func exceeds(limit Size) bool {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"}, {Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	held := samples[0].Value.Uint64() - samples[1].Value.Uint64() - samples[2].Value.Uint64()
	return Size(held) > limit || Size(samples[3].Value.Uint64()) > limit/4*3
}

// collectLate puts off the first collection until the heap has 32 MiB. Most commands are over by
// then, and nearly all that they allocate is still in use.
func collectLate() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
