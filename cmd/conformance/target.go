package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/demo"
	"paysandbox/internal/lib/certs"
	"paysandbox/internal/sandbox"
)

const (
	usualAddress = "127.0.0.1:8642"
	freeAddress  = "127.0.0.1:0"
	// Longer than any wait that the control API keeps open.
	controlTimeout = time.Minute
	healthTimeout  = 5 * time.Second
)

// target has the flags that say which shop is judged, and with which sandbox.
type target struct {
	Merchant    string   `group:"Shop" placeholder:"URL" env:"CONFORMANCE_MERCHANT" help:"The URL under which the shop has the standard hooks, or those of --config."`
	ShopHost    []string `group:"Shop" placeholder:"HOST" env:"CONFORMANCE_SHOP_HOST" help:"Another host name of the same shop, if its callback or return URLs use one. HOST=ADDR connects to ADDR in its place. Repeatable."`
	AllowPublic bool     `group:"Shop" env:"CONFORMANCE_ALLOW_PUBLIC" help:"Allow a shop whose address is neither loopback nor private."`
	CA          []string `group:"Shop" name:"ca" sep:"none" placeholder:"FILE" env:"CONFORMANCE_CA" help:"Trust this CA's certificates, for the shop and the sandbox. Repeatable."`
	Demo        bool     `group:"Shop" env:"CONFORMANCE_DEMO" help:"Start the demo shop, and judge that."`
	Bug         []string `group:"Shop" placeholder:"NAME" env:"CONFORMANCE_BUG" help:"Give the demo shop a bug from 'list --bugs'. Repeatable."`
	Style       string   `group:"Shop" placeholder:"NAME" env:"CONFORMANCE_STYLE" help:"Run the demo shop in another of its correct styles."`

	Listen    string `group:"Sandbox" placeholder:"ADDR" env:"CONFORMANCE_LISTEN" help:"Start a sandbox here. The default is 127.0.0.1:8642, or with --demo a free port."`
	Sandbox   string `group:"Sandbox" placeholder:"URL" env:"CONFORMANCE_SANDBOX" help:"Use this running sandbox instead."`
	PublicURL string `group:"Sandbox" placeholder:"URL" env:"CONFORMANCE_PUBLIC_URL" help:"Where browsers reach the sandbox, if not by the name that the shop uses."`
	Account   string `group:"Sandbox" default:"demo" env:"CONFORMANCE_ACCOUNT" help:"The sandbox account whose credentials the shop has."`
	Token     string `group:"Sandbox" placeholder:"T" env:"CONFORMANCE_TOKEN" help:"The token of the running sandbox's control API."`

	LinkPayStyle string `group:"Sandbox" name:"linkpay-callback-style" placeholder:"STYLE" env:"CONFORMANCE_LINKPAY_CALLBACK_STYLE" help:"The callbacks that the shop's LinkPay account sends: form-sha1, form-sha256 or reference. A running sandbox keeps it."`

	fixedHost
}

func (t target) check() error {
	switch {
	case t.Demo && t.Merchant != "":
		return errors.New("--demo and --merchant each name a shop; give one")
	case !t.Demo && t.Merchant == "":
		return errors.New("name the shop with --merchant URL or in a conformance.yaml (see conformance init), or try --demo")
	case !t.Demo && (len(t.Bug) > 0 || t.Style != ""):
		return errors.New("--bug and --style change the demo shop, so they need --demo")
	case t.Listen != "" && t.Sandbox != "":
		return errors.New("--listen starts a sandbox and --sandbox uses a running one; give one")
	case t.Sandbox == "" && t.Account != model.DefaultAccount:
		return fmt.Errorf("a new sandbox has only the account %q; for %q, name the sandbox that has it with --sandbox", model.DefaultAccount, t.Account)
	}
	if err := t.checkHTTPS(t.Sandbox); err != nil {
		return err
	}
	for _, host := range t.ShopHost {
		if strings.Contains(host, "/") {
			return fmt.Errorf("a shop host is a name, such as shop.test or shop:80=localhost:3000, and not a URL like %q", withoutPassword(host))
		}
	}
	return cmp.Or(checkURL("--merchant", t.Merchant), checkURL("--sandbox", t.Sandbox), checkURL("--public-url", t.PublicURL))
}

func checkURL(flag, address string) error {
	if err := config.CheckURL(address); err != nil {
		return fmt.Errorf("%s %w", flag, err)
	}
	return nil
}

// wiring is a sandbox and a shop that are ready for a run.
type wiring struct {
	sandbox *client.Client
	shopURL string
	https   string // where the sandbox serves HTTPS, and with which CA
	roots   *x509.CertPool
	closers []func()
}

func (w *wiring) close() {
	for _, closer := range slices.Backward(w.closers) {
		closer()
	}
}

// start starts what the flags ask for, and checks that the sandbox answers.
func (t target) start(ctx context.Context, file *config.File) (*wiring, error) {
	roots, err := certs.Roots(t.CA...)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 128, IdleConnTimeout: client.IdleTimeout, TLSClientConfig: &tls.Config{RootCAs: roots}}
	httpClient := &http.Client{Transport: transport, Timeout: controlTimeout}
	control := &client.Client{BaseURL: t.Sandbox, Token: t.Token, HTTP: httpClient}
	w := &wiring{sandbox: control, shopURL: t.Merchant, roots: roots}
	err = t.startSandbox(ctx, w)
	w.closers = append(w.closers, transport.CloseIdleConnections)
	if err == nil {
		err = file.Configure(ctx, w.sandbox, t.Account)
	}
	if err == nil && t.LinkPayStyle != "" {
		patch := map[string]any{"linkpay": map[string]any{"callbackStyle": t.LinkPayStyle}}
		_, err = w.sandbox.PatchAccount(ctx, t.Account, patch)
		if err != nil {
			err = fmt.Errorf("--linkpay-callback-style: %w", err)
		}
	}
	if err == nil && t.Demo {
		err = t.startShop(ctx, w)
	}
	if err != nil {
		w.close()
		return nil, err
	}
	return w, nil
}

func (t target) startSandbox(ctx context.Context, w *wiring) error {
	if t.Sandbox != "" {
		brief, cancel := context.WithTimeout(ctx, healthTimeout)
		defer cancel()
		if err := w.sandbox.Health(brief); httpclient.Untrusted(err) {
			return fmt.Errorf("the sandbox at %s: %w; %s", t.Sandbox, err, httpclient.TrustAdvice)
		} else if err != nil {
			return fmt.Errorf("no sandbox at %s: %w; start one, or leave out --sandbox", t.Sandbox, err)
		}
		return nil
	}
	address := cmp.Or(t.Listen, usualAddress)
	if t.Demo {
		address = cmp.Or(t.Listen, freeAddress)
	}
	server, err := sandbox.Start(sandbox.Config{
		Listen: address, PublicURL: t.PublicURL, Token: t.Token, CallbackCAs: t.CA,
		TLSListen: t.TLSListen, TLSCert: t.TLSCert, TLSKey: t.TLSKey, CAFolder: t.caFolder(),
	})
	switch {
	case errors.Is(err, sandbox.ErrTLSListen):
		return adviseOnHTTPS(err)
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%s is taken; if a sandbox runs there, use it with --sandbox http://%[1]s, "+
			"or else choose another address with --listen", address)
	case err != nil:
		return fmt.Errorf("starting a sandbox: %w", err)
	}
	w.sandbox.BaseURL, w.sandbox.Token = server.URL(), server.Token()
	w.closers = append(w.closers, func() { server.Close() })
	w.https, err = t.announceHTTPS(server)
	return err
}

func (t target) startShop(ctx context.Context, w *wiring) error {
	shop, err := demo.StartShop(ctx, demo.ShopConfig{
		Listen: freeAddress, Bugs: t.Bug, Style: t.Style,
		Sandbox: w.sandbox, SandboxPublicURL: t.PublicURL, Account: t.Account,
		// A short timeout keeps a hanging provider from slowing the run. On a busy machine a call can take 0.5 s.
		ProviderTimeout: 2 * time.Second,
	})
	if err != nil {
		return fmt.Errorf("starting the demo shop: %w", err)
	}
	w.shopURL = shop.URL()
	w.closers = append(w.closers, func() { shop.Close() })
	return nil
}
