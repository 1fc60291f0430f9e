package linkpay

import (
	"context"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/mail"
)

// maxMail is how many messages an account's outbox keeps.
const maxMail = 1000

// Statuses of a letter.
const (
	mailKept   = "kept" // there is no SMTP server to send it to
	mailQueued = "queued"
	mailSent   = "sent"
	mailFailed = "failed"
)

// letter is one message in the outbox.
type letter struct {
	ID      uint64    `json:"id"`
	At      time.Time `json:"at"`
	To      string    `json:"to"`
	Subject string    `json:"subject"`
	Text    string    `json:"text"`
	Payment string    `json:"payment"`
	Receipt string    `json:"receipt"` // the path of its page
	Status  string    `json:"status"`
	Error   string    `json:"error,omitempty"`
}

// outbox is an account's latest mail, by number.
type outbox struct {
	letters engine.Collection[letter]
	queued  engine.Collection[uint64]
	counter engine.Collection[uint64]
}

func outboxOf(tx *engine.Tx) outbox {
	return outbox{engine.History[letter](tx, name, "mail"), engine.History[uint64](tx, name, "unsent"), engine.History[uint64](tx, name, "counter")}
}

func (o outbox) last() uint64 {
	last, _ := o.counter.Get("mail")
	return last
}

func (o outbox) add(l letter) {
	l.ID = o.last() + 1
	o.counter.Put("mail", l.ID)
	o.letters.Put(store.Num(l.ID), l)
	if l.Status == mailQueued {
		o.queued.Put(store.Num(l.ID), l.ID)
	}
	if l.ID > maxMail {
		o.letters.Delete(store.Num(l.ID - maxMail))
		o.queued.Delete(store.Num(l.ID - maxMail))
	}
}

func (o outbox) nextQueued() (letter, bool) {
	for key := range o.queued.Ascend("") {
		return o.letters.Get(key)
	}
	return letter{}, false
}

// mailReceipt only stores the mail. It is sent after the commit.
func (p *provider) mailReceipt(tx *engine.Tx, a *attempt) error {
	s := settingsOf(tx.Account)
	l := letter{At: tx.Now, To: a.Data.Order.value(fieldEmail), Payment: a.ID, Receipt: a.Data.path(), Status: mailKept}
	if l.To == "" {
		return nil
	}
	wording, err := p.site.Wording(a.Data.Order.Language)
	if err != nil {
		return err
	}
	if l.Subject, l.Text = receiptMail(wording, s.ShopName, a); s.SMTP.Address != "" {
		l.Status = mailQueued
		tx.AfterCommit(func() {
			select {
			case p.mailWaits <- struct{}{}:
			default:
			}
		})
	}
	outboxOf(tx).add(l)
	tx.Note(&a.Payment, model.EventNote, "A receipt for %s is in the outbox", l.To)
	return nil
}

// runMail sends queued mail, an earlier process's too. Each account has a lane
// of its own, so that a slow server delays nobody else.
func (p *provider) runMail(ctx context.Context) {
	type key = delivery.Key[struct{}] // an account has only one queue, so it needs no id
	pool := delivery.NewPool(func(q key) {
		more, err := true, error(nil)
		for more && err == nil && ctx.Err() == nil {
			more, err = p.sendLetter(ctx, q.Account)
		}
		if err != nil && model.StatusOf(err) != http.StatusNotFound {
			p.engine.Logger.Error("cannot send mail", "account", q.Account, "error", err)
		}
	}, nil) // a lane holds one queue, so it never has a backlog
	defer pool.Close()
	for {
		for _, account := range p.engine.Accounts() {
			if server := settingsOf(account).SMTP.Address; server != "" {
				pool.Wake(key{Lane: delivery.Lane{Account: account.Name, Host: server}})
			}
		}
		select {
		case <-p.mailWaits:
		case <-ctx.Done():
			return
		}
	}
}

// sendLetter makes the one attempt at an account's next letter, if it has any.
func (p *provider) sendLetter(ctx context.Context, account string) (found bool, err error) {
	var l letter
	var s *settings
	err = p.engine.View(account, func(tx *engine.Tx) error {
		l, found = outboxOf(tx).nextQueued()
		s = settingsOf(tx.Account)
		return nil
	})
	if err != nil || !found {
		return false, err
	}
	message := mail.Message{From: s.SMTP.From, To: l.To, Subject: l.Subject, Text: l.Text}
	if base := p.gateway.PublicURL; base != "" {
		message.Text += strings.TrimRight(base, "/") + l.Receipt + "\n"
	}
	l.Status = mailSent
	if err := mail.Send(ctx, p.engine.Transport.DialContext, s.SMTP.Address, message); ctx.Err() != nil {
		return false, nil // cut off by a shutdown, and so still queued
	} else if err != nil {
		l.Status, l.Error = mailFailed, err.Error()
		p.engine.Logger.Warn("the SMTP server did not take a receipt", "account", account, "payment", l.Payment, "error", err)
	}
	defer p.ui.Refresh() // the outbox page shows the status
	return true, p.engine.Update(account, func(tx *engine.Tx) error {
		box, key := outboxOf(tx), store.Num(l.ID)
		if stored, _ := box.letters.Get(key); stored.Payment == l.Payment { // and not reset meanwhile
			box.letters.Put(key, l)
			box.queued.Delete(key)
		}
		return nil
	})
}
