// Package delivery carries messages to merchants, in such a way that a slow one
// delays nobody else.
package delivery

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/hostlist"
)

// maxAnswer is how much of a merchant's answer is read and kept.
const maxAnswer = 16 << 10

// NewTransport returns the transport for callbacks. If only has entries, it dials
// no other host. If roots is nil, it trusts the system's CAs. It uses no proxy,
// because a proxy would hide the merchant's address from the guard.
func NewTransport(only hostlist.List, roots *x509.CertPool) *http.Transport {
	return &http.Transport{
		DialContext:            newGuard(only).dial,
		TLSClientConfig:        &tls.Config{RootCAs: roots},
		TLSHandshakeTimeout:    time.Minute, // a dial outlives the attempt that gave up on it
		MaxIdleConns:           4 * laneWidth,
		MaxIdleConnsPerHost:    laneWidth,
		IdleConnTimeout:        time.Second, // shorter than any server's, so a POST never races a close
		MaxResponseHeaderBytes: 64 << 10,
	}
}

// Send makes one attempt, and follows no redirect.
func Send(ctx context.Context, transport http.RoundTripper, message model.Message, timeout time.Duration) model.Exchange {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	start := time.Now()
	response, err := roundTrip(ctx, transport, message)
	exchange := model.Exchange{Request: message, Response: response}
	exchange.Millis = float64(time.Since(start).Microseconds()) / 1000
	if errors.Is(err, context.DeadlineExceeded) {
		exchange.Error = fmt.Sprintf("no answer within %s", timeout)
	} else if _, untrusted := errors.AsType[x509.UnknownAuthorityError](err); untrusted {
		exchange.Error = err.Error() + "; to trust the shop's CA, start the sandbox with --callback-ca FILE"
	} else if err != nil {
		exchange.Error = err.Error()
	}
	return exchange
}

// Delivered reports whether the merchant acknowledged the message.
func Delivered(x model.Exchange) bool {
	return x.Error == "" && x.Response != nil && x.Response.Status/100 == 2
}

// Outcome says in a few words what came of an attempt.
func Outcome(x model.Exchange) string {
	if x.Error != "" {
		return x.Error
	}
	return fmt.Sprintf("the shop answered %d", x.Response.Status)
}

func roundTrip(ctx context.Context, transport http.RoundTripper, message model.Message) (*model.Message, error) {
	req, err := message.Request(ctx)
	if err != nil {
		return nil, err
	}
	req.Header.Set("User-Agent", "paysandbox")
	client := http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	resp, err := client.Do(req)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return nil, failure.Err // without the URL, which the exchange has already
	} else if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	// The status is the acknowledgement, whatever becomes of the body.
	body, _ := io.ReadAll(io.LimitReader(resp.Body, maxAnswer))
	return &model.Message{Status: resp.StatusCode, Header: resp.Header, Body: body}, nil
}
