package limit

import (
	"os"
	"os/signal"
	"syscall"
)

// catchSignals sends the signals that ask a program to end to the channel. One that was ignored when the program
// started, as SIGHUP is under nohup, stays so, and the processes that the program starts inherit that.
//
// The Go runtime keeps that state only for SIGHUP and SIGINT. But a shell has its background jobs ignore SIGINT and
// SIGQUIT together, so the one stands for the other.
func catchSignals(signals chan<- os.Signal) {
	if signal.Ignored(os.Interrupt) {
		signal.Ignore(syscall.SIGQUIT)
	}
	for _, each := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if !signal.Ignored(each) {
			signal.Notify(signals, each)
		}
	}
}
