// Package stress has no code. Its tests drive a whole sandbox over HTTP, with
// random sequences of calls and with odd requests. make fuzz runs them for longer.
package stress

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

const get, post, put, patch, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete

// setting reads a number from the environment.
func setting(t testing.TB, name string, otherwise uint64) uint64 {
	n, err := strconv.ParseUint(cmp.Or(os.Getenv(name), fmt.Sprint(otherwise)), 10, 64)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return n
}

// confined is a sandbox that can connect to one shop and to nothing else,
// whatever URLs a test makes up. It logs only errors: a handler's panic, or a job
// that failed.
func confined(shopURL string, log *sandboxtest.Log) sandbox.Config {
	shop := strings.TrimPrefix(shopURL, "http://")
	return sandbox.Config{
		Listen: "127.0.0.1:0",
		Logger: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelError})),
		Dial: func(ctx context.Context, network, address string) (net.Conn, error) {
			if address != shop {
				return nil, fmt.Errorf("%.100q is not the test's shop", address)
			}
			return new(net.Dialer).DialContext(ctx, network, shop)
		},
	}
}

// request is a call as a shop or a tester means it. Credentials and signatures
// are added as it is sent.
type request struct {
	method, path, body string
	header, value      string // one header to set after all others
}

func call(method, path, body string) request { return request{method: method, path: path, body: body} }

func (r request) String() string {
	return fmt.Sprintf("%s %.300q %.2000q %s %.300q", r.method, r.path, r.body, r.header, r.value)
}

func (r request) isForm() bool { return r.body != "" && !strings.ContainsAny(r.body[:1], "{[") }

// signHere, at the end of a link, stands for its signature.
const signHere = "&hmac=SIGN"

// freshNonce, in a body, stands for a nonce that is new each time that the request is sent.
const freshNonce = "FRESH-NONCE"

func (r request) build(ctx context.Context, baseURL string) (*http.Request, error) {
	r.body = strings.ReplaceAll(r.body, freshNonce, rand.Text())
	if link, ok := strings.CutSuffix(r.path, signHere); ok {
		_, query, _ := strings.Cut(link, "?")
		r.path = link + "&hmac=" + linkSignature(query)
	}
	req, err := http.NewRequestWithContext(ctx, r.method, baseURL+"/"+strings.TrimPrefix(r.path, "/"), strings.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Content-Type", "application/json")
	if r.isForm() {
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	switch {
	case strings.HasPrefix(r.path, "/partner/"):
		req.Header.Set("Authorization", "Bearer "+inbankKey)
	case strings.HasPrefix(r.path, "/api/"):
		req.SetBasicAuth(linkpayUser, linkpaySecret)
	case strings.HasPrefix(r.path, "/merchant-api/"):
		now, nonce := fmt.Sprint(time.Now().Unix()), rand.Text()
		hash := base64.StdEncoding.EncodeToString(lacentHash(now, nonce, req.URL.EscapedPath()+";"+r.body))
		req.SetBasicAuth(lacentMerchant, lacentPassword)
		req.Header.Set("X-Authorization", fmt.Sprintf("hmac %s:%s:%s:%s", lacentMerchant, hash, nonce, now))
	}
	if r.header != "" {
		req.Header.Set(r.header, r.value)
	}
	return req, nil
}

type answer struct {
	status int
	header http.Header
	body   string
}

func (a answer) get(path string) gjson.Result { return gjson.Get(a.body, path) }
func (a answer) ok() bool                     { return a.status >= 200 && a.status < 400 }
func (a answer) hint() string                 { return a.header.Get("X-Sandbox-Hint") }
func (a answer) injected() bool               { return strings.HasPrefix(a.hint(), "injected fault") }

func (a answer) String() string {
	body := a.body
	if _, main, isPage := strings.Cut(body, "<main"); isPage {
		body = main
	}
	return fmt.Sprintf("%d %.500s (%s)", a.status, body, a.hint())
}

func (r request) send(ctx context.Context, client *http.Client, baseURL string) (answer, error) {
	req, err := r.build(ctx, baseURL)
	if err != nil {
		return answer{}, err
	}
	resp, err := client.Do(req)
	if err != nil {
		return answer{}, err
	}
	defer resp.Body.Close()
	var body []byte
	if resp.Header.Get("Content-Type") != "text/event-stream" {
		body, err = io.ReadAll(resp.Body)
	}
	return answer{resp.StatusCode, resp.Header, string(body)}, err
}
