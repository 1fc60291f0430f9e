package sandbox_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

const (
	demoKey      = "e93174d3b9158a01c861c65fab0e7f96"
	demoBearer   = "Bearer " + demoKey
	demoSessions = "/partner/v2/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213/pos_sessions"
)

type createdSession struct {
	UUID        string
	RedirectURL string `json:"redirect_url"`
}

func createSession(t *testing.T, c *http.Client, base, callbackURL string) (session createdSession) {
	t.Helper()
	body := fmt.Sprintf(`{"product_code": "hire_purchase_approval", "currency": "EUR", "locale": "en", "total_amount": 19.99,
		"purchase": {"purchase_reference": "x"}, "partner_urls": {"callback_url": %q}}`, callbackURL)
	req, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, base+demoSessions, strings.NewReader(body))
	req.Header = http.Header{"Authorization": {demoBearer}, "Content-Type": {"application/json"}}
	resp, err := c.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	if err := json.NewDecoder(resp.Body).Decode(&session); err != nil || session.UUID == "" {
		t.Fatalf("creating a session: %s, %v, %v", resp.Status, resp.Header, err)
	}
	return session
}

func newSession(t *testing.T, c *http.Client, base, callbackURL string) (id string) {
	t.Helper()
	return createSession(t, c, base, callbackURL).UUID
}

// hostsEntry is a client for which every name leads to the sandbox's HTTPS port
// on loopback, and which trusts one CA.
func hostsEntry(t *testing.T, server *sandbox.Server, ca []byte) *http.Client {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(ca)
	transport := &http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: roots},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, strings.TrimPrefix(server.TLSURL(), "https://"))
		},
	}
	t.Cleanup(transport.CloseIdleConnections)
	return &http.Client{Transport: transport}
}

func download(c *http.Client, url string) ([]byte, error) {
	resp, err := c.Get(url)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %s", url, resp.Status)
	}
	return io.ReadAll(resp.Body)
}

func TestAPluginWithAFixedHostWorksUnchanged(t *testing.T) {
	t.Parallel()
	config := sandbox.Config{TLSListen: "127.0.0.1:0", Data: t.TempDir(), Token: sharedToken}
	first := launch(t, config)
	ca, err := download(http.DefaultClient, first.URL()+"/_sandbox/ca.pem")
	if err != nil || bytes.Contains(ca, []byte("PRIVATE")) || first.Close() != nil {
		t.Fatalf("the CA is %s, %v", ca, err)
	}

	server := launch(t, config) // the CA outlasts a restart
	plugin, shop := hostsEntry(t, server, ca), sandboxtest.NewMerchant(t, nil)
	session := createSession(t, plugin, "https://demo-api.inbank.ee", shop.URL)
	if !strings.HasPrefix(session.RedirectURL, "https://demo-api.inbank.ee/") {
		t.Fatalf("the shopper is sent to %s", session.RedirectURL)
	}
	for _, url := range []string{session.RedirectURL, "https://igw-demo.every-pay.com/_sandbox/health", "https://localhost/_sandbox/health", "https://[::1]/_sandbox/health"} {
		if _, err := download(plugin, url); err != nil {
			t.Error(err)
		}
	}
	control := &client.Client{BaseURL: server.TLSURL(), Token: sharedToken, HTTP: plugin}
	if _, err := control.Act(t.Context(), session.UUID, "complete", nil); err != nil {
		t.Fatal(err)
	}
	if callback := shop.Next(); !bytes.Contains(callback.Body, []byte(session.UUID)) {
		t.Errorf("the callback is %s", callback.Body)
	}
	_, err = download(plugin, "https://api.inbank.ee/_sandbox/health")
	if err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("under the live host's name: %v", err)
	}
}

// secureShop answers 200 over HTTPS, and saves its certificate and key.
func secureShop(t *testing.T) (url, certFile, keyFile string) {
	shop := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	shop.Config.ErrorLog = log.New(io.Discard, "", 0)
	shop.StartTLS()
	t.Cleanup(shop.Close)
	key, err := x509.MarshalPKCS8PrivateKey(shop.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	save := func(kind string, der []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		// With a byte-order mark, as Windows saves it.
		text := "\ufeff" + string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	return shop.URL, save("CERTIFICATE", shop.Certificate().Raw), save("PRIVATE KEY", key)
}

func TestTheUsersOwnCertificate(t *testing.T) {
	t.Parallel()
	_, certFile, keyFile := secureShop(t)
	server := launch(t, sandbox.Config{TLSListen: "127.0.0.1:0", TLSCert: certFile, TLSKey: keyFile})
	certificate, _ := os.ReadFile(certFile)
	plugin := hostsEntry(t, server, bytes.TrimPrefix(certificate, []byte("\ufeff")))
	if _, err := download(plugin, "https://example.com/_sandbox/v1/accounts"); err != nil {
		t.Error(err)
	}
	knockOn(t, server.URL(), []knock{{"GET /_sandbox/ca.pem", nil, 404, "has no CA"}})
}

func TestCallbacksTrustTheShopsCA(t *testing.T) {
	t.Parallel()
	shop, certFile, _ := secureShop(t)
	for want, files := range map[string][]string{"--callback-ca": nil, "the shop answered 200": {certFile}} {
		s := sandboxtest.StartWith(t, sandbox.Config{CallbackCAs: files})
		timeline := s.Settle(s.Act(newSession(t, s.HTTP, s.URL, shop), "complete").ID).Timeline
		if last := timeline[len(timeline)-1].Summary; !strings.Contains(last, want) {
			t.Errorf("with the CAs %v: %s", files, last)
		}
	}
}
