package draft

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/har"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

var (
	checkoutPath = regexp.MustCompile(`^(.*)/checkout/(inbank|lacent)/[\w-]{16,}`)
	linkPath     = regexp.MustCompile(`^(.*)/lp(/[\w/-]*)?$`)
)

// providersOf gives the providers whose payment page a URL could be, the likeliest
// first, and the base URL under which it stands.
func providersOf(u *url.URL) (providers []string, base string) {
	if m := checkoutPath.FindStringSubmatch(u.Path); m != nil {
		return []string{m[2]}, origin(u) + m[1]
	}
	m := linkPath.FindStringSubmatch(u.Path)
	switch {
	case m == nil:
		return nil, ""
	case u.Query().Has("hmac") || u.Query().Has("linkpay_token"):
		return []string{"linkpay"}, origin(u) + m[1]
	case len(m[2]) > 1:
		return []string{"everypay", "linkpay"}, origin(u) + m[1]
	}
	return nil, ""
}

func origin(u *url.URL) string { return u.Scheme + "://" + u.Host }

// Visit is the part of a recording that concerns the shop.
type Visit struct {
	// Shop and Sandbox are their addresses in the recording.
	Shop, Sandbox string
	// Providers are those that the payment page could belong to.
	Providers []string

	// checkout has the requests before the payment page, and afterwards those after it.
	checkout, afterwards []request
	recorded             int // the number of requests in the whole file
	secrets              []string
}

// request is one that the browser made of its own accord, and not for a redirect.
type request struct {
	har.Entry
	// chain has it and the redirects that it led to.
	chain []har.Entry
}

func (r request) last() har.Entry { return r.chain[len(r.chain)-1] }

func (r request) page() shop.Page {
	var chain []model.Exchange
	for _, e := range r.chain {
		chain = append(chain, model.Exchange{Response: &model.Message{Status: e.Status, Header: e.AnswerHeader, Body: e.Answer}})
	}
	return shop.RecordedPage(r.last().URL, chain)
}

// Outline finds the shop and the payment page in a recording. Either address may be empty.
func Outline(recording har.Recording, shopURL, sandboxURL string) (*Visit, error) {
	entries := recording.Entries
	if len(entries) == 0 {
		return nil, fmt.Errorf("none of its %d requests is for a page; open the network tab before you start to shop", recording.Requests)
	}
	at := paymentPage(entries, sandboxURL)
	if at < 0 {
		return nil, fmt.Errorf("it never reaches a payment page of the sandbox, and has pages only of %s; "+
			`point the shop at the sandbox, tick "Preserve log", and record until that page has opened`, strings.Join(hostsOf(entries), ", "))
	}
	v := &Visit{recorded: recording.Requests}
	v.Providers, v.Sandbox = providersOf(entries[at].URL)
	v.Shop = shopOf(entries[:at], entries[at].URL, shopURL)
	if v.Shop == "" {
		return nil, errors.New(`it starts at the sandbox's page, without the checkout before it; tick "Preserve log", and record again`)
	}
	v.checkout, v.afterwards = v.requests(entries[:at]), v.requests(entries[at:])
	v.secrets = secretsOf(entries)
	return v, nil
}

// paymentPage passes over a page of the shop's own with a path like the sandbox's.
func paymentPage(entries []har.Entry, sandboxURL string) int {
	lastPage := ""
	for i, e := range entries {
		providers, _ := providersOf(e.URL)
		elsewhere := origin(e.URL) != lastPage || sandboxURL != "" && httpclient.Under(sandboxURL, e.URL)
		if providers != nil && elsewhere {
			return i
		}
		if e.IsPage {
			lastPage = origin(e.URL)
		}
	}
	return -1
}

func hostsOf(entries []har.Entry) []string {
	var hosts []string
	for _, e := range entries {
		if e.IsPage && !slices.Contains(hosts, e.URL.Host) {
			hosts = append(hosts, e.URL.Host)
		}
	}
	return hosts
}

// shopOf gives the origin that took the order. It is that of the last page, unless
// that page only called an API on another port of its host.
func shopOf(before []har.Entry, payment *url.URL, named string) string {
	if u, err := url.Parse(named); err == nil && slices.ContainsFunc(before, func(e har.Entry) bool { return origin(e.URL) == origin(u) }) {
		return origin(u)
	}
	var page *url.URL
	for _, e := range before {
		if e.IsPage {
			page = e.URL
		}
	}
	if page == nil {
		return ""
	}
	api := ""
	for _, e := range slices.Backward(before) {
		switch {
		case e.Method == http.MethodGet || e.URL.Hostname() != page.Hostname():
		case origin(e.URL) == origin(page):
			return origin(page)
		case origin(e.URL) != origin(payment):
			api = cmp.Or(api, origin(e.URL))
		}
	}
	return cmp.Or(api, origin(page))
}

// requests gives those to the shop, each with the redirects that it led to.
func (v *Visit) requests(entries []har.Entry) []request {
	var requests []request
	awaited := map[string]int{} // a redirect's target, and the request that it belongs to
	for _, e := range entries {
		if origin(e.URL) != v.Shop {
			continue
		}
		i, redirected := awaited[e.URL.String()]
		delete(awaited, e.URL.String())
		if !redirected {
			i = len(requests)
			requests = append(requests, request{Entry: e})
		}
		requests[i].chain = append(requests[i].chain, e)
		if target, err := e.URL.Parse(e.AnswerHeader.Get("Location")); err == nil && e.Status/100 == 3 && e.Status != http.StatusNotModified {
			target.Fragment = ""
			awaited[target.String()] = i
		}
	}
	return slices.DeleteFunc(requests, func(r request) bool { return r.Status >= http.StatusBadRequest })
}
