package process

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"time"
)

// ErrServerEnded says that a server ended before it accepted a connection.
var ErrServerEnded = errors.New("the server ended before it accepted a connection")

// dialTime bounds one attempt to connect.
const dialTime = 5 * time.Second

// pauseAfter returns how long to wait before looking again for something that no event announces.
// It is a small share of the time so far, so that polling adds little to that, and costs little.
func pauseAfter(start time.Time) time.Duration {
	const (
		share    = 32
		shortest = 50 * time.Microsecond
		longest  = 20 * time.Millisecond
	)
	return min(max(time.Since(start)/share, shortest), longest)
}

// Poll calls done until that is true, the deadline has passed or ctx has ended. It calls it at least once.
func Poll(ctx context.Context, deadline time.Time, done func() bool) {
	start := time.Now()
	for {
		isLast := !time.Now().Before(deadline) || ctx.Err() != nil
		if done() || isLast {
			return
		}
		pause(pauseAfter(start))
	}
}

// dial connects, and tries again while that is refused, until the deadline or the end of the server.
// The server is nil unless it was started here.
func dial(ctx context.Context, address string, deadline time.Time, server *Process) (*net.TCPConn, error) {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, err
	}
	dialer := net.Dialer{Timeout: dialTime, KeepAlive: -1}
	start := time.Now()
	for {
		conn, err := dialer.DialContext(ctx, "tcp", address)
		switch {
		case err == nil:
			return conn.(*net.TCPConn), nil
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case server != nil && server.HasEnded():
			return nil, ErrServerEnded
		case time.Now().After(deadline):
			return nil, err
		}
		pause(pauseAfter(start))
	}
}

// Connect opens a connection as soon as the server accepts one, and before the deadline. The server is nil
// unless it was started here. If its command has JoinStderr, its standard error comes with the text.
func Connect(ctx context.Context, address string, deadline time.Time, server *Process) (*Stream, error) {
	conn, err := dial(ctx, address, deadline, server)
	if err != nil {
		return nil, err
	}
	if server == nil || !server.joinsStderr {
		return newStream(ctx, conn, conn), nil
	}
	out, stderr := relay(conn)
	server.log.forwardTo(stderr)
	return newStream(ctx, conn, out), nil
}

// Probe returns nil if a server is there, or comes before the deadline. The server is as for [Connect].
//
// The system accepts connections even for a server that is dying, and then resets them. So the probe
// says that it has nothing to send, and sees how the connection ends.
func Probe(ctx context.Context, address string, deadline time.Time, server *Process) error {
	const (
		// closeTime is how long a server has to close the connection. One that keeps it is there.
		closeTime = 500 * time.Millisecond
		// attempts is how many resets show that a server is there, and closes connections in that way.
		attempts = 3
	)
	for range attempts {
		conn, err := dial(ctx, address, deadline, server)
		if err != nil {
			return err
		}
		err = errors.Join(conn.CloseWrite(), conn.SetReadDeadline(time.Now().Add(closeTime)))
		if err == nil {
			_, err = io.Copy(io.Discard, conn)
		}
		conn.Close()
		if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
			break
		}
	}
	return nil
}
