package halt

import (
	"context"
	"errors"
)

// Briefly returns a context that ends with ctx, or once it has been polled more than the given number of times. That
// limits the effort of a solver in the same way on every machine. It is for one goroutine, which must not wait on it.
func Briefly(ctx context.Context, polls int) context.Context { return &brief{ctx, polls} }

type brief struct {
	context.Context
	polls int // that are left
}

var errPolls = errors.New("the effort is used up")

func (b *brief) Err() error {
	b.polls--
	if b.polls < 0 {
		return errPolls
	}
	return b.Context.Err()
}
