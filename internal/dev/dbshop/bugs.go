package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
)

// bugs are written for the default style. Those that lose a callback take away
// the polling job, which would be a real remedy for some of them.
func bugs() map[string]func(*shop) {
	return map[string]func(*shop){
		"mail-every-callback": mailEveryCallback,
		"mail-unlocked-read":  mailByUnlockedRead,
		"mail-to-declined":    mailToDeclined,
		"stock-on-return":     stockOnReturn,
		"check-then-write":    unlockedCheck,
		"racy-queue":          racyQueue,
		"process-lock":        processLock,
		"seen-before-work":    seenBeforeWork,
		"work-after-200":      workAfter200,
		"queue-in-memory":     queueInMemory,
		"checkout-in-memory":  checkoutInMemory,
		"dedupe-in-memory":    dedupeInMemory,
		"ok-on-db-error":      okOnDatabaseError,
		"mail-undoes-paid":    mailUndoesPaid,
		"secret-in-log":       secretInLog,
	}
}

// mailIf ships once, but leaves it to decide whether the shopper is told.
func mailIf(s *shop, decide func(o order, channel flow.Channel, first bool) bool) {
	s.pay = func(ctx context.Context, o order, channel flow.Channel) error {
		first, err := s.fulfil(ctx, o)
		if err != nil {
			return err
		}
		var notices []notice
		if first {
			notices = append(notices, shipment(o))
		}
		if decide(o, channel, first) {
			notices = append(notices, paidMail(o))
		}
		return s.sendOrLog(ctx, notices...)
	}
}

func mailEveryCallback(s *shop) {
	mailIf(s, func(_ order, channel flow.Channel, first bool) bool { return first || channel == flow.Callback })
}

func mailByUnlockedRead(s *shop) {
	mailIf(s, func(o order, _ flow.Channel, _ bool) bool { return o.Status != "paid" })
}

func mailToDeclined(s *shop) {
	announce := s.announce
	s.announce = func(ctx context.Context, notices ...notice) error {
		if o := notices[0].Order; notices[0] == failedMail(o) {
			return announce(ctx, paidMail(o))
		}
		return announce(ctx, notices...)
	}
}

func stockOnReturn(s *shop) {
	pay := s.pay
	s.pay = func(ctx context.Context, o order, channel flow.Channel) error {
		if channel == flow.Return && o.Status == "paid" {
			return s.db.takeStock(ctx, o)
		}
		return pay(ctx, o, channel)
	}
}

func unlockedCheck(s *shop) {
	s.once = func(ctx context.Context, o order, work func(session) error) (bool, error) {
		return s.onceBy(ctx, o, checkThenWrite(""), work)
	}
}

// racyQueue spreads the copies of a message so widely that they hardly ever meet.
func racyQueue(s *shop) {
	unlockedCheck(s)
	s.delay = func() time.Duration { return rand.N(s.config.Jitter) }
	if len(s.consumers) == 0 {
		s.useInbox()
	}
}

// lockInProcess puts once under a lock for each order, which other workers cannot see.
func lockInProcess(s *shop) {
	var locks sync.Map
	once := s.once
	s.once = func(ctx context.Context, o order, work func(session) error) (bool, error) {
		stored, _ := locks.LoadOrStore(o.ID, new(sync.Mutex))
		lock := stored.(*sync.Mutex)
		lock.Lock()
		defer lock.Unlock()
		return once(ctx, o, work)
	}
}

func processLock(s *shop) {
	unlockedCheck(s)
	lockInProcess(s)
}

func seenBeforeWork(s *shop) {
	s.polls = false
	pay := s.pay
	s.pay = func(ctx context.Context, o order, channel flow.Channel) error {
		unseen, err := s.db.insertNew(ctx, "seen (order_id) VALUES (?)", o.ID)
		if err != nil || !unseen {
			return err
		}
		return pay(ctx, o, channel)
	}
}

// workAfter200 retries after any error, so only a kill loses the work.
func workAfter200(s *shop) {
	const attempts = 20
	s.polls = false
	s.accept = func(ctx context.Context, m message) error {
		go func() {
			for attempt := 1; s.handle(ctx, m) != nil && attempt < attempts; attempt++ {
				time.Sleep(retryDelay)
			}
		}()
		return nil
	}
}

// queueInMemory is workAfter200 with a wait, during which the shop takes no step at all.
func queueInMemory(s *shop) {
	workAfter200(s)
	accept := s.accept
	s.accept = func(ctx context.Context, m message) error {
		time.AfterFunc(time.Second/2, func() { _ = accept(ctx, m) }) // that never fails
		return nil
	}
}

// checkoutInMemory knows only the orders that this process has started.
func checkoutInMemory(s *shop) {
	s.workers = 1
	s.polls = false
	var started sync.Map
	s.placed = func(o order) { started.Store(o.ID, true) }
	pay := s.pay
	s.pay = func(ctx context.Context, o order, channel flow.Channel) error {
		if _, known := started.Load(o.ID); !known {
			return nil
		}
		return pay(ctx, o, channel)
	}
}

// dedupeInMemory has one worker, so that no mere duplicate gives it away.
func dedupeInMemory(s *shop) {
	s.workers = 1
	s.polls = false
	var done sync.Map
	always := func(ctx context.Context, tx session, o order) (bool, error) {
		return true, tx.setStatus(ctx, o, "paid")
	}
	s.once = func(ctx context.Context, o order, work func(session) error) (bool, error) {
		if _, ok := done.Load(o.ID); ok {
			return false, nil
		}
		first, err := s.onceBy(ctx, o, always, work)
		if first {
			done.Store(o.ID, true)
		}
		return first, err
	}
	lockInProcess(s)
}

func okOnDatabaseError(s *shop) {
	s.polls = false
	accept := s.accept
	s.accept = func(ctx context.Context, m message) error {
		err := accept(ctx, m)
		if err != nil && !errors.Is(err, errProvider) {
			s.log.Error("the database failed", "payment", m.Claim.Payment, "error", err)
			return nil
		}
		return err
	}
}

// mailUndoesPaid asks for the callback again, but the shipment stays.
func mailUndoesPaid(s *shop) {
	s.pay = func(ctx context.Context, o order, _ flow.Channel) error {
		first, err := s.fulfil(ctx, o)
		if err != nil || !first {
			return err
		}
		if err := s.sendOrLog(ctx, shipment(o)); err != nil {
			return err
		}
		if err := s.send(ctx, paidMail(o)); err != nil {
			return errors.Join(err, s.db.setStatus(ctx, o, "pending"))
		}
		return nil
	}
}

func secretInLog(s *shop) {
	accept := s.accept
	s.accept = func(ctx context.Context, m message) error {
		key := s.config.LinkpaySecret
		switch m.Provider {
		case inbank.Name:
			key = s.config.InbankAPIKey
		case lacent.Name:
			key = s.config.LacentSecret
		}
		s.log.Info("verified a message", "payment", m.Claim.Payment, "key", key)
		return accept(ctx, m)
	}
}
