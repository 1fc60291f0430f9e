package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/linkpay"
)

// errProvider marks a failure at the provider, as against one in the shop's own services.
var errProvider = errors.New("the provider")

// message is a verified callback or return, or the polling job's question.
type message struct {
	Provider string
	flow.Message
}

// shop is one worker's view of the shop.
type shop struct {
	config config
	log    *slog.Logger
	db     *database
	client *http.Client

	// A style or a bug replaces some of these pieces.

	// placed hears of each new order.
	placed func(order)
	// accept takes a message. The provider is acknowledged if it returns nil.
	accept func(context.Context, message) error
	// pay and fail act on a payment's result. Their order was read without a lock.
	pay  func(context.Context, order, flow.Channel) error
	fail func(context.Context, order) error
	// once runs work in a transaction, unless the order has been paid before.
	once func(ctx context.Context, o order, work func(session) error) (first bool, err error)
	// plan runs in the transaction that causes the notices, and announce after its commit.
	plan     func(context.Context, session, ...notice) error
	announce func(context.Context, ...notice) error

	delay     func() time.Duration    // how long a message waits in a queue
	consumers []func(context.Context) // run in each worker process
	polls     bool                    // whether there is a polling job
	workers   int
}

func newShop(c config) (*shop, error) {
	if strings.HasPrefix(c.Style, "redis-") && c.Redis == "" {
		return nil, fmt.Errorf("the style %s needs REDIS_URL", c.Style)
	}
	if c.Workers < 0 || c.Jitter <= 0 {
		return nil, errors.New("SHOP_WORKERS and SHOP_JITTER must be above zero")
	}
	db, err := openDatabase(c.Database)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 16, IdleConnTimeout: 5 * time.Second}
	s := &shop{
		config:  c,
		log:     slog.New(slog.NewTextHandler(os.Stderr, nil)).With("pid", os.Getpid()),
		db:      db,
		client:  &http.Client{Timeout: 5 * time.Second, Transport: transport},
		plan:    func(context.Context, session, ...notice) error { return nil },
		delay:   func() time.Duration { return 0 },
		polls:   true,
		workers: 2,
	}
	s.accept = s.handle
	s.pay = s.payOnce
	s.fail = s.failOnce
	s.once = s.conditionalUpdate
	s.announce = s.sendOrLog
	s.placed = func(order) {}
	styles()[c.Style](s)
	if c.Bug != "" {
		bugs()[c.Bug](s)
	}
	if c.Polling != "auto" {
		s.polls = c.Polling == "on"
	}
	return s, nil
}

// handle finds the message's order, asks the provider if need be, and records the result.
func (s *shop) handle(ctx context.Context, m message) error {
	column, value := "payment", m.Claim.Payment
	if m.Provider == linkpay.Name {
		// Each attempt at a link is a new payment, which the shop has not heard of.
		column, value = "reference", m.Claim.Reference
	}
	o, err := s.db.findOrder(ctx, "provider = ? AND "+column+" = ?", m.Provider, value)
	if errors.Is(err, sql.ErrNoRows) || value == "" {
		s.log.Info("ignored a message about no order", column, value)
		return nil
	}
	if err != nil {
		return err
	}
	f, err := s.integrationFor(o)
	if err != nil {
		return err
	}
	var recordErr error
	approve := f.Record
	f.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		s.log.Info("heard of a payment", "order", o.ID, "state", update.State, "channel", m.Channel)
		if update.Outcome == flow.Paid && !f.Covers(update.Order, update.Facts) {
			s.log.Warn("the payment does not cover the order", "order", o.ID, "amount", update.Amount)
			return false, nil
		}
		recordErr = s.record(ctx, o, update, func() error {
			_, err := approve(ctx, update)
			return err
		})
		return false, recordErr
	}
	err = f.Handle(ctx, m.Message)
	switch {
	case recordErr != nil:
		return recordErr
	case err != nil && !errors.Is(err, flow.ErrIgnored):
		return fmt.Errorf("%w: %w", errProvider, err)
	}
	return nil
}

func (s *shop) record(ctx context.Context, o order, update flow.Update, approve func() error) error {
	if update.Payment != o.Payment {
		const remember = "UPDATE orders SET payment = ? WHERE id = ? AND status <> 'paid'"
		if _, err := s.db.exec(ctx, remember, update.Payment, o.ID); err != nil {
			return err
		}
	}
	switch {
	case update.Outcome == flow.Paid:
		return s.pay(ctx, o, update.Message.Channel)
	case update.Outcome.Failed():
		return s.fail(ctx, o)
	case update.Outcome == flow.Granted && o.Provider == inbank.Name:
		return s.approveOnce(ctx, o, approve)
	}
	return nil
}

// approveOnce holds the order's row while it approves the contract, whatever the style.
func (s *shop) approveOnce(ctx context.Context, o order, approve func() error) error {
	return s.db.transaction(ctx, func(tx session) error {
		var approved bool
		err := tx.row(ctx, "SELECT approved FROM orders WHERE id = ? FOR UPDATE", o.ID).Scan(&approved)
		if err != nil || approved {
			return err
		}
		if err := approve(); err != nil {
			return fmt.Errorf("%w: %w", errProvider, err)
		}
		_, err = tx.exec(ctx, "UPDATE orders SET approved = TRUE WHERE id = ?", o.ID)
		return err
	})
}

func (s *shop) payOnce(ctx context.Context, o order, _ flow.Channel) error {
	first, err := s.fulfil(ctx, o)
	if err != nil || !first {
		return err
	}
	return s.announce(ctx, shipment(o), paidMail(o))
}

// fulfil makes all of a payment's changes to the database, in one transaction.
func (s *shop) fulfil(ctx context.Context, o order) (first bool, err error) {
	return s.once(ctx, o, func(tx session) error {
		if _, err := tx.exec(ctx, "INSERT INTO shipments (order_id) VALUES (?)", o.ID); err != nil {
			return err
		}
		if err := tx.takeStock(ctx, o); err != nil {
			return err
		}
		return s.plan(ctx, tx, shipment(o), paidMail(o))
	})
}

// failOnce leaves a paid order alone, since messages can arrive out of order.
func (s *shop) failOnce(ctx context.Context, o order) error {
	first := false
	err := s.db.transaction(ctx, func(tx session) error {
		changed, err := tx.exec(ctx, "UPDATE orders SET status = 'failed' WHERE id = ? AND status = 'pending'", o.ID)
		if err != nil || changed == 0 {
			return err
		}
		first = true
		return s.plan(ctx, tx, failedMail(o))
	})
	if err != nil || !first {
		return err
	}
	return s.announce(ctx, failedMail(o))
}
