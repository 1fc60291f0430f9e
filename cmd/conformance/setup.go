package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/lib/chromium"
)

// setup has the flags that run and check share.
type setup struct {
	configFile
	target

	Browser  bool   `group:"Shopper" env:"CONFORMANCE_BROWSER" help:"Let a real Chromium go through the provider's pages."`
	Chromium string `group:"Shopper" placeholder:"PATH" env:"CONFORMANCE_CHROMIUM" help:"The browser for that, if it is not on the PATH."`

	Timeout        time.Duration `group:"Pace" default:"${timeout}" env:"CONFORMANCE_TIMEOUT" help:"How long the shop may take to act on a message."`
	RequestTimeout time.Duration `group:"Pace" default:"${requestTimeout}" env:"CONFORMANCE_REQUEST_TIMEOUT" help:"How long the shop may take to answer a request."`
}

// findConfig looks for a conformance.yaml only if the flags name no shop, since
// the file may describe a different one.
func (s *setup) findConfig() {
	if !s.Demo && s.Merchant == "" {
		s.locate()
	}
}

// applyConfig reads the file, fills in what the flags leave open, and checks the result.
func (s *setup) applyConfig(given flagSet) (*config.File, error) {
	file, err := s.load()
	if err != nil {
		return nil, err
	}
	fallBack(&s.Merchant, given["merchant"] || s.Demo, file.Shop.URL)
	fallBack(&s.AllowPublic, given["allow-public"], file.AllowPublic)
	// Either flag chooses the sandbox, so either overrides both keys.
	fallBack(&s.Sandbox, given["sandbox"] || given["listen"], file.Sandbox.URL)
	fallBack(&s.Listen, given["sandbox"] || given["listen"], file.Sandbox.Listen)
	fallBack(&s.PublicURL, given["public-url"], file.Sandbox.PublicURL)
	fallBack(&s.Account, given["account"], file.Sandbox.Account)
	fallBack(&s.Token, given["token"], file.Sandbox.Token)
	fallBack(&s.Browser, given["browser"], file.Run.Browser)
	fallBack(&s.Timeout, given["timeout"], time.Duration(file.Run.Timeout))
	fallBack(&s.RequestTimeout, given["request-timeout"], time.Duration(file.Run.RequestTimeout))
	s.adoptHTTPS(file.Sandbox, given)
	if !given["shop-host"] {
		s.ShopHost = file.Hosts
	}
	if !given["ca"] {
		s.CA = file.CA
	}
	if min(s.Timeout, s.RequestTimeout) <= 0 {
		return nil, errors.New("--timeout and --request-timeout must be more than zero")
	}
	return file, s.check()
}

// connect starts the sandbox and the demo shop if they are wanted, and prints both addresses.
func (s *setup) connect(ctx context.Context, c *console, file *config.File) (opts conformance.Options, stop func(), err error) {
	if s.Browser {
		opts.Browser, err = chromium.Find(s.Chromium)
		if err != nil {
			return opts, nil, fmt.Errorf("--browser: %w; install one, or name it with --chromium PATH", err)
		}
	}
	wired, err := s.start(ctx, file)
	if err != nil {
		return opts, nil, err
	}
	fmt.Fprintf(c.out, "Shop     %s\nSandbox  %s\n", withoutPassword(wired.shopURL), withoutPassword(wired.sandbox.BaseURL))
	if wired.https != "" {
		fmt.Fprintf(c.out, "HTTPS    %s\n", wired.https)
	}
	fmt.Fprintln(c.out)
	opts.Sandbox, opts.Account, opts.Amounts = wired.sandbox, s.Account, file.Amounts
	opts.Merchant = file.Shop
	opts.Merchant.URL, opts.Merchant.Sandbox = wired.shopURL, []string{s.PublicURL}
	if !s.Demo {
		opts.Process, opts.Services = file.Process, file.Services
	}
	opts.Guard = httpclient.Guard{Hosts: s.ShopHost, AllowPublic: s.AllowPublic, Roots: wired.roots}
	opts.Timeout, opts.RequestTimeout = s.Timeout, s.RequestTimeout
	return opts, wired.close, nil
}
