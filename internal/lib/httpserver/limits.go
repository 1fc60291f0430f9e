package httpserver

import (
	"errors"
	"net"
	"os"
	"time"
)

// limits bound what a client can hold. None of them bounds a handler, which may
// stream, wait or be delayed for as long as it likes.
type limits struct {
	headerBytes int
	header      time.Duration // to send the request line and the headers
	request     time.Duration // to send all of the request, body included
	write       time.Duration // to take each piece of an answer
	idle        time.Duration // between requests
}

func defaultLimits() limits {
	return limits{
		headerBytes: 64 << 10,
		header:      10 * time.Second, request: 30 * time.Second, write: 30 * time.Second, idle: 2 * time.Minute,
	}
}

// writePiece is how much of an answer a client must take within limits.write.
const writePiece = 64 << 10

// limitedListener applies the write limit. http.Server's own WriteTimeout counts
// from the request, and so would end event streams and long waits.
type limitedListener struct {
	net.Listener
	limits limits
}

func (l *limitedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &limitedConn{conn, &l.limits}, nil
}

type limitedConn struct {
	net.Conn
	limits *limits
}

func (c *limitedConn) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		if err := c.SetWriteDeadline(time.Now().Add(c.limits.write)); err != nil {
			return written, err
		}
		var n int
		n, err = c.Conn.Write(data[written:min(len(data), written+writePiece)])
		written += n
	}
	return written, err
}

func (c *limitedConn) Read(data []byte) (int, error) {
	n, err := c.Conn.Read(data)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = tooSlow{c.limits}
	}
	return n, err
}

// CloseWrite lets net/http deliver a refusal to a client that is still sending.
func (c *limitedConn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}

// tooSlow is a timeout that names the limit, for the handler to pass on. It is a
// net.Error, because net/http and crypto/tls recognise their own deadlines that way.
type tooSlow struct{ limits *limits }

func (e tooSlow) Error() string {
	return "the request took longer to arrive than the sandbox's limit of " + e.limits.request.String()
}
func (tooSlow) Timeout() bool   { return true }
func (tooSlow) Temporary() bool { return true }
func (tooSlow) Unwrap() error   { return os.ErrDeadlineExceeded }
