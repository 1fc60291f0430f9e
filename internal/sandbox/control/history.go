package control

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/requestlog"
)

const (
	streamBuffer = 1024
	// heartbeat keeps proxies from closing a quiet stream.
	heartbeat = 15 * time.Second
)

// filter checks the account and the provider that a query names.
func (a *API) filter(r *http.Request) (account, provider string, err error) {
	account, provider = r.URL.Query().Get("account"), r.URL.Query().Get("provider")
	if account != "" {
		_, err = a.Engine.Account(account)
	}
	if provider != "" && err == nil {
		_, err = a.Engine.Info(provider)
	}
	return account, provider, err
}

func (a *API) listRequests(r *http.Request) (any, error) {
	account, provider, filterErr := a.filter(r)
	after, afterErr := rest.Number(r, "after", 0, 0, math.MaxInt64)
	limit, limitErr := rest.Number(r, "limit", largestPage, 1, 10*largestPage)
	rejected, rejectedErr := rest.Flag(r, "rejected")
	if err := cmp.Or(filterErr, afterErr, limitErr, rejectedErr, rest.KnownQuery(r, "account", "provider", "after", "rejected", "limit")); err != nil {
		return nil, err
	}
	return a.Gateway.Log.List(requestlog.Query{Account: account, Provider: provider, After: after, Rejected: rejected, Limit: int(limit)}), nil
}

func (a *API) streamEvents(w http.ResponseWriter, r *http.Request) {
	account, _, err := a.filter(r)
	if err = cmp.Or(err, rest.KnownQuery(r, "account")); err != nil {
		rest.WriteError(w, err)
		return
	}
	changes, unsubscribe := a.Engine.Subscribe(streamBuffer, func(c model.Change) bool {
		return account == "" || c.Account == "" || c.Account == account
	})
	defer unsubscribe()

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	stream, ticker := http.NewResponseController(w), time.NewTicker(heartbeat)
	defer ticker.Stop()
	for frame := ": ready"; ; {
		if _, err := fmt.Fprint(w, frame, "\n\n"); err != nil || stream.Flush() != nil {
			return
		}
		select {
		case change := <-changes:
			data, _ := json.Marshal(change) // only strings
			frame = "data: " + string(data)
		case <-ticker.C:
			frame = ": heartbeat"
		case <-r.Context().Done():
			return
		}
	}
}
