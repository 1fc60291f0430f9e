package engine

import (
	"maps"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// CallbackSettings is implemented by Settings that say where callbacks go.
type CallbackSettings interface {
	// CallbackURLs gives each URL by the name that a message.Draft has as its Setting.
	CallbackURLs() map[string]string
}

func (a *Account) callbackURLs(provider string) map[string]string {
	if settings, ok := a.settings[provider].(CallbackSettings); ok {
		return settings.CallbackURLs()
	}
	return nil
}

// readdress gives a callback the URL that its setting has now, and reports
// whether that is another. A setting that has been emptied changes nothing.
func (tx *Tx) readdress(p *Payment, c *callback) bool {
	url := tx.Account.callbackURLs(p.Provider)[c.Draft.Setting]
	if url == "" || url == c.URL {
		return false
	}
	c.URL, c.Draft.URL = url, url
	return true
}

// followURLs sends the callbacks that wait to a URL that has just been corrected.
// Otherwise one that can never arrive would keep back its payment's others for days.
func (e *Engine) followURLs(before, after *Account) error {
	changed := func(info Info) bool {
		return !maps.Equal(before.callbackURLs(info.Name), after.callbackURLs(info.Name))
	}
	if !slices.ContainsFunc(e.infos, changed) {
		return nil
	}
	return e.inPages(after.Name, func(tx *Tx, cursor string) string {
		payments, last := tx.pageOfPayments(outboxPrefix(after.Name), cursor)
		for _, p := range payments {
			tx.readdressQueue(p)
		}
		return last
	})
}

func (tx *Tx) readdressQueue(p *Payment) {
	first, _ := tx.nextCallback(p)
	for _, c := range store.All[callback](tx.store, callbackPrefix(p)) {
		if !c.Open() || !tx.readdress(p, &c) {
			continue
		}
		tx.saveCallback(p, c)
		tx.Note(p, model.EventNote, "The callback for %s goes to the new URL, %s", c.State, c.URL)
		if c.ID == first.ID {
			tx.retryCallback(p)
		}
	}
}
