package httpserver

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"
)

const brief = 300 * time.Millisecond

// dial serves a handler under brief limits, and connects to it.
func dial(t *testing.T, handler http.HandlerFunc) net.Conn {
	t.Parallel()
	listener, err := Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	short := defaultLimits()
	short.header, short.request, short.write = brief, brief, brief
	server := serve(listener, handler, Options{}, short)
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(conn.Close(), server.Close()); err != nil {
			t.Error(err)
		}
	})
	if err := conn.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	return conn
}

func answer(t *testing.T, conn net.Conn) (status int, body string) {
	t.Helper()
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	data, err := io.ReadAll(resp.Body)
	if err != nil {
		t.Fatal(err)
	}
	return resp.StatusCode, string(data)
}

func TestLargeHeadersAreRefused(t *testing.T) {
	conn := dial(t, http.NotFound)
	fmt.Fprintf(conn, "GET / HTTP/1.1\r\nHost: a\r\nX: %s\r\n\r\n", strings.Repeat("x", 80<<10))
	if status, _ := answer(t, conn); status != http.StatusRequestHeaderFieldsTooLarge {
		t.Errorf("status %d", status)
	}
}

func TestUnfinishedHeadersLoseTheConnection(t *testing.T) {
	conn := dial(t, func(http.ResponseWriter, *http.Request) { t.Error("the handler ran") })
	fmt.Fprint(conn, "GET / HTTP/1.1\r\nHost: a\r\n")
	if _, err := io.ReadAll(conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the server kept the connection")
	}
}

func TestATricklingBodyIsToldTheLimit(t *testing.T) {
	failure := make(chan error, 1)
	conn := dial(t, func(_ http.ResponseWriter, r *http.Request) {
		_, err := io.ReadAll(r.Body)
		failure <- err
	})
	fmt.Fprint(conn, "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 600\r\n\r\n")
	for {
		select {
		case <-time.After(brief / 10):
			fmt.Fprint(conn, "x")
		case err := <-failure:
			if !errors.Is(err, os.ErrDeadlineExceeded) || !strings.Contains(err.Error(), "limit of 300ms") {
				t.Errorf("reading the body gave %v", err)
			}
			return
		}
	}
}

func TestAStalledReaderIsDropped(t *testing.T) {
	failure := make(chan error, 1)
	conn := dial(t, func(w http.ResponseWriter, _ *http.Request) {
		var err error
		for piece := make([]byte, 1<<20); err == nil; {
			_, err = w.Write(piece)
		}
		failure <- err
	})
	fmt.Fprint(conn, "GET / HTTP/1.1\r\nHost: a\r\n\r\n")
	select {
	case err := <-failure:
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("writing gave %v", err)
		}
	case <-time.After(time.Minute):
		t.Error("the handler is still writing")
	}
}

func TestAHandlerMayOutlastEveryLimit(t *testing.T) {
	for name, request := range map[string]string{
		"a stream":   "GET / HTTP/1.1\r\nHost: a\r\n\r\n",
		"an advance": "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n{}",
	} {
		t.Run(name, func(t *testing.T) {
			conn := dial(t, func(w http.ResponseWriter, r *http.Request) {
				_, _ = io.Copy(w, r.Body)
				_ = http.NewResponseController(w).Flush()
				select {
				case <-time.After(3 * brief):
					fmt.Fprint(w, "finished")
				case <-r.Context().Done():
				}
			})
			fmt.Fprint(conn, request)
			if _, body := answer(t, conn); !strings.HasSuffix(body, "finished") {
				t.Errorf("the answer is %q", body)
			}
		})
	}
}
