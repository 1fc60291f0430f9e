package ui

import (
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
)

// pause is the least time between two refreshes, which bounds what an open page costs.
const pause = 200 * time.Millisecond

// Refresh makes the open pages reload, after a change that the engine does not
// announce. Pages.Post calls it by itself.
func (k *Kit) Refresh() {
	for watcher := range k.watchers.Range {
		select {
		case watcher.(chan struct{}) <- struct{}{}:
		default:
		}
	}
}

// RefreshAfterWrites is middleware for the control API. Some of its changes, such
// as to an account's settings, are not announced by the engine.
func (k *Kit) RefreshAfterWrites(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r)
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			k.Refresh()
		}
	})
}

// streamChanges says only that something has changed. The page then fetches
// itself, so any number of changes cost one drawing.
func (k *Kit) streamChanges(w http.ResponseWriter, r *Request) error {
	account, payment := r.Account.Name, r.Value("payment")
	changes, unsubscribe := k.Engine.Subscribe(1, func(c model.Change) bool {
		return (c.Account == "" || c.Account == account) && (payment == "" || c.Payment == "" || c.Payment == payment)
	})
	defer unsubscribe()
	refreshes := make(chan struct{}, 1)
	k.watchers.Store(refreshes, nil)
	defer k.watchers.Delete(refreshes)

	send := rest.EventStream(w)
	// The first frame covers what changed between the drawing and now.
	const changed = "retry: 1000\ndata: changed"
	for frame := changed; ; {
		if err := send(frame); err != nil {
			return nil
		}
		time.Sleep(pause)
		frame = changed
		select {
		case <-changes:
		case <-refreshes:
		case <-time.After(rest.Heartbeat):
			frame = ": heartbeat"
		case <-r.Context().Done():
			return nil
		case <-k.closing.Done():
			return nil
		}
	}
}
