// Package config reads conformance.yaml.
package config

import (
	"cmp"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/userfile"
)

// Name is the file that is read when no shop is named.
const Name = "conformance.yaml"

// File is what a conformance.yaml says. What it leaves out is zero.
type File struct {
	// Shop has the standard hooks wherever the file has none.
	Shop        shop.Config
	Hosts       []string
	AllowPublic bool
	Sandbox     Sandbox
	CA          []string
	// Amounts has the cents of an ordinary order, by provider.
	Amounts map[string]int64
	Run     Run

	Process  process.Config
	Services []services.Config

	account *userfile.Value
	reader  *reader
}

// Sandbox says which sandbox to start or to use.
type Sandbox struct {
	URL       string `json:"url"`
	Listen    string `json:"listen"`
	PublicURL string `json:"publicUrl"`
	Account   string `json:"account"`
	Token     string `json:"token"`
	TLSListen string `json:"tlsListen"`
	TLSCert   string `json:"tlsCert"`
	TLSKey    string `json:"tlsKey"`
	Data      string `json:"data"`
}

// Run has the keys that stand for the flags of the same names.
type Run struct {
	Concurrency     int            `json:"concurrency"`
	Timeout         model.Duration `json:"timeout"`
	RequestTimeout  model.Duration `json:"requestTimeout"`
	Watch           model.Duration `json:"watch"`
	ProviderTimeout model.Duration `json:"providerTimeout"`
	Features        words          `json:"features"`
	Browser         bool           `json:"browser"`
	MaxSteps        int            `json:"maxSteps"`
}

type document struct {
	Shop     shopSection            `json:"shop"`
	Sandbox  Sandbox                `json:"sandbox"`
	Account  map[string]any         `json:"account"`
	CA       words                  `json:"ca"`
	Amounts  map[string]money.Cents `json:"amounts"`
	Run      Run                    `json:"run"`
	Sessions map[string]session     `json:"sessions"`
	Hooks    hooks                  `json:"hooks"`
	Statuses map[string]string      `json:"statuses"`
	Steps    []phrase               `json:"steps"`

	Services  map[string]serviceSection `json:"services"`
	NotSecret words                     `json:"notSecret"`
}

type shopSection struct {
	URL              string `json:"url"`
	Providers        words  `json:"providers"`
	Actions          words  `json:"actions"`
	Approval         string `json:"approval"`
	NotificationURLs struct {
		Lacent              string `json:"lacent"`
		LinkPay             string `json:"linkpay"`
		LinkPaySubscription string `json:"linkpaySubscription"`
		EveryPay            string `json:"everypay"`
	} `json:"notificationUrls"`
	Hosts       words `json:"hosts"`
	AllowPublic bool  `json:"allowPublic"`

	Command []string          `json:"command"`
	Env     map[string]string `json:"env"`
	Ready   string            `json:"ready"`
	Kill    []string          `json:"kill"`
	Logs    words             `json:"logs"`
}

// None gives an empty File.
func None() *File { return &File{Shop: shop.Standard("")} }

// Load reads a file. lookup gives the environment's variables.
func Load(path string, lookup func(string) (string, bool)) (*File, error) {
	root, err := userfile.Read(path)
	if err != nil {
		return nil, err
	}
	var doc document
	if err := root.Decode(&doc); err != nil {
		return nil, err
	}
	s := None()
	r := &reader{root: root, lookup: lookup, config: &s.Shop, file: filepath.Base(path), notSecret: doc.NotSecret}
	s.reader, s.account = r, root.Get("account")
	s.Shop.Dir = filepath.Dir(path)
	s.Shop.Variables = map[string]string{}
	s.Sandbox = r.sandbox(doc.Sandbox)
	s.Run = r.run(doc.Run)
	s.AllowPublic = doc.Shop.AllowPublic
	s.Hosts = r.each("shop.hosts", doc.Shop.Hosts)
	s.CA = r.paths("ca", doc.CA)
	s.Amounts = r.amounts(doc.Amounts)
	r.shop(doc.Shop)
	s.Process = r.process(doc.Shop)
	s.Services = r.services(doc.Services)
	r.statuses(doc.Statuses)
	r.hooks(doc.Sessions, doc.Hooks, doc.Steps)
	if s.account != nil {
		r.shaped(s.account, nil, "account", nil) // This reports a variable that is not set.
	}
	return s, r.err
}

func providerNames() []string {
	var names []string
	for _, p := range providers.All() {
		names = append(names, p.Profile().Name)
	}
	return names
}

func actionNames() []string {
	return []string{
		shop.ActionApprove, shop.ActionRefund, shop.ActionBarcode, shop.ActionSubscription, shop.ActionReconcile,
		shop.ActionCapture, shop.ActionVoid,
	}
}

// CheckURL refuses an address to which paths cannot be appended. An empty one passes.
func CheckURL(address string) error {
	if u, err := url.Parse(address); err == nil {
		isHTTP := u.Scheme == "http" || u.Scheme == "https"
		if address == "" || isHTTP && u.Hostname() != "" && u.RawQuery == "" && u.Fragment == "" {
			return nil
		}
		address = u.Redacted()
	}
	return fmt.Errorf("needs a URL such as http://localhost:3000, with no query, not %q", address)
}

func (r *reader) url(path, text string) string {
	text = r.text(path, text)
	if err := CheckURL(text); err != nil {
		r.fail(path, "%w", err)
	}
	return text
}

func (r *reader) shop(s shopSection) {
	r.config.URL = r.url("shop.url", s.URL)
	r.oneOf("shop.providers", providerNames(), s.Providers...)
	r.oneOf("shop.actions", actionNames(), s.Actions...)
	r.oneOf("shop.approval", []string{shop.ApprovalAPI, shop.ApprovalPortal}, cmp.Or(s.Approval, shop.ApprovalAPI))
	urls := map[string]string{}
	for name, address := range map[string]string{
		"lacent": s.NotificationURLs.Lacent, "linkpay": s.NotificationURLs.LinkPay, "linkpaySubscription": s.NotificationURLs.LinkPaySubscription,
		"everypay": s.NotificationURLs.EveryPay,
	} {
		path := "shop.notificationUrls." + name
		address = r.text(path, address)
		if address == "" {
			continue
		}
		urls[name] = address
		if !rooted(address) {
			r.fail(path, "must start with / or with http://")
		}
	}
	r.config.Declared = shop.Capabilities{Providers: s.Providers, Actions: s.Actions, Approval: s.Approval, NotificationURLs: urls}
}

func rooted(address string) bool {
	return strings.HasPrefix(address, "/") || strings.HasPrefix(address, "http://") || strings.HasPrefix(address, "https://")
}

func (r *reader) sandbox(s Sandbox) Sandbox {
	if s.URL != "" && s.Listen != "" {
		r.fail("sandbox.listen", "listen starts a sandbox and url uses a running one; give one")
	}
	return Sandbox{
		URL:       r.url("sandbox.url", s.URL),
		PublicURL: r.url("sandbox.publicUrl", s.PublicURL),
		Listen:    r.text("sandbox.listen", s.Listen),
		Account:   r.text("sandbox.account", s.Account),
		Token:     r.text("sandbox.token", s.Token),
		TLSListen: r.text("sandbox.tlsListen", s.TLSListen),
		TLSCert:   r.path("sandbox.tlsCert", s.TLSCert),
		TLSKey:    r.path("sandbox.tlsKey", s.TLSKey),
		Data:      r.path("sandbox.data", s.Data),
	}
}

func (r *reader) run(run Run) Run {
	for key, n := range map[string]int64{
		"maxSteps":    int64(run.MaxSteps),
		"concurrency": int64(run.Concurrency), "timeout": int64(run.Timeout), "requestTimeout": int64(run.RequestTimeout), "watch": int64(run.Watch),
	} {
		if n <= 0 && r.root.At("run."+key).Key() == key {
			r.fail("run."+key, "must be more than zero")
		}
	}
	run.Features = r.paths("run.features", run.Features)
	return run
}

func (r *reader) amounts(given map[string]money.Cents) map[string]int64 {
	const fallback = "default"
	if section := r.root.Get("amounts"); section != nil {
		_, err := section.Members(append(providerNames(), fallback)...)
		r.err = cmp.Or(r.err, err)
	}
	for name, amount := range given {
		if amount <= 0 {
			r.fail("amounts."+name, "must be more than zero")
		}
	}
	cents := map[string]int64{}
	for _, name := range providerNames() {
		cents[name] = int64(cmp.Or(given[name], given[fallback]))
	}
	return cents
}

func (r *reader) statuses(given map[string]string) {
	r.config.Statuses = map[string]shop.Status{}
	for word, ours := range given {
		if !slices.Contains([]shop.Status{shop.Pending, shop.Paid, shop.Failed}, shop.Status(ours)) {
			r.fail("statuses."+word, "must be pending, paid or failed, not %q; the shop's word is the key", ours)
		}
		r.config.Statuses[strings.ToLower(word)] = shop.Status(ours)
	}
}
