package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"math/rand/v2"
	"time"
)

// styles are the correct designs. Each ships once, whatever is paused, cut or killed.
func styles() map[string]func(*shop) {
	return map[string]func(*shop){
		"conditional-update": func(*shop) {},
		"row-lock":           func(s *shop) { s.once = s.rowLock },
		"advisory-lock":      func(s *shop) { s.once = s.advisoryLock },
		"unique-key":         func(s *shop) { s.once = s.uniqueKey },
		"serializable":       func(s *shop) { s.once = s.serializable },
		"inbox":              (*shop).useInboxAndOutbox,
		"redis-lock":         (*shop).useRedisLock,
		"redis-queue":        (*shop).useRedisQueue,
	}
}

// claim marks an order paid, and reports whether this transaction is the first to do so.
type claim func(context.Context, session, order) (first bool, err error)

// claimAndWork runs work in the transaction if the claim succeeds.
func (s *shop) claimAndWork(ctx context.Context, tx *sql.Tx, o order, c claim, work func(session) error) (bool, error) {
	first := false
	err := s.db.finish(tx, func(tx session) (err error) {
		first, err = c(ctx, tx, o)
		if err != nil || !first {
			return err
		}
		return work(tx)
	})
	return first && err == nil, err
}

// onceBy is claimAndWork in an ordinary transaction.
func (s *shop) onceBy(ctx context.Context, o order, c claim, work func(session) error) (bool, error) {
	tx, err := s.db.pool.BeginTx(ctx, nil)
	if err != nil {
		return false, err
	}
	return s.claimAndWork(ctx, tx, o, c, work)
}

// checkThenWrite is safe only under a lock. The suffix, such as FOR UPDATE, can take one.
func checkThenWrite(suffix string) claim {
	return func(ctx context.Context, tx session, o order) (bool, error) {
		var status string
		err := tx.row(ctx, "SELECT status FROM orders WHERE id = ?"+suffix, o.ID).Scan(&status)
		if err != nil || status == "paid" {
			return false, err
		}
		return true, tx.setStatus(ctx, o, "paid")
	}
}

func (s *shop) conditionalUpdate(ctx context.Context, o order, work func(session) error) (bool, error) {
	update := func(ctx context.Context, tx session, o order) (bool, error) {
		changed, err := tx.exec(ctx, "UPDATE orders SET status = 'paid' WHERE id = ? AND status <> 'paid'", o.ID)
		return changed == 1, err
	}
	return s.onceBy(ctx, o, update, work)
}

func (s *shop) rowLock(ctx context.Context, o order, work func(session) error) (bool, error) {
	return s.onceBy(ctx, o, checkThenWrite(" FOR UPDATE"), work)
}

func (s *shop) uniqueKey(ctx context.Context, o order, work func(session) error) (bool, error) {
	insert := func(ctx context.Context, tx session, o order) (bool, error) {
		first, err := tx.insertNew(ctx, "receipts (order_id) VALUES (?)", o.ID)
		if err != nil || !first {
			return false, err
		}
		return true, tx.setStatus(ctx, o, "paid")
	}
	return s.onceBy(ctx, o, insert, work)
}

// advisoryLock locks and works on one connection, so that a cut loses both together.
func (s *shop) advisoryLock(ctx context.Context, o order, work func(session) error) (bool, error) {
	conn, err := s.db.pool.Conn(ctx)
	if err != nil {
		return false, err
	}
	defer conn.Close()
	holder := session{s.db.postgres, conn}
	lock := holder.choose("SELECT 1 FROM pg_advisory_lock(hashtext(?))", "SELECT GET_LOCK(?, 60)")
	unlock := holder.choose("SELECT pg_advisory_unlock(hashtext(?))", "SELECT RELEASE_LOCK(?)")
	defer func() {
		if _, err := holder.exec(ctx, unlock, o.ID); err != nil {
			// A connection that may still hold the lock must not go back to the pool.
			_ = conn.Raw(func(any) error { return driver.ErrBadConn })
		}
	}()
	var locked bool
	if err := holder.row(ctx, lock, o.ID).Scan(&locked); err != nil {
		return false, err
	}
	if !locked {
		return false, errors.New("the order stayed locked")
	}
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return false, err
	}
	return s.claimAndWork(ctx, tx, o, checkThenWrite(""), work)
}

func (s *shop) serializable(ctx context.Context, o order, work func(session) error) (bool, error) {
	const attempts = 30
	for attempt := 1; ; attempt++ {
		tx, err := s.db.pool.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelSerializable})
		if err != nil {
			return false, err
		}
		first, err := s.claimAndWork(ctx, tx, o, checkThenWrite(""), work)
		if !isConflict(err) || attempt == attempts {
			return first, err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 5 * time.Millisecond))
	}
}
