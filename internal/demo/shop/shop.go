// Package shop is a small shop that takes payments with Inbank, Lacent, LinkPay
// and EveryPay. It serves pages for people and the standard hooks for the harness.
//
// It is written from the providers' guides and shares no code with the
// simulators, so a signing mistake in one cannot cancel out in the other.
// Package flow and the provider packages are a model integration; package
// bugs and each provider's bugs.go break it on request.
package shop

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/demo/shop/pages"
)

const maxBody = 1 << 20

// Shop is an http.Handler. Under a path prefix it works with or without
// http.StripPrefix.
type Shop struct {
	config Config
	prefix string // the path of config.URL
	orders *orders.Store
	client *http.Client
	pages  *pages.Pages
	router http.Handler
	queue  *queue  // nil unless the style is "queue"
	poller *poller // nil unless the style is "timer"

	wiring atomic.Pointer[wiring]
	forms  formLocks
	serial sync.Mutex // held for each request if the style is "serial"
}

// New returns a shop. The caller must Close it.
func New(config Config) (*Shop, error) {
	config = config.withDefaults()
	if err := config.validate(); err != nil {
		return nil, err
	}
	base, _ := url.Parse(config.URL) // validated above
	store, err := openOrders(config.OrdersFile)
	if err != nil {
		return nil, err
	}
	s := &Shop{
		config: config,
		prefix: base.Path,
		orders: store,
		pages:  pages.New(),
		client: &http.Client{
			Timeout:   config.ProviderTimeout,
			Transport: config.Transport,
			// A redirect would take the credentials somewhere else.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}
	if config.Style == styleQueue {
		s.queue = newQueue(config.Logger)
	}
	if err := s.SetBugs(config.Bugs...); err != nil {
		s.Close()
		return nil, err
	}
	if err := s.resumeQueue(); err != nil {
		s.Close()
		return nil, err
	}
	if config.Style == styleTimer {
		s.poller = startPoller(s.reconcilePending)
	}
	router := mux.NewRouter()
	machines := router.NewRoute().Subrouter() // the routes that are not pages
	if config.Style == styleRateLimited {
		machines.Use(limitRate(requestsPerSecond))
	}
	s.routeHooks(machines)
	s.routeMessages(machines)
	s.routeStorefront(router)
	s.router = router
	return s, nil
}

func openOrders(file string) (*orders.Store, error) {
	if file == "" {
		return orders.NewStore(), nil
	}
	return orders.Open(file)
}

// ServeHTTP implements http.Handler.
func (s *Shop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.config.Style == styleSerial {
		s.serial.Lock()
		defer s.serial.Unlock()
	}
	r = r.Clone(r.Context())
	r.Body = http.MaxBytesReader(w, r.Body, maxBody)
	if s.prefix != "" {
		if r.URL.Path == "" || r.URL.Path == s.prefix {
			// Relative links need the final slash.
			redirect(w, "./"+path.Base(s.prefix)+"/")
			return
		}
		r.URL.Path = strings.TrimPrefix(r.URL.Path, s.prefix+"/")
		r.URL.RawPath = ""
	}
	r.URL.Path = "/" + strings.TrimPrefix(r.URL.Path, "/")
	s.router.ServeHTTP(w, r)
}

// Close stops the shop's workers and waits for them.
func (s *Shop) Close() {
	if s.queue != nil {
		s.queue.close()
	}
	if s.poller != nil {
		s.poller.close()
	}
	s.client.CloseIdleConnections()
	if err := s.orders.Close(); err != nil {
		s.config.Logger.Error("could not save the orders", "error", err)
	}
}

// NotificationURLs are the URLs that belong in the providers' account settings.
// Those of a provider that the shop does not use are empty.
type NotificationURLs struct {
	Lacent              string `json:"lacent,omitempty"`
	LinkPay             string `json:"linkpay,omitempty"`
	LinkPaySubscription string `json:"linkpaySubscription,omitempty"`
	EveryPay            string `json:"everypay,omitempty"`
}

// NotificationURLs returns the URLs that /capabilities lists.
func (s *Shop) NotificationURLs() NotificationURLs {
	var urls NotificationURLs
	w := s.wiring.Load()
	if s.uses(lacent.Name) {
		urls.Lacent = w.lacent.CallbackURL()
	}
	if s.uses(linkpay.Name) {
		urls.LinkPay, urls.LinkPaySubscription = w.linkpay.CallbackURL(), w.linkpay.SubscriptionURL()
	}
	if s.uses(everypay.Name) {
		urls.EveryPay = s.flow(everypay.Name).CallbackURL()
	}
	return urls
}

// LinkPayCallbackStyle returns the callback style that the shop's LinkPay account must have.
func (s *Shop) LinkPayCallbackStyle() string { return s.config.LinkPay.CallbackStyle }

// Latest returns the newest order, which has no ID if there is none.
func (s *Shop) Latest() (newest orders.Order) {
	if recent := s.orders.Recent(1); len(recent) > 0 {
		newest = recent[0]
	}
	return newest
}

func (s *Shop) uses(provider string) bool { return slices.Contains(s.config.Providers, provider) }

// redirect leaves a relative location as it is; http.Redirect would resolve it
// against a path that has lost its prefix.
func redirect(w http.ResponseWriter, location string) {
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusSeeOther)
}
