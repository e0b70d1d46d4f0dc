//go:build unix

package process

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// Pipes have deadlines here.

func sourceOf(pipe *os.File) source { return pipe }

func sinkOf(pipe *os.File) sink { return pipe }

// readArrived reads without waiting. If nothing has arrived, the error is [os.ErrDeadlineExceeded].
func readArrived(out source, room []byte) (n int, err error) {
	conn, hasDescriptor := out.(syscall.Conn)
	if !hasDescriptor {
		return readBriefly(out, room)
	}
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, err
	}
	closed := raw.Control(func(descriptor uintptr) { n, err = syscall.Read(int(descriptor), room) })
	switch {
	case errors.Is(err, syscall.EAGAIN), errors.Is(err, syscall.EINTR):
		return 0, os.ErrDeadlineExceeded
	case err != nil:
		return 0, err
	case closed != nil, n == 0:
		return 0, io.EOF
	}
	return n, nil
}
