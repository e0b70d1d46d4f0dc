package halt

import (
	"context"
	"time"
)

// WithGrace returns a context that ends some time after ctx does, and with the same cause. If ctx has ended already,
// that time starts now.
func WithGrace(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { cancel(context.Cause(ctx)) }) })
	return later, func() {
		stop()
		cancel(nil)
	}
}
