package process

import (
	"io"
	"net"
	"os"
)

// Pipes have no deadlines here, so the text passes through a connection in memory, which has.

func sourceOf(pipe *os.File) source {
	out, _ := relay(pipe)
	return out
}

func sinkOf(pipe *os.File) sink {
	near, far := net.Pipe()
	go func() {
		defer far.Close()
		defer pipe.Close()
		_, _ = io.Copy(pipe, far) // it ends when either does
	}()
	return near
}

func readArrived(out source, room []byte) (int, error) { return readBriefly(out, room) }
