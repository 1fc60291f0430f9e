package sandbox_test

import (
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

const sharedToken = "s3cret/+&token"

// launch is for tests that need the *sandbox.Server, which sandboxtest hides.
func launch(t *testing.T, config sandbox.Config) *sandbox.Server {
	t.Helper()
	if config.Listen == "" {
		config.Listen = "127.0.0.1:0"
	}
	running, err := sandbox.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := running.Close(); err != nil {
			t.Error(err)
		}
	})
	return running
}

// knock is a request, with the status and a piece of the answer that it should get.
type knock struct {
	request string   // method and path
	headers []string // name and value pairs
	status  int
	says    string
}

func knockOn(t *testing.T, base string, knocks []knock) {
	t.Helper()
	for _, k := range knocks {
		method, path, _ := strings.Cut(k.request, " ")
		req, err := http.NewRequestWithContext(t.Context(), method, base+path, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(k.headers); i += 2 {
			req.Header.Set(k.headers[i], k.headers[i+1])
		}
		req.Host = req.Header.Get("Host")
		resp, err := http.DefaultTransport.RoundTrip(req)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(resp.Body)
		resp.Body.Close()
		said := resp.Header.Get("Location") + string(body)
		if resp.StatusCode != k.status || !strings.Contains(said, k.says) {
			t.Errorf("%s %q: %d %.300s; want %d with %q", k.request, k.headers, resp.StatusCode, said, k.status, k.says)
		}
	}
}

func TestTheTokenGuardsAllThatSteers(t *testing.T) {
	t.Parallel()
	bearer := []string{"Authorization", "Bearer " + sharedToken}
	knockOn(t, launch(t, sandbox.Config{Token: sharedToken}).URL(), []knock{
		{"GET /", nil, 401, "needs its token"},
		{"GET /_sandbox/v1/accounts", nil, 401, "Authorization: Bearer"},
		{"GET /_sandbox/v1/events", nil, 401, ""},
		{"POST /_sandbox/v1/reset", nil, 401, ""},
		{"GET /_sandbox/v1/accounts", []string{"Authorization", "Bearer " + sharedToken + "x"}, 401, "not this sandbox's token"},
		{"GET /_sandbox/v1/accounts", []string{"Authorization", "Bearer "}, 401, ""},
		{"GET /_sandbox/ui/a/b", []string{"Accept", "text/html"}, 401, `action="./../../../?sign-in"`},
		{"GET /?token=", nil, 401, "not this sandbox"},
		{"GET /_sandbox/openapi/../v1/accounts", nil, 404, ""},
		{"GET //_sandbox/v1/accounts", nil, 404, ""},

		{"GET /_sandbox/v1/accounts", bearer, 200, "demo"},
		{"GET /_sandbox/v1/accounts", append(bearer, "Host", "any.example.test"), 200, "demo"},
		{"POST /_sandbox/v1/reset", append(bearer, "Origin", "http://other.test"), 403, "another origin"},
		{"GET /?token=s3cret%2F%2B%26token&next=//other.test/", nil, 303, "./other.test/"},

		{"GET /_sandbox/health", nil, 200, "ready"},
		{"GET /_sandbox/openapi.yaml", nil, 200, "openapi"},
		{"GET /_sandbox/openapi/inbank.yaml", nil, 200, "openapi"},
		{"GET /partner/v2/ping", []string{"Authorization", demoBearer}, 200, ""},
	})
}

func TestOnlyASharedAddressGetsAToken(t *testing.T) {
	t.Parallel()
	if token := launch(t, sandbox.Config{}).Token(); token != "" {
		t.Errorf("on loopback the token is %q", token)
	}
	first, second := launch(t, sandbox.Config{Listen: ":0", Seed: 1}), launch(t, sandbox.Config{TLSListen: ":0", Seed: 1})
	if len(first.Token()) < 20 || len(second.Token()) < 20 || first.Token() == second.Token() {
		t.Errorf("the tokens are %q and %q", first.Token(), second.Token())
	}
	knockOn(t, first.URL(), []knock{
		{"GET /_sandbox/v1/accounts", nil, 401, ""},
		{"GET " + strings.TrimPrefix(first.DashboardURL(), first.URL()), nil, 303, "./"},
	})
}

func TestOtherOriginsAndReboundNames(t *testing.T) {
	t.Parallel()
	base := launch(t, sandbox.Config{PublicURL: "https://Pay.example.test:443/sandbox", AllowHosts: []string{"*.dev.test"}}).URL()
	const read, reset = "GET /_sandbox/v1/accounts", "POST /_sandbox/v1/reset"
	knocks := []knock{
		{reset, nil, 204, ""},
		{reset, []string{"Origin", base}, 204, ""},
		{reset, []string{"Sec-Fetch-Site", "same-origin", "Origin", "https://proxy.test"}, 204, ""},
		{reset, []string{"Origin", "https://pay.example.test"}, 204, ""},
		{reset, []string{"Origin", "http://proxy.test:81", "X-Forwarded-Host", "proxy.test:81"}, 204, ""},

		{reset, []string{"Origin", "http://other.test"}, 403, "another origin"},
		{reset, []string{"Origin", "http://other.test", "X-Forwarded-Host", "proxy.test"}, 403, "another origin"},
		{reset, []string{"Origin", "null"}, 403, "another origin"},
		{reset, []string{"Sec-Fetch-Site", "same-site", "Origin", "http://127.0.0.1:1"}, 403, "another origin"},

		{read, []string{"Host", "rebound.test:8642"}, 403, "--allow-host"},
		{read, []string{"Host", "localhost.rebound.test"}, 403, "--allow-host"},
		{read, []string{"Host", "rebound.test", "X-Forwarded-Host", "localhost"}, 403, "--allow-host"},
		{"GET /", []string{"Host", "rebound.test"}, 403, "--allow-host"},
		{"GET /partner/v2/ping", []string{"Host", "demo-api.inbank.ee", "Authorization", demoBearer}, 200, ""},
	}
	for _, host := range []string{"localhost:1", "[::1]:1", "10.0.0.2", "sandbox:8642", "a.localhost", "host.docker.internal:1", "pay.example.test", "A.dev.test"} {
		knocks = append(knocks, knock{read, []string{"Host", host}, 200, "demo"})
	}
	knockOn(t, base, knocks)
}

func TestSecretsStayOutOfTheLog(t *testing.T) {
	t.Parallel()
	var out sandboxtest.Log
	s := sandboxtest.StartWith(t, sandbox.Config{Token: sharedToken, Logger: slog.New(slog.NewTextHandler(&out, nil))})
	s.Patch(`{"lacent": {"secret": "lacent-s3cret"}}`)
	shop := strings.Replace(sandboxtest.NewMerchant(t, nil).URL, "//", "//staging:s3cret@", 1)
	s.Settle(s.Act(newSession(t, s.HTTP, s.URL, shop), "complete").ID)
	s.Do(http.MethodGet, "/partner/v2/ping", nil, "Authorization", "Bearer wrong-s3cret")
	s.Do(http.MethodGet, "/?token=wrong-s3cret", nil)

	log := out.Take()
	if !strings.Contains(log, "callback") || strings.Contains(log, "s3cret") || strings.Contains(log, demoKey) {
		t.Errorf("the log is:\n%s", log)
	}
}
