package control

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/requestlog"
)

const streamBuffer = 1024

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
	unknownErr := rest.KnownQuery(r, "account", "provider", "after", "rejected", "limit")
	if err := cmp.Or(filterErr, afterErr, limitErr, rejectedErr, unknownErr); err != nil {
		return nil, err
	}
	query := requestlog.Query{Account: account, Provider: provider, After: after, Rejected: rejected, Limit: int(limit)}
	return a.Gateway.Log.List(query), nil
}

func (a *API) streamEvents(w http.ResponseWriter, r *http.Request) {
	account, _, err := a.filter(r)
	if err := cmp.Or(err, rest.KnownQuery(r, "account")); err != nil {
		rest.WriteError(w, err)
		return
	}
	a.stream(w, r, func(c model.Change) bool { return account == "" || c.Account == "" || c.Account == account })
}

// stream sends the wanted changes as server-sent events, until the request ends.
func (a *API) stream(w http.ResponseWriter, r *http.Request, wanted func(model.Change) bool) {
	changes, unsubscribe := a.Engine.Subscribe(streamBuffer, wanted)
	defer unsubscribe()
	sendEvents(a.Closing, w, r, changes)
}

// sendEvents sends server-sent events, until the request or the sandbox ends.
func sendEvents[T any](closing context.Context, w http.ResponseWriter, r *http.Request, events <-chan T) {
	send := rest.EventStream(w)
	ticker := time.NewTicker(rest.Heartbeat)
	defer ticker.Stop()
	for frame := ": ready"; ; {
		if err := send(frame); err != nil {
			return
		}
		select {
		case event := <-events:
			data, _ := json.Marshal(event) // strings and numbers always encode
			frame = "data: " + string(data)
		case <-ticker.C:
			frame = ": heartbeat"
		case <-closing.Done():
			return
		case <-r.Context().Done():
			return
		}
	}
}
