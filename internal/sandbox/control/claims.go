package control

import (
	"cmp"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
)

// A caller that has just hung up may not have been noticed yet.
const claimGrace = time.Second

// claims are the providers of accounts that somebody has to themselves. A claim
// lasts as long as its request, so a caller that is killed leaves none behind.
type claims struct {
	mu   sync.Mutex
	held map[claim]chan struct{} // closed on release
}

type claim struct{ account, provider string }

// take waits briefly for a claim, and gives nil if it stays taken.
func (c *claims) take(wanted claim) (release func()) {
	deadline := time.After(claimGrace)
	for {
		released, isNew := c.tryTake(wanted)
		if isNew {
			return func() {
				c.mu.Lock()
				defer c.mu.Unlock()
				delete(c.held, wanted)
				close(released)
			}
		}
		select {
		case <-released:
		case <-deadline:
			return nil
		}
	}
}

func (c *claims) tryTake(wanted claim) (released chan struct{}, isNew bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if released, taken := c.held[wanted]; taken {
		return released, false
	}
	if c.held == nil {
		c.held = map[claim]chan struct{}{}
	}
	c.held[wanted] = make(chan struct{})
	return c.held[wanted], true
}

// claim tells its caller of whatever changes all of the account's payments at once.
func (a *API) claim(w http.ResponseWriter, r *http.Request) {
	wanted := claim{account: mux.Vars(r)["name"], provider: mux.Vars(r)["provider"]}
	_, accountErr := a.Engine.Account(wanted.account)
	_, providerErr := a.Engine.Info(wanted.provider)
	if err := cmp.Or(accountErr, providerErr); err != nil {
		rest.WriteError(w, err)
		return
	}
	release := a.claims.take(wanted)
	if release == nil {
		rest.WriteError(w, model.Conflict("somebody else has claimed %s on the account %q", wanted.provider, wanted.account))
		return
	}
	defer release()
	a.stream(w, r, func(c model.Change) bool {
		return c.Account == wanted.account && slices.Contains([]string{model.ChangeClock, model.ChangeReset}, c.Kind)
	})
}
