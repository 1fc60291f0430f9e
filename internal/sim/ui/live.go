package ui

import (
	"io"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
)

const (
	// pause bounds what an open page costs, however busy the sandbox is.
	pause = 200 * time.Millisecond
	// heartbeat keeps proxies from closing a quiet stream.
	heartbeat = 15 * time.Second
)

// Refresh has the open pages drawn again, after a change that the engine does
// not announce. A form does so by itself.
func (k *Kit) Refresh() {
	for watcher := range k.watchers.Range {
		select {
		case watcher.(chan struct{}) <- struct{}{}:
		default:
		}
	}
}

// RefreshAfterWrites is middleware for the control API, which also changes what
// is no payment, such as an account's settings.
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

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	stream := http.NewResponseController(w)
	// The first frame covers what changed between the drawing and now.
	const changed = "retry: 1000\ndata: changed\n\n"
	for frame := changed; ; {
		if _, err := io.WriteString(w, frame); err != nil || stream.Flush() != nil {
			return nil
		}
		time.Sleep(pause)
		frame = changed
		select {
		case <-changes:
		case <-refreshes:
		case <-time.After(heartbeat):
			frame = ": heartbeat\n\n"
		case <-r.Context().Done():
			return nil
		case <-k.closing.Done():
			return nil
		}
	}
}
