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

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo"
	demoshop "paysandbox/internal/demo/shop"
)

const (
	maxRuns       = 12
	accountPrefix = "story-"
	// theBug is what the switch plants.
	theBug = "no-dedupe"
)

// A run is one telling of a story. It has an account and a shop of its own, so
// its clock and its bug disturb nothing else.
type run struct {
	story   story
	account string
	shop    *demoshop.Shop

	broken atomic.Bool
	// again is set when the switch has been thrown since the last repeated callback.
	again  atomic.Bool
	moving sync.Mutex // a double click makes one move
}

// open starts a run for a browser that reaches the sandbox at base.
func (s *stage) open(story story, base string, broken bool) (*run, error) {
	account, err := s.engine.CreateAccount(model.Account{
		Name: accountPrefix + story.ID + "-" + strings.ToLower(rand.Text()[:8]),
		// The decision waits for the presenter.
		Sections: map[string]json.RawMessage{"lacent": json.RawMessage(`{"pendingTime": "30d"}`)},
	})
	if err != nil {
		return nil, err
	}
	r := &run{story: story, account: account.Name}
	if r.shop, err = s.openShop(account.Account, base); err == nil {
		err = r.setBroken(broken)
	}
	if err != nil {
		return nil, errors.Join(err, s.engine.DeleteAccount(account.Name))
	}
	s.mu.Lock()
	s.runs = append(s.runs, r)
	oldest, full := s.runs[0], len(s.runs) > maxRuns
	s.mu.Unlock()
	if full {
		err = s.close(oldest)
	}
	return r, err
}

func (s *stage) openShop(account model.Account, base string) (*demoshop.Shop, error) {
	public, err := url.Parse(base)
	if err != nil {
		return nil, model.Invalid("the sandbox's address cannot be read: %v", err)
	}
	path := shopPath + account.Name
	config := demoshop.Config{
		URL: s.site.URL + path, PublicURL: base + path, SandboxURL: s.site.URL, SandboxPublicURL: base,
		Transport: forwarded{public, &http.Transport{DisableKeepAlives: true}},
	}
	if err := demo.CopyCredentials(account, &config); err != nil {
		return nil, err
	}
	shop, err := demoshop.New(config)
	if err != nil {
		return nil, err
	}
	var patch model.Account
	data, _ := json.Marshal(demo.NotificationURLs(account, shop)) // strings always encode
	if err = json.Unmarshal(data, &patch); err == nil {
		_, err = s.engine.PatchAccount(account.Name, patch)
	}
	return shop, err
}

// forwarded has the providers name their pages as the presenter's browser does.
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
	r.again.Store(r.broken.Swap(broken) != broken || r.again.Load())
	if broken {
		return r.shop.SetBugs(theBug)
	}
	return r.shop.SetBugs()
}

// find returns nil if the account has no run.
func (s *stage) find(account string) *run {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.runs, func(r *run) bool { return r.account == account })
	if i < 0 {
		return nil
	}
	r := s.runs[i]
	s.runs = append(slices.Delete(s.runs, i, i+1), r)
	return r
}

func (s *stage) close(r *run) error {
	s.mu.Lock()
	s.runs = slices.DeleteFunc(s.runs, func(other *run) bool { return other == r })
	s.mu.Unlock()
	r.shop.Close()
	if err := s.engine.DeleteAccount(r.account); model.StatusOf(err) != http.StatusNotFound {
		return err
	}
	return nil
}

// sweep deletes the accounts that a data folder has kept from earlier runs. Their
// shops are gone. The notification URL tells them from a user's own.
func (s *stage) sweep() error {
	for _, account := range s.engine.Accounts() {
		var lacent struct{ NotificationURL string }
		if account.Section("lacent", &lacent) != nil || !strings.Contains(lacent.NotificationURL, shopPath+account.Name+"/") {
			continue
		}
		if err := s.engine.DeleteAccount(account.Name); err != nil {
			return err
		}
	}
	return nil
}
