package shop

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
)

// Each provider's credentials. An empty field means the sandbox's demo account.
type (
	InbankConfig   = inbank.Config
	LacentConfig   = lacent.Config
	LinkPayConfig  = linkpay.Config
	EveryPayConfig = everypay.Config
)

// Config describes a shop.
type Config struct {
	URL              string // the shop's own base URL, as the providers reach it
	PublicURL        string // the shop's base URL for browsers, if it differs from URL
	SandboxURL       string // where the shop's server reaches the providers
	SandboxPublicURL string // for LinkPay links, which a browser opens; by default SandboxURL

	Inbank   InbankConfig
	Lacent   LacentConfig
	LinkPay  LinkPayConfig
	EveryPay EveryPayConfig

	OrdersFile string // keeps the orders across restarts; without it they are in memory

	Providers []string     // nil means all
	Bugs      []string     // names from Bugs
	Style     string       // one of Styles; by default "handler"
	Logger    *slog.Logger // nil discards

	Transport       http.RoundTripper // carries the calls to the providers; may be nil
	ProviderTimeout time.Duration     // when the shop gives up on such a call; by default 5 s
}

func allProviders() []string { return []string{inbank.Name, lacent.Name, linkpay.Name, everypay.Name} }

func (c Config) withDefaults() Config {
	c.URL = strings.TrimRight(c.URL, "/")
	c.PublicURL = cmp.Or(strings.TrimRight(c.PublicURL, "/"), c.URL)
	c.SandboxURL = strings.TrimRight(c.SandboxURL, "/")
	c.SandboxPublicURL = cmp.Or(strings.TrimRight(c.SandboxPublicURL, "/"), c.SandboxURL)
	c.Style = cmp.Or(c.Style, styleHandler)
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	c.ProviderTimeout = cmp.Or(c.ProviderTimeout, 5*time.Second)
	if c.Style == styleWaitsForSettled {
		c.LinkPay.CallbackStyle = linkpay.Reference
	}
	if c.Transport == nil {
		// A POST is lost if the provider closes an idle connection just then, so the shop closes it first.
		c.Transport = &http.Transport{MaxIdleConnsPerHost: 32, IdleConnTimeout: 5 * time.Second}
	}
	if len(c.Providers) == 0 {
		c.Providers = allProviders()
	}
	c.Inbank = InbankConfig{
		ShopUUID:    cmp.Or(c.Inbank.ShopUUID, "a93f1f44-d5dd-4469-bfcc-c1de9e969213"),
		APIKey:      cmp.Or(c.Inbank.APIKey, "e93174d3b9158a01c861c65fab0e7f96"),
		ProductCode: cmp.Or(c.Inbank.ProductCode, "smart_rent_product_code"),
		ModelID:     cmp.Or(c.Inbank.ModelID, "b748b6b0-58d0-421d-9d52-c7edd22511f1"),
	}
	c.Lacent = LacentConfig{
		MerchantID: cmp.Or(c.Lacent.MerchantID, "merchant-1"),
		Username:   cmp.Or(c.Lacent.Username, c.Lacent.MerchantID, "merchant-1"),
		Password:   cmp.Or(c.Lacent.Password, "sandbox-password"),
		Secret:     cmp.Or(c.Lacent.Secret, "sandbox-secret"),
	}
	c.LinkPay = LinkPayConfig{
		APIUsername:      cmp.Or(c.LinkPay.APIUsername, "0123456789abcdef"),
		Secret:           cmp.Or(c.LinkPay.Secret, "abc1234abc1234"),
		Link:             cmp.Or(c.LinkPay.Link, "w23gd4"),
		SubscriptionLink: cmp.Or(c.LinkPay.SubscriptionLink, "sub123"),
		CallbackStyle:    cmp.Or(c.LinkPay.CallbackStyle, linkpay.FormSHA1),
		Translated:       c.LinkPay.Translated,
	}
	if c.Style == styleCaptures {
		c.EveryPay.AccountName = "EUR3D2" // only authorises
	}
	c.EveryPay = EveryPayConfig{
		APIUsername: cmp.Or(c.EveryPay.APIUsername, c.LinkPay.APIUsername),
		Secret:      cmp.Or(c.EveryPay.Secret, c.LinkPay.Secret),
		AccountName: cmp.Or(c.EveryPay.AccountName, "EUR3D1"),
	}
	return c
}

func (c Config) validate() error {
	if c.ProviderTimeout < 0 {
		return fmt.Errorf("the timeout for a provider's call must be positive, got %s", c.ProviderTimeout)
	}
	callbackStyles := []string{linkpay.FormSHA1, linkpay.FormSHA256, linkpay.Reference}
	return cmp.Or(
		checkURL("the shop's URL", c.URL),
		checkURL("the shop's public URL", c.PublicURL),
		checkURL("the sandbox's URL", c.SandboxURL),
		checkURL("the sandbox's public URL", c.SandboxPublicURL),
		checkNames("provider", allProviders(), c.Providers...),
		checkNames("style", Styles(), c.Style),
		checkNames("LinkPay callback style", callbackStyles, c.LinkPay.CallbackStyle),
	)
}

func checkURL(what, text string) error {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" || strings.ContainsAny(text, "?#") {
		return fmt.Errorf("%s must look like http://127.0.0.1:8642, got %q", what, text)
	}
	return nil
}

func checkNames(what string, valid []string, names ...string) error {
	for _, name := range names {
		if !slices.Contains(valid, name) {
			return fmt.Errorf("unknown %s %q; choose from %s", what, name, strings.Join(valid, ", "))
		}
	}
	return nil
}
