package engine

import (
	"context"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// Reset drops the payments, history, rules and queued callbacks of an account,
// or of all if the name is empty, and sets its clock back to real time.
func (e *Engine) Reset(name string) error {
	accounts, err := e.accountsNamed(name)
	if err != nil {
		return err
	}
	for _, a := range accounts {
		err := e.reset(a.Name, func(*Tx) {})
		if err != nil && model.StatusOf(err) != http.StatusNotFound {
			return err
		}
	}
	return nil
}

// reset empties an account, one page of records to a transaction. The last
// transaction also runs finish.
func (e *Engine) reset(name string, finish func(*Tx)) error {
	// An advance that kept running would move the clock forward again.
	reason := model.Conflict("the account was reset or deleted during the advance")
	unlock, err := e.lockClock(context.Background(), name, func(error) {}, reason)
	if err != nil {
		return err
	}
	defer unlock()
	return e.inPages(name, func(tx *Tx, _ string) string {
		for _, info := range e.infos {
			payments, last := tx.pageOfPayments(listPrefix(name, info.Name), "")
			for _, p := range payments {
				tx.deletePayment(p)
			}
			if last != "" {
				return last
			}
		}
		keys, last := tx.pageOfKeys(historyPrefix(name), "")
		for _, key := range keys {
			tx.store.Delete(key)
		}
		if last == "" {
			tx.deleteRules(rulesPrefix(name))
			writeOffset(tx.store, name, 0)
			tx.announce(model.Change{Kind: model.ChangeReset, Summary: "The account was reset"})
			finish(tx)
		}
		return last
	})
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
	var parts []string
	jobs := jobPointerPrefix(p)
	for key, value := range tx.store.Ascend(partPrefix(p)) {
		parts = append(parts, key)
		if strings.HasPrefix(key, jobs) {
			parts = append(parts, string(value)) // the key of the job itself
		}
	}
	for _, key := range append(parts, idKey(p.ID), recordKey(p.Seq), releasedPrefix+store.Num(p.Seq)) {
		tx.store.Delete(key)
	}
	tx.store.DeletePrefix(queuePrefix(p))
	tx.deleteRules(paymentScope(p))
	tx.store.Next(deletedSequence)
}
