package payment

import (
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/outbox"
	"paysandbox/simulators/linkpay/internal/settings"
)

// JobExpiry ends an attempt that has run out of time, or a subscription whose plan has ended.
const JobExpiry = "expiry"

// TitlePaid heads the page that refuses a second payment.
const TitlePaid = "This has been paid already"

// Processor takes attempts to their end.
type Processor struct {
	Site *checkout.Site // has the translations for receipts
	Mail *outbox.Sender
	// CheckPayable says why an order cannot be paid now. It runs in the transaction
	// that charges the card, so two payers who race cannot both get through.
	CheckPayable func(*engine.Tx, *Order) error
	// AfterAttempt lets a link, and its subscription, act on the end of an attempt that a payer began.
	AfterAttempt func(*engine.Tx, *Attempt) error
}

// CheckReference refuses an order whose reference has been paid.
func CheckReference(tx *engine.Tx, o *Order) error {
	paid := index.Holder(tx, settings.FieldReference, o.Value(settings.FieldReference))
	if paid == nil || !settings.Of(tx.Account).UniqueOrderReference {
		return nil
	}
	refusal := gateway.Refuse(http.StatusConflict, model.CauseState, TitlePaid,
		"the order_reference %q has been paid: use a new one, or turn the setting linkpay.uniqueOrderReference off",
		paid.Reference)
	refusal.Assumption = "that a link refuses a paid order_reference, as EveryPay's API does"
	return refusal
}

// AwaitPayer starts the time that a payer has to finish an attempt.
func AwaitPayer(tx *engine.Tx, a *Attempt) {
	lifetime := time.Duration(settings.Of(tx.Account).AttemptLifetime)
	tx.Schedule(&a.Payment, JobExpiry, tx.Now.Add(lifetime))
}

// EnterCard takes an attempt to 3-D Secure, or to its end if it needs none.
func (p *Processor) EnterCard(tx *engine.Tx, a *Attempt, card *Card) error {
	a.Data.Card = card
	enrolled := card.State3DS == settings.SecurePassed || card.State3DS == settings.SecureAttempted
	outcome := foresee(tx, a)
	endsSooner := outcome == settings.OutcomeFraud || endingOf(outcome).result == resultCancelled
	if a.Data.Order.ThreeDSecure && enrolled && !endsSooner {
		return move(tx, a, StateWaiting)
	}
	return p.Complete(tx, a, "")
}

// Complete does what is left of the payer's part. If the outcome is empty, a preset, the card or the amount decides.
func (p *Processor) Complete(tx *engine.Tx, a *Attempt, outcome string) error {
	a.Data.useDefaultCard(tx)
	if outcome == "" {
		outcome = decide(tx, a)
	}
	return p.Finish(tx, a, outcome)
}

// Finish ends an attempt that a payer began, and tells the shop.
func (p *Processor) Finish(tx *engine.Tx, a *Attempt, outcome string) error {
	order := &a.Data.Order
	if IsPaid(endingOf(outcome).state) {
		if refusal := p.CheckPayable(tx, order); refusal != nil {
			tx.Note(&a.Payment, model.EventNote, "The card was not charged: %v", refusal)
			outcome = outcomeClosed
		} else if IsCardCheck(a) {
			outcome = settings.OutcomeAuthorise
		}
	}
	if err := p.Conclude(tx, a, outcome); err != nil {
		return err
	}
	// An attempt that was left at 3-D Secure keeps the job, which later abandons it.
	if a.State != StateWaiting {
		tx.Unschedule(&a.Payment, JobExpiry)
	}
	if IsPaid(a.State) {
		index.Claim(tx, &a.Payment, settings.FieldReference, order.Value(settings.FieldReference))
	}
	announceAttempt(tx, a)
	return p.AfterAttempt(tx, a)
}

// Conclude gives an attempt its outcome, and mails the receipt.
func (p *Processor) Conclude(tx *engine.Tx, a *Attempt, outcome string) error {
	end := endingOf(outcome)
	if end.state != a.State {
		if err := move(tx, a, end.state); err != nil {
			return err
		}
	}
	recordOutcome(a, outcome, tx.Now)
	if end.result == resultCancelled {
		return nil
	}
	return p.mailReceipt(tx, a)
}

// Settle collects the amount that is reserved on the card.
func Settle(tx *engine.Tx, a *Attempt) error {
	if err := move(tx, a, StateSettled); err != nil {
		return err
	}
	announce(tx, a)
	return nil
}

// Abandon ends an attempt that has run out of time. If no card was entered,
// the payer has attempted nothing, and so there is no callback.
func (p *Processor) Abandon(tx *engine.Tx, a *Attempt) error {
	if a.State == StateWaiting && a.Data.IsOpen() {
		if err := p.Finish(tx, a, settings.OutcomeIncomplete); err != nil {
			return err
		}
	}
	tx.Unschedule(&a.Payment, JobExpiry)
	if err := move(tx, a, StateAbandoned); err != nil {
		return err
	}
	if !a.Data.IsOpen() {
		return nil
	}
	recordOutcome(a, settings.OutcomeCancel, tx.Now)
	return p.AfterAttempt(tx, a)
}
