package httpclient

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
)

const (
	maxAnswer = 4 << 20
	// MaxRedirects is how many redirects in a row are followed.
	MaxRedirects = 10
)

// Call is one request to make, and how to record it.
type Call struct {
	From, To string
	// Label says what the request is for. The pacer compares only requests with the same label.
	Label   string
	Message model.Message
	// Jar is nil for a call from a server. CrossSite marks a navigation that
	// starts on the provider's pages.
	Jar       *Jar
	CrossSite bool
	Trace     *Trace
	// Credentials are headers that are sent, but recorded without their values.
	Credentials http.Header
	// Hook marks a hook's request. A shop may limit those apart from its payment
	// routes, and only the caller knows whether one may be repeated after a 503.
	Hook bool
	// Renew, if set, gives the message to send after a throttled one. A provider signs
	// each retry afresh, and a shop may drop a nonce that it has seen. Without Renew
	// the same bytes are sent again, which is right for a replay.
	Renew func(context.Context) (model.Message, error)
}

// ErrNoAnswer is wrapped by the error of a request that timed out.
var ErrNoAnswer = errors.New("no answer")

// UnreachedError means that the request never got to the other side, which
// therefore cannot be judged by it.
type UnreachedError struct{ Err error }

func (e *UnreachedError) Error() string { return e.Err.Error() }
func (e *UnreachedError) Unwrap() error { return e.Err }

// TrustAdvice says what to do about an error that is Untrusted.
const TrustAdvice = "if the certificate is from a CA of your own, name that with --ca FILE"

// Untrusted reports whether a server's certificate was not accepted.
func Untrusted(err error) bool {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return untrusted
}

// Client sends to the hosts that its guard permits.
type Client struct {
	guard     Guard
	timeout   time.Duration
	dial      func(ctx context.Context, network, address string) (net.Conn, error)
	transport *http.Transport
	pace      *pace // nil unless Paced

	mu      sync.Mutex
	slowest time.Duration
}

// NewClient makes a client that waits timeout for each answer. Without
// keepAlive each request has its own connection: an idle one would block a shop
// that serves one at a time, and net/http repeats a request that a stale one lost.
func NewClient(guard Guard, timeout time.Duration, keepAlive bool) *Client {
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		return guard.Dial(ctx, network, guard.route(address))
	}
	transport := &http.Transport{
		DialContext: dial, DisableKeepAlives: !keepAlive, MaxIdleConnsPerHost: 64, IdleConnTimeout: client.IdleTimeout,
		TLSClientConfig: &tls.Config{RootCAs: guard.Roots},
	}
	return &Client{guard: guard, timeout: timeout, dial: dial, transport: transport}
}

// Close drops idle connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// Timeout is how long the client waits for an answer.
func (c *Client) Timeout() time.Duration { return c.timeout }

// Slowest is the longest that an answer has taken so far.
func (c *Client) Slowest() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.slowest
}

// Owns reports whether a URL is on one of the guard's hosts.
func (c *Client) Owns(u *url.URL) bool { return c.guard.CheckURL(u) == nil }

// Do makes one request. Without an error, the exchange has a response. A Paced
// client sends a Throttled request again, and gives the last exchange.
func (c *Client) Do(ctx context.Context, call Call) (model.Exchange, error) {
	if c.pace != nil {
		return c.doPaced(ctx, call)
	}
	return c.exchange(ctx, call, c.transport.RoundTrip)
}

// DoAtOnce is Do without waiting for a turn. It is for requests that must all be in the shop together.
func (c *Client) DoAtOnce(ctx context.Context, call Call) (model.Exchange, error) {
	return c.exchange(ctx, call, c.transport.RoundTrip)
}

// Follow navigates as a browser does, and gives the last exchange. It stops at
// a redirect that leaves the guard's hosts.
func (c *Client) Follow(ctx context.Context, call Call) (model.Exchange, error) {
	for range MaxRedirects {
		exchange, err := c.Do(ctx, call)
		if err != nil {
			return exchange, err
		}
		next, target := Redirect(call.Message, exchange.Response)
		if target == nil || !c.Owns(target) {
			return exchange, nil
		}
		call.Message, call.Label, call.Renew = next, "follow the redirect", nil
	}
	err := fmt.Errorf("still redirecting after %d redirects", MaxRedirects)
	return model.Exchange{Request: call.Message, Error: err.Error()}, err
}

// Redirect gives the request that a browser makes after this response, and its
// URL, which is nil if the response is no redirect.
func Redirect(request model.Message, response *model.Message) (model.Message, *url.URL) {
	location := response.Header.Get("Location")
	base, err := url.Parse(request.URL)
	if response.Status/100 != 3 || location == "" || err != nil {
		return model.Message{}, nil
	}
	target, err := base.Parse(location)
	if err != nil {
		return model.Message{}, nil
	}
	if response.Status != http.StatusTemporaryRedirect && response.Status != http.StatusPermanentRedirect {
		request = model.Message{Method: http.MethodGet}
	}
	request.URL = target.String()
	return request, target
}

type roundTrip func(*http.Request) (*http.Response, error)

// exchange makes one request, and records it.
func (c *Client) exchange(ctx context.Context, call Call, send roundTrip) (model.Exchange, error) {
	started := time.Now()
	timed, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	exchange := model.Exchange{Request: call.Message}
	err := c.send(timed, call, &exchange, send)
	took := time.Since(started)
	exchange.Millis = result.Millis(took)
	netErr, isNetErr := errors.AsType[*net.OpError](err)
	switch {
	case err == nil:
		c.mu.Lock()
		c.slowest = max(c.slowest, took)
		c.mu.Unlock()
	case ctx.Err() != nil, isNetErr && netErr.Op == "dial":
		err = &UnreachedError{err}
	case Untrusted(err):
		err = &UnreachedError{fmt.Errorf("%w; %s", err, TrustAdvice)}
	case timed.Err() != nil:
		err = fmt.Errorf("%w within %s", ErrNoAnswer, c.timeout)
	}
	if err != nil {
		exchange.Error = err.Error()
	}
	call.Trace.Add(result.Exchange{At: started, From: call.From, To: call.To, Label: call.Label, Exchange: exchange})
	return exchange, err
}

func (c *Client) send(ctx context.Context, call Call, exchange *model.Exchange, send roundTrip) error {
	req, err := call.Message.Request(ctx)
	if err == nil {
		err = c.guard.CheckURL(req.URL)
	}
	if err != nil {
		return &UnreachedError{err}
	}
	if user := req.URL.User; user != nil {
		password, _ := user.Password()
		req.SetBasicAuth(user.Username(), password)
		exchange.Request.URL = req.URL.Redacted()
	}
	if call.Jar != nil {
		for _, cookie := range call.Jar.Cookies(req.URL, req.Method, call.CrossSite) {
			req.AddCookie(cookie)
		}
	}
	exchange.Request.Header = req.Header.Clone()
	for name, values := range call.Credentials {
		req.Header[name] = values
		exchange.Request.Header.Set(name, "[redacted]")
	}
	if host := req.Header.Get("Host"); host != "" {
		req.Host = host
	}
	resp, err := send(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxAnswer))
	if err != nil {
		return err
	}
	if call.Jar != nil {
		call.Jar.Store(req.URL, resp.Header)
	}
	exchange.Response = &model.Message{Status: resp.StatusCode, Header: resp.Header, Body: body}
	return nil
}
