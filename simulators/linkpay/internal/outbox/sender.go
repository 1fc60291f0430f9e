package outbox

import (
	"context"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/mail"
	"paysandbox/simulators/linkpay/internal/settings"
)

// Sender sends the queued letters of all accounts.
type Sender struct{ wake chan struct{} }

// NewSender returns a sender that takes letters at once, and sends them when Run is called.
func NewSender() *Sender { return &Sender{wake: make(chan struct{}, 1)} }

// Post stores a letter. It is sent after the transaction has been committed.
func (s *Sender) Post(tx *engine.Tx, l Letter) {
	l.At = tx.Now
	l.Status = statusKept
	if settings.Of(tx.Account).SMTP.Address != "" {
		l.Status = statusQueued
		tx.AfterCommit(func() {
			select {
			case s.wake <- struct{}{}:
			default:
			}
		})
	}
	Of(tx).add(l)
}

// Run sends queued letters until ctx ends, also those from before a restart.
// Each account has a lane of its own, so that a slow server delays nobody else.
func (s *Sender) Run(ctx context.Context, host sim.Host) {
	type key = delivery.Key[struct{}] // an account has only one queue, so it needs no id and no backlog
	pool := delivery.NewPool(func(k key) {
		err := sendAll(ctx, host, k.Account)
		if err != nil && model.StatusOf(err) != http.StatusNotFound {
			host.Engine.Logger.Error("cannot send mail", "account", k.Account, "error", err)
		}
	}, nil)
	defer pool.Close()
	for {
		for _, account := range host.Engine.Accounts() {
			if server := settings.Of(account).SMTP.Address; server != "" {
				pool.Wake(key{Lane: delivery.Lane{Account: account.Name, Host: server}})
			}
		}
		select {
		case <-s.wake:
		case <-ctx.Done():
			return
		}
	}
}

// sendAll tries each of an account's queued letters once.
func sendAll(ctx context.Context, host sim.Host, account string) error {
	for ctx.Err() == nil {
		var letter Letter
		var found bool
		var s *settings.Settings
		err := host.Engine.View(account, func(tx *engine.Tx) error {
			letter, found = Of(tx).nextQueued()
			s = settings.Of(tx.Account)
			return nil
		})
		if err != nil || !found {
			return err
		}
		message := mail.Message{From: s.SMTP.From, To: letter.To, Subject: letter.Subject, Text: letter.Text}
		if base := host.Gateway.PublicURL; base != "" {
			message.Text += strings.TrimRight(base, "/") + letter.Receipt + "\n"
		}
		err = mail.Send(ctx, host.Engine.Transport.DialContext, s.SMTP.Address, message)
		if ctx.Err() != nil {
			break // a shutdown cut it off, so the letter stays queued
		}
		letter.Status = statusSent
		if err != nil {
			letter.Status, letter.Error = statusFailed, err.Error()
			host.Engine.Logger.Warn("the SMTP server did not take a receipt",
				"account", account, "payment", letter.Payment, "error", err)
		}
		err = host.Engine.Update(account, func(tx *engine.Tx) error {
			Of(tx).dequeue(letter)
			return nil
		})
		if err != nil {
			return err
		}
		host.UI.Refresh() // the outbox page shows the status
	}
	return nil
}
