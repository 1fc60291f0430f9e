// Package demo wires the demo shop to a sandbox, the way an integrator would
// wire their own.
package demo

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"path/filepath"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop"
	"paysandbox/internal/lib/httpserver"
)

// ShopConfig says how to run the demo shop. Only Sandbox is required.
type ShopConfig struct {
	Listen  string // a free port on loopback if empty
	Sandbox *client.Client
	// SandboxPublicURL is where browsers reach the sandbox, if not as the shop does.
	SandboxPublicURL string
	Account          string // the default account if empty
	Bugs             []string
	Style            string
	// Data is a folder in which the shop keeps its orders and its address.
	Data string
	// Translate adds LinkPay links in the shop's other languages to the account.
	Translate bool
	// ProviderTimeout is how long the shop waits for a provider. Zero means the shop's default.
	ProviderTimeout time.Duration
	Logger          *slog.Logger // nil discards
}

// Shop is a running demo shop.
type Shop struct {
	*shop.Shop
	server *httpserver.Server
}

// StartShop gives the shop an account's credentials, and the account the shop's
// notification URLs.
func StartShop(ctx context.Context, config ShopConfig) (*Shop, error) {
	account, err := config.Sandbox.Account(ctx, cmp.Or(config.Account, model.DefaultAccount))
	if err != nil {
		return nil, err
	}
	logger := cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	settings := shop.Config{
		SandboxURL: config.Sandbox.BaseURL, SandboxPublicURL: config.SandboxPublicURL,
		Bugs: config.Bugs, Style: config.Style, ProviderTimeout: config.ProviderTimeout, Logger: logger,
	}
	if err := CopyCredentials(account, &settings); err != nil {
		return nil, err
	}
	if config.Translate {
		if _, err := config.Sandbox.PatchAccount(ctx, account.Name, TranslateLinks(account, &settings)); err != nil {
			return nil, err
		}
	}
	if config.Data != "" {
		settings.OrdersFile = filepath.Join(config.Data, ordersFile)
	}
	listener, err := listen(cmp.Or(config.Listen, "127.0.0.1:0"), config.Data, logger)
	if err != nil {
		return nil, err
	}
	settings.URL = httpserver.URL(listener)
	handler, err := shop.New(settings)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	running := &Shop{Shop: handler, server: httpserver.Serve(listener, handler, httpserver.Options{Logger: logger})}
	if _, err := config.Sandbox.PatchAccount(ctx, account.Name, AccountPatch(account, handler)); err != nil {
		return nil, errors.Join(err, running.Close())
	}
	return running, nil
}

// CopyCredentials configures the shop for each provider that the account has.
func CopyCredentials(account model.Account, to *shop.Config) error {
	var linkPay struct {
		APIUsername, APISecret, CallbackStyle string
		StandardLinks                         struct{ Invoice, Subscription string }
	}
	for _, section := range []struct {
		provider string
		into     any
	}{{"inbank", &to.Inbank}, {"lacent", &to.Lacent}, {"linkpay", &linkPay}} {
		if account.Sections[section.provider] == nil {
			continue
		}
		if err := account.Section(section.provider, section.into); err != nil {
			return err
		}
		to.Providers = append(to.Providers, section.provider)
	}
	if account.Sections["linkpay"] != nil {
		to.Providers = append(to.Providers, "everypay") // another way into the same gateway
	}
	to.EveryPay = shop.EveryPayConfig{APIUsername: linkPay.APIUsername, Secret: linkPay.APISecret}
	to.LinkPay = shop.LinkPayConfig{
		APIUsername: linkPay.APIUsername, Secret: linkPay.APISecret, CallbackStyle: linkPay.CallbackStyle,
		Link: linkPay.StandardLinks.Invoice, SubscriptionLink: linkPay.StandardLinks.Subscription,
	}
	return nil
}

// AccountPatch returns the settings that send an account's callbacks to the
// shop, in the style that the shop expects.
func AccountPatch(account model.Account, shop *shop.Shop) map[string]map[string]string {
	urls := shop.NotificationURLs()
	patch := map[string]map[string]string{
		"lacent": {"notificationUrl": urls.Lacent},
		"linkpay": {
			"notificationUrl":    urls.LinkPay,
			"apiNotificationUrl": urls.EveryPay,
			"subscriptionUrl":    urls.LinkPaySubscription,
			"callbackStyle":      shop.LinkPayCallbackStyle(),
		},
	}
	maps.DeleteFunc(patch, func(provider string, _ map[string]string) bool { return account.Sections[provider] == nil })
	return patch
}

// URL is the shop's address, with no slash at the end.
func (s *Shop) URL() string { return s.server.URL() }

// Close stops the shop.
func (s *Shop) Close() error {
	err := s.server.Close()
	s.Shop.Close()
	return err
}
