package engine

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/delivery"
)

// deliver makes one attempt at a payment's next callback. No lock is held
// meanwhile, since merchants call the API from their handlers.
func (e *Engine) deliver(q queueKey) {
	var next callback
	var request model.Message
	var account *Account // stays nil if there is nothing to send
	err := e.ViewPayment(q.ID, func(tx *Tx, p *Payment) error {
		if c, ok := tx.sendable(p); ok {
			next, account = c, tx.Account
			request = tx.signAndEncode(p, c.Draft)
		}
		return nil
	})
	if err == nil && account != nil {
		exchange := e.send(e.sending, account, request)
		if e.sending.Err() != nil {
			return // cut off by Close, which is not the merchant's failure
		}
		err = e.UpdatePayment(q.ID, func(tx *Tx, p *Payment) error {
			tx.finishAttempt(p, next.ID, exchange)
			return nil
		})
	}
	if err == nil || model.StatusOf(err) == http.StatusNotFound { // a reset may have deleted the payment
		return
	}
	e.Logger.Error("cannot deliver a callback", "payment", q.ID, "error", err)
	select {
	case <-time.After(5 * time.Second):
		e.pool.Wake(q)
	case <-e.stopping.Done():
	}
}

func (e *Engine) send(ctx context.Context, a *Account, request model.Message) model.Exchange {
	return delivery.Send(ctx, e.Transport, request, time.Duration(a.delivery.Timeout))
}

func (tx *Tx) finishAttempt(p *Payment, id uint64, exchange model.Exchange) {
	c, ok := tx.callback(p, id)
	if !ok {
		return
	}
	tx.Now = tx.RealNow.Add(c.Skew)
	event := model.Event{Kind: model.EventCallback, Callback: id, State: c.State, Exchange: &exchange}
	if m, drop := tx.Match(model.RuleFault, p.Provider, p, model.TargetCallbacks); drop && exchange.Response != nil {
		tx.Spend(m)
		event.Injected, exchange.Error = true, "the shop's answer was lost on purpose"
	}
	c.Attempts++
	retries, next := tx.Account.delivery.Retries, ""
	switch {
	case delivery.Delivered(exchange):
		c.Status = model.CallbackDelivered
	case !c.Open(): // discarded while in flight
	case c.Attempts > len(retries):
		c.Status, next = model.CallbackAbandoned, "; no retries are left"
	default:
		gap := retries[c.Attempts-1]
		c.Status, next = model.CallbackRetrying, "; the next is in "+gap.String()
		c.Due = tx.Now.Add(time.Duration(gap))
		tx.Schedule(p, jobRetry, c.Due)
	}
	tx.saveCallback(p, c)
	event.Summary = fmt.Sprintf("Callback %s, attempt %d: %s%s", c.State, c.Attempts, delivery.Outcome(exchange), next)
	tx.Record(p, event)
	tx.after = append(tx.after, func() {
		tx.engine.Logger.Info("callback", "provider", p.Provider, "payment", p.ID, "state", c.State,
			"attempt", c.Attempts, "outcome", delivery.Outcome(exchange)+next)
	})
	tx.resumeQueue(p)
}

const sentAgain = ", sent again"

// IsCopy reports whether an event is one of Resend.
func IsCopy(e model.Event) bool {
	return e.Kind == model.EventCallback && strings.HasPrefix(e.Summary, "Callback "+e.State+sentAgain)
}

// Resend sends a callback once more, ignoring the queue and any hold. It signs
// the callback afresh, unless exact asks for the bytes that were last sent.
func (e *Engine) Resend(ctx context.Context, payment string, id uint64, exact bool) (model.Exchange, error) {
	var event model.Event
	var request model.Message
	var account *Account
	err := e.ViewPayment(payment, func(tx *Tx, p *Payment) (err error) {
		c, ok := tx.callback(p, id)
		if !ok {
			return model.NotFound("payment %s has no callback %d", payment, id)
		}
		account = tx.Account
		event = model.Event{Callback: id, State: c.State, Summary: "Callback " + c.State + sentAgain}
		if exact {
			request, err = tx.lastSent(p, id)
		} else {
			tx.readdress(p, &c)
			request = tx.signAndEncode(p, c.Draft)
		}
		return err
	})
	if err != nil {
		return model.Exchange{}, err
	}
	return e.sendOnce(ctx, account, payment, request, event)
}

func (tx *Tx) lastSent(p *Payment, id uint64) (model.Message, error) {
	for _, event := range slices.Backward(tx.timeline(p)) {
		if event.Kind == model.EventCallback && event.Callback == id {
			return event.Exchange.Request, nil
		}
	}
	return model.Message{}, model.Conflict("the timeline has no attempt at callback %d to repeat: send it without exact", id)
}

// sendOnce sends what a test asked for, and records it.
func (e *Engine) sendOnce(ctx context.Context, a *Account, payment string, request model.Message, event model.Event) (model.Exchange, error) {
	exchange := e.send(ctx, a, request)
	event.Kind, event.Injected, event.Exchange = model.EventCallback, true, &exchange
	event.Summary += ": " + delivery.Outcome(exchange)
	return exchange, e.UpdatePayment(payment, func(tx *Tx, p *Payment) error {
		tx.Record(p, event)
		return nil
	})
}
