package protocol

import (
	"fmt"
	"runtime"
	"strings"
)

// stackOfPanic returns the calls of the user's code that have led to a panic, the innermost first. It is for a function
// that guard has deferred.
func stackOfPanic() string {
	const maxCalls = 50
	callers := make([]uintptr, maxCalls)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	var stack strings.Builder
	inPanic := false
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch {
		case strings.HasPrefix(frame.Function, "runtime."):
			inPanic = inPanic || frame.Function == "runtime.gopanic"
		case !inPanic:
		case strings.HasPrefix(frame.Function, "spinal/engine/internal/programs/"):
			return stack.String()
		case !strings.HasPrefix(frame.Function, "spinal/engine/runner."):
			fmt.Fprintf(&stack, "%s\n\t%s:%d\n", frame.Function, frame.File, frame.Line)
		}
	}
	return stack.String()
}
