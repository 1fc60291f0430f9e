package engine

import (
	"errors"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

// Tx is one atomic change to one account. Its callbacks are sent, and its
// events are announced, only after it has committed.
type Tx struct {
	Account *Account
	Now     time.Time // on the account's clock
	RealNow time.Time
	IDs     *ids.Source

	engine *Engine
	store  *store.Tx
	after  []func() // what to do once committed
	// records are those that Open and Load have handed out.
	records []*trackedRecord
	// firstOpened is the Seq of the first new payment, until room is made for it.
	firstOpened uint64
}

// Update runs fn as one transaction of an account.
func (e *Engine) Update(account string, fn func(*Tx) error) error {
	return e.transact(e.Store.Update, named(account), fn)
}

// View is Update for a function that only reads.
func (e *Engine) View(account string, fn func(*Tx) error) error {
	return e.transact(e.Store.View, named(account), fn)
}

// UpdatePayment runs fn as one transaction of the account that a payment is in.
func (e *Engine) UpdatePayment(id string, fn func(*Tx, *Payment) error) error {
	return e.transactOn(e.Store.Update, id, fn)
}

// ViewPayment is UpdatePayment for a function that only reads.
func (e *Engine) ViewPayment(id string, fn func(*Tx, *Payment) error) error {
	return e.transactOn(e.Store.View, id, fn)
}

type (
	runner        func(func(*store.Tx) error) error
	accountFinder func(*store.Tx) (string, error)
)

func named(account string) accountFinder {
	return func(*store.Tx) (string, error) { return account, nil }
}

func (e *Engine) transactOn(run runner, id string, fn func(*Tx, *Payment) error) error {
	var p Payment
	owner := func(s *store.Tx) (string, error) {
		if _, ok := findRecord(s, id, &p); !ok {
			return "", e.unknownPayment(id)
		}
		return p.Account, nil
	}
	return e.transact(run, owner, func(tx *Tx) error { return fn(tx, &p) })
}

func (e *Engine) transact(run runner, find accountFinder, fn func(*Tx) error) error {
	tx := &Tx{engine: e, IDs: e.ids}
	err := run(func(s *store.Tx) error {
		name, err := find(s)
		if err != nil {
			return err
		}
		tx.Account, err = e.Account(name)
		if err != nil {
			return err
		}
		offset, exists := readOffset(s, name)
		if !exists { // deleted a moment ago
			return unknownAccount(name)
		}
		tx.store, tx.RealNow = s, e.Now().UTC()
		tx.Now = tx.RealNow.Add(offset)
		if err := fn(tx); err != nil {
			return err
		}
		tx.saveRecords()
		return tx.makeRoom()
	})
	if errors.Is(err, store.ErrNotSaved) {
		return model.NewProblem(http.StatusServiceUnavailable, "%v", err)
	}
	if err == nil {
		for _, effect := range tx.after {
			effect()
		}
	}
	return err
}

// Try runs fn and, if it fails, takes back what it did. The transaction goes on.
// A record that fn loads is saved when fn returns, and must be loaded again to be changed later.
func (tx *Tx) Try(fn func() error) error {
	tx.saveRecords() // so that a rollback keeps the changes made so far
	mark := len(tx.after)
	err := tx.store.Try(func() error { return tx.saving(fn) })
	if err != nil {
		tx.after = tx.after[:mark]
		tx.reloadRecords()
	}
	return err
}

func (tx *Tx) announce(change model.Change) {
	change.Account = tx.Account.Name
	tx.after = append(tx.after, func() { tx.engine.Announce(change) })
}
