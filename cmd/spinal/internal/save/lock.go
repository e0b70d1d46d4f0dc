package save

import (
	"errors"
	"path/filepath"

	"spinal/internal/leftover"
)

// errLocked says that another process has a lock.
var errLocked = errors.New("it is locked")

// Lock claims a path among the processes that call Lock for it, and reports whether none of them had. The claim ends
// with the process, however that ends. Where there are no locks, as on some network drives, every path is free.
//
// Saving replaces a file, so the lock is on a hidden one beside it.
func Lock(path string) (unlock func(), isFree bool) {
	target, err := resolve(path)
	if err != nil {
		return func() {}, true // it cannot be written either
	}
	hidden := filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+".lock")
	var release func()
	untrack, err := leftover.Track(func() (err error) {
		release, err = lockFile(hidden)
		return err
	}, func() { release() })
	if err != nil {
		return func() {}, !errors.Is(err, errLocked)
	}
	return func() {
		untrack()
		release()
	}, true
}
