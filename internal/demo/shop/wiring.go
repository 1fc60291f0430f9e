package shop

import (
	"slices"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
)

// wiring holds the integrations, with the style and the bugs applied. It never
// changes once it serves requests. SetBugs builds a new one over the same orders.
type wiring struct {
	inbank  *inbank.Integration
	lacent  *lacent.Integration
	linkpay *linkpay.Integration

	flows    map[string]*flow.Flow // by provider
	possible map[string]bugs.Set   // the bugs that each provider can have
	planted  []bugs.Entry
}

func newWiring(c Config, env flow.Env) *wiring {
	w := &wiring{
		inbank:   inbank.New(c.Inbank, env),
		lacent:   lacent.New(c.Lacent, env),
		linkpay:  linkpay.New(c.LinkPay, c.SandboxPublicURL, env),
		flows:    map[string]*flow.Flow{},
		possible: map[string]bugs.Set{},
	}
	w.add(w.inbank.Flow, w.inbank.Bugs())
	w.add(w.lacent.Flow, w.lacent.Bugs())
	w.add(w.linkpay.Flow, w.linkpay.Bugs())
	gateway := everypay.New(c.EveryPay, env)
	w.add(gateway.Flow, gateway.Bugs())
	return w
}

func (w *wiring) add(f *flow.Flow, possible bugs.Set) {
	w.flows[f.Provider] = f
	w.possible[f.Provider] = possible
}

// Bug is a way in which the shop can be broken.
type Bug struct {
	Name, Summary string
	Providers     []string // whose integration it breaks
}

// Bugs lists every bug.
func Bugs() []Bug {
	w := newWiring(Config{}, flow.Env{})
	var all []Bug
	for _, entry := range bugs.Catalogue() {
		providers := slices.DeleteFunc(allProviders(), func(p string) bool { return w.possible[p][entry.Name] == nil })
		all = append(all, Bug{entry.Name, entry.Summary, providers})
	}
	return all
}

// SetBugs replaces the shop's bugs, and keeps its orders. With no names it mends
// the shop. It is safe to call while the shop serves requests.
func (s *Shop) SetBugs(names ...string) error {
	var valid []string
	for _, entry := range bugs.Catalogue() {
		valid = append(valid, entry.Name)
	}
	if err := checkNames("bug", valid, names...); err != nil {
		return err
	}
	w := newWiring(s.config, flow.Env{
		Orders: s.orders, Client: s.client,
		ShopURL: s.config.URL, BrowserURL: s.config.PublicURL, ProviderURL: s.config.SandboxURL,
	})
	s.applyStyle(w)
	for _, entry := range bugs.Catalogue() {
		if !slices.Contains(names, entry.Name) {
			continue
		}
		w.planted = append(w.planted, entry)
		for _, set := range w.possible {
			if plant := set[entry.Name]; plant != nil {
				plant()
			}
		}
	}
	s.wiring.Store(w)
	return nil
}

func (s *Shop) flow(provider string) *flow.Flow { return s.wiring.Load().flows[provider] }
