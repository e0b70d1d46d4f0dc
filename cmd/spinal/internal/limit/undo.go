package limit

import (
	"context"
	"iter"
	"time"
)

// Undoable passes on the items of a list, each of which becomes a file that is removed again at a limit. Removing
// many files takes seconds, so the list ends with a [*Reached] once that could no longer be done in time.
func Undoable[Item any](ctx context.Context, items iter.Seq2[Item, error]) iter.Seq2[Item, error] {
	// Removing a file is taken to last as long as making it did, but no longer than this, for the rest is its content.
	const longestRemoval = time.Millisecond
	deadline, has := ctx.Deadline()
	if !has {
		return items
	}
	return func(yield func(Item, error) bool) {
		var removal time.Duration
		for item, err := range items {
			start := time.Now()
			if err == nil && start.Add(removal).After(deadline.Add(grace)) {
				yield(item, &Reached{Timeout, "the time limit leaves no time to write more files (--timeout)"})
				return
			}
			if !yield(item, err) {
				return
			}
			removal += min(time.Since(start), longestRemoval)
		}
	}
}
