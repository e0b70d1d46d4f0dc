//go:build unix

package save

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockFile makes a file if need be, and locks it. Release removes it.
func lockFile(path string) (release func(), err error) {
	for {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|unix.O_NOFOLLOW, newFileMode)
		if err != nil {
			return nil, err
		}
		release := func() {
			os.Remove(path)
			file.Close()
		}
		err = unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		if errors.Is(err, unix.EWOULDBLOCK) {
			file.Close()
			return nil, errLocked
		}
		if err != nil {
			release()
			return nil, err
		}
		locked, err := file.Stat()
		if err != nil {
			release()
			return nil, err
		}
		if amongOf([]string{path})(locked) {
			return release, nil
		}
		file.Close() // its last holder has removed it since it was opened
	}
}
