// Package halt lets long analyses report progress and stop at a limit.
//
// Nearly every step of an analysis can meet the end of its context. So that the algorithms need not
// pass errors up, they are abandoned by a panic, which each exported function of the engine turns
// back into an error.
package halt

import (
	"context"
	"errors"
)

// ErrInternal is wrapped by the error of an analysis that has caught itself in a mistake.
var ErrInternal = errors.New("internal error")

type abandoned struct{ err error }

// Check abandons the work, up to the nearest deferred [Catch], if err is not nil.
func Check(err error) {
	if err != nil {
		panic(abandoned{err})
	}
}

// Must returns the value, or abandons the work if err is not nil.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Poll abandons the work if ctx has ended.
func Poll(ctx context.Context) {
	if ctx.Err() != nil {
		Check(context.Cause(ctx))
	}
}

// Catch stores the error that the work was abandoned with. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case abandoned:
		*err = r.err
	default:
		panic(r)
	}
}

// Try runs f and returns the error that it was abandoned with, if it was.
func Try(f func()) (err error) {
	defer Catch(&err)
	f()
	return nil
}

type progressKey struct{}

// WithProgress returns a context whose progress goes to report.
func WithProgress(ctx context.Context, report func(stage string, done float64)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// Progress says what is being done, and what share of it is over, or 0 if that is not known.
func Progress(ctx context.Context, stage string, done float64) {
	if report, ok := ctx.Value(progressKey{}).(func(string, float64)); ok {
		report(stage, done)
	}
}

// WantsProgress reports whether anybody hears of the progress under a context.
func WantsProgress(ctx context.Context) bool { return ctx.Value(progressKey{}) != nil }
