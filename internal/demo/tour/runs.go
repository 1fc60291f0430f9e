package tour

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo"
	"paysandbox/internal/demo/shop"
)

const (
	maxRuns       = 12
	accountPrefix = "story-"
)

// A run is one showing of a story. It has an account and a shop of its own, so
// its clock and its bug disturb nothing else.
type run struct {
	story   story
	account string
	shop    *shop.Shop

	broken atomic.Bool
	// switched is set when the switch has changed since the last repeated callback.
	switched atomic.Bool

	// acting keeps a double click from acting twice, and the page from showing half an action.
	acting   sync.Mutex
	arrivals []arrival
	releases []time.Time // when callbacks were let through, on the account's clock
}

// open starts a run for a browser that reaches the sandbox at base.
func (t *tour) open(story story, base string, broken bool) (*run, error) {
	account, err := t.engine.CreateAccount(model.Account{
		Name: accountPrefix + story.ID + "-" + strings.ToLower(rand.Text()[:8]),
		// The decision waits for the presenter.
		Sections: map[string]json.RawMessage{"lacent": json.RawMessage(`{"pendingTime": "30d"}`)},
	})
	if err != nil {
		return nil, err
	}
	r := &run{story: story, account: account.Name}
	r.shop, err = t.openShop(account.Account, base)
	if err == nil {
		err = r.setBroken(broken)
	}
	for _, h := range holds() {
		if err == nil && account.Sections[h.provider] != nil {
			err = t.setHold(account.Name, h)
		}
	}
	if err != nil {
		return nil, errors.Join(err, t.engine.DeleteAccount(account.Name))
	}
	t.mu.Lock()
	t.runs = append(t.runs, r)
	oldest, full := t.runs[0], len(t.runs) > maxRuns
	t.mu.Unlock()
	if full {
		err = t.close(oldest)
	}
	return r, err
}

func (t *tour) openShop(account model.Account, base string) (*shop.Shop, error) {
	public, err := url.Parse(base)
	if err != nil {
		return nil, model.Invalid("the sandbox's address cannot be read: %v", err)
	}
	path := shopPath + account.Name
	config := shop.Config{
		URL: t.site.URL + path, PublicURL: base + path, SandboxURL: t.site.URL, SandboxPublicURL: base,
		Transport: forwarded{public, &http.Transport{DisableKeepAlives: true}},
	}
	if err := demo.CopyCredentials(account, &config); err != nil {
		return nil, err
	}
	// No story is about EveryPay, and the captions would call its callback signed.
	config.Providers = slices.DeleteFunc(config.Providers, func(name string) bool { return name == "everypay" })
	if err := t.patch(account, demo.TranslateLinks(account, &config)); err != nil {
		return nil, err
	}
	storefront, err := shop.New(config)
	if err != nil {
		return nil, err
	}
	return storefront, t.patch(account, demo.AccountPatch(account, storefront))
}

func (t *tour) patch(account model.Account, sections any) error {
	var patch model.Account
	data, _ := json.Marshal(sections) // maps of JSON's own values always encode
	if err := json.Unmarshal(data, &patch); err != nil {
		return err
	}
	_, err := t.engine.PatchAccount(account.Name, patch)
	return err
}

// forwarded makes the providers return page URLs that the presenter's browser can reach.
type forwarded struct {
	public *url.URL
	next   http.RoundTripper
}

func (f forwarded) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("X-Forwarded-Proto", f.public.Scheme)
	r.Header.Set("X-Forwarded-Host", f.public.Host)
	r.Header.Set("X-Forwarded-Prefix", cmp.Or(f.public.Path, "/"))
	return f.next.RoundTrip(r)
}

func (r *run) setBroken(broken bool) error {
	broken = broken && r.story.Bug != ""
	wasBroken := r.broken.Swap(broken)
	if wasBroken != broken {
		r.switched.Store(true)
	}
	if broken {
		return r.shop.SetBugs(r.story.Bug)
	}
	return r.shop.SetBugs()
}

// find returns the account's run or nil, and marks the run as the last used.
func (t *tour) find(account string) *run {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := slices.IndexFunc(t.runs, func(r *run) bool { return r.account == account })
	if i < 0 {
		return nil
	}
	r := t.runs[i]
	t.runs = append(slices.Delete(t.runs, i, i+1), r)
	return r
}

func (t *tour) close(r *run) error {
	t.mu.Lock()
	t.runs = slices.DeleteFunc(t.runs, func(other *run) bool { return other == r })
	t.mu.Unlock()
	r.shop.Close()
	if err := t.engine.DeleteAccount(r.account); model.StatusOf(err) != http.StatusNotFound {
		return err
	}
	return nil
}

// deleteOldAccounts deletes the accounts that a data folder has kept from earlier runs. Their
// shops are gone. The notification URL tells them from a user's own.
func (t *tour) deleteOldAccounts() error {
	for _, account := range t.engine.Accounts() {
		var lacent struct{ NotificationURL string }
		if account.Section("lacent", &lacent) != nil || !strings.Contains(lacent.NotificationURL, shopPath+account.Name+"/") {
			continue
		}
		if err := t.engine.DeleteAccount(account.Name); err != nil {
			return err
		}
	}
	return nil
}
