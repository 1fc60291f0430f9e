package httpclient

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"net/http"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/api/model"
)

// A shop that serves one connection at a time never accepts all the connections
// of a race. So after this long, the race starts with those that are ready.
const raceGrace = 500 * time.Millisecond

// Race sends each call on its own connection, all but the last byte, and then
// releases those bytes together. It returns an error only if it is an
// UnreachedError. Any other error is in its exchange.
//
// Nothing is sent again. If any request was Throttled, the race has not been run,
// and the error wraps ErrThrottled.
func (c *Client) Race(ctx context.Context, calls []Call) ([]model.Exchange, error) {
	leave := c.pace.alone(ctx, len(calls))
	defer leave()
	exchanges := make([]model.Exchange, len(calls))
	errs := make([]error, len(calls))
	ready := make(chan struct{}, len(calls))
	start := make(chan struct{})
	var racers sync.WaitGroup
	for i, call := range calls {
		racers.Go(func() {
			arrive := sync.OnceFunc(func() { ready <- struct{}{} })
			defer arrive()
			exchanges[i], errs[i] = c.exchange(ctx, call, func(req *http.Request) (*http.Response, error) {
				return c.sendOnSignal(req, arrive, start)
			})
		})
	}
	grace, cancel := context.WithTimeout(ctx, raceGrace)
	defer cancel()
	for range calls {
		select {
		case <-ready:
		case <-grace.Done():
		}
	}
	close(start)
	racers.Wait()
	if unreached, ok := errors.AsType[*UnreachedError](errors.Join(errs...)); ok {
		return exchanges, unreached
	}
	i := slices.IndexFunc(exchanges, Throttled)
	if i < 0 {
		return exchanges, nil
	}
	if c.pace != nil {
		c.pace.messages.slow(RetryAfter(exchanges[i], 1), true)
		c.pace.messages.restLonger()
	}
	return exchanges, ThrottledError(exchanges[i])
}

// sendOnSignal sends all but the last byte, calls ready, and sends that byte once
// start is closed. The connection is closed when the request's context ends.
func (c *Client) sendOnSignal(req *http.Request, ready func(), start <-chan struct{}) (*http.Response, error) {
	req.Close = true
	var wire bytes.Buffer
	if err := req.Write(&wire); err != nil {
		return nil, err
	}
	socket, err := c.dial(req.Context(), "tcp", address(req.URL))
	if err != nil {
		return nil, err
	}
	context.AfterFunc(req.Context(), func() { socket.Close() })
	conn := socket
	if req.URL.Scheme == "https" {
		conn = tls.Client(socket, &tls.Config{ServerName: req.URL.Hostname(), RootCAs: c.guard.Roots})
	}
	if _, err := conn.Write(wire.Next(wire.Len() - 1)); err != nil {
		return nil, err
	}
	ready()
	<-start
	// A shop may have answered on the headers alone, and hung up.
	_, _ = conn.Write(wire.Bytes())
	return http.ReadResponse(bufio.NewReader(conn), req)
}
