package engine

import (
	"net/http"

	"paysandbox/internal/model"
)

// Reset drops the payments, history, rules and queued callbacks of an account,
// or of all if the name is empty, and sets its clock back to real time.
func (e *Engine) Reset(name string) error {
	accounts, err := e.accountsNamed(name)
	if err != nil {
		return err
	}
	for _, a := range accounts {
		err := e.Update(a.Name, func(tx *Tx) error {
			tx.reset()
			return nil
		})
		if err != nil && model.StatusOf(err) != http.StatusNotFound {
			return err
		}
	}
	return nil
}

func (tx *Tx) reset() {
	name := tx.Account.Name
	for _, info := range tx.engine.infos {
		for _, p := range tx.paymentsUnder(listPrefix(name, info.Name)) {
			tx.deletePayment(p)
		}
	}
	tx.deleteRules(rulesPrefix(name))
	tx.store.DeletePrefix(historyPrefix(name))
	writeOffset(tx.store, name, 0)
	tx.announce(model.Change{Kind: model.ChangeReset, Summary: "The account was reset"})
}

func (tx *Tx) deletePayment(p *Payment) {
	for _, key := range p.keys() {
		tx.store.Delete(key)
	}
	for _, alias := range p.Aliases {
		// A later payment may have taken the alias over.
		if id, _ := tx.store.Get(aliasKey(p.Provider, alias)); string(id) == p.ID {
			tx.store.Delete(aliasKey(p.Provider, alias))
		}
	}
	tx.unscheduleAll(p)
	tx.deleteRules(paymentScope(p))
	for _, prefix := range []string{eventPrefix(p), callbackPrefix(p), queuePrefix(p)} {
		tx.store.DeletePrefix(prefix)
	}
	tx.store.Delete(paymentKey(p.ID))
}
