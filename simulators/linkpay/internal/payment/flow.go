package payment

import (
	"fmt"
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

// Kinds of job.
const (
	JobExpiry  = "expiry"  // ends an attempt that has run out of time, or a subscription whose plan has ended
	JobPending = "pending" // brings the bank's late answer
	JobCapture = "capture" // collects a reserved amount when the capture delay is over
)

// TitlePaid heads the page that refuses a second payment.
const TitlePaid = "This has been paid already"

// Processor takes attempts to their end.
type Processor struct {
	Site *checkout.Site // has the translations for receipts
	Mail *outbox.Sender
	// CheckLink says why an order cannot be paid through its link now. It runs in the
	// transaction that charges the card, so two payers who race cannot both get through.
	CheckLink func(*engine.Tx, *Order) error
	// AfterLink lets a link, and its subscription, act on the end of an attempt that a payer began.
	AfterLink func(*engine.Tx, *Attempt) error
}

// CheckReference refuses an order whose reference has been paid.
func CheckReference(tx *engine.Tx, o *Order) error {
	paid := index.Holder(tx, settings.FieldReference, o.Value(settings.FieldReference))
	if paid == nil || paid.State == StateVoided || !settings.Of(tx.Account).UniqueOrderReference {
		return nil
	}
	refusal := gateway.Refuse(http.StatusConflict, model.CauseState, TitlePaid,
		"the order_reference %q has been paid: use a new one, or turn the setting linkpay.uniqueOrderReference off",
		paid.Reference)
	if !o.ByAPI() {
		refusal.Assumption = "that a link refuses a paid order_reference, as EveryPay's API does"
	}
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
	challenged := enrolled && a.Data.Order.ThreeDSecure && a.Data.Order.Route != RouteMIT
	outcome := foresee(tx, a)
	endsSooner := outcome == settings.OutcomeFraud || endingOf(outcome).result == resultCancelled
	if challenged && !endsSooner {
		return move(tx, a, StateWaiting)
	}
	return p.Complete(tx, a, "")
}

// CanUseBank reports whether the payer may still choose a bank.
func CanUseBank(a *Attempt) bool {
	return a.State == StateInitial && a.Data.Order.Route == RouteOneOff && !IsCardCheck(a)
}

// EnterBank takes an attempt to the bank's own confirmation.
func EnterBank(tx *engine.Tx, a *Attempt, bank settings.Bank) error {
	a.Data.Bank = &bank
	return move(tx, a, StateAtBank)
}

// Complete does what is left of the payer's part. If the outcome is empty, a preset, the card or the amount decides.
func (p *Processor) Complete(tx *engine.Tx, a *Attempt, outcome string) error {
	a.Data.useDefaultCard(tx)
	if outcome == "" {
		outcome = decide(tx, a)
	}
	return p.Finish(tx, a, outcome)
}

// Finish gives its outcome to an attempt that a link or the API began. If that ends the attempt, it tells the shop.
func (p *Processor) Finish(tx *engine.Tx, a *Attempt, outcome string) error {
	order := &a.Data.Order
	outcome = possibleOutcome(a, outcome)
	a.Data.Left = outcome == settings.OutcomeIncomplete && order.ByAPI()
	switch {
	case a.Data.Left && a.State == StateInitial:
		return move(tx, a, StateWaiting)
	case a.Data.Left:
		return nil
	case outcome == settings.OutcomePending:
		tx.Unschedule(&a.Payment, JobExpiry)
		tx.Schedule(&a.Payment, JobPending, tx.Now.Add(time.Duration(settings.Of(tx.Account).PendingTime)))
		return move(tx, a, StatePending)
	case isSuccess(outcome):
		outcome = p.unlessRefused(tx, a, outcome)
	}
	if err := p.Conclude(tx, a, outcome); err != nil {
		return err
	}
	tx.Unschedule(&a.Payment, JobPending)
	// An attempt that was left at 3-D Secure keeps the job, which later abandons it.
	if a.State != StateWaiting {
		tx.Unschedule(&a.Payment, JobExpiry)
	}
	if IsPaid(a.State) {
		index.Claim(tx, &a.Payment, settings.FieldReference, order.Value(settings.FieldReference))
		storeCard(tx, a)
	}
	announceAttempt(tx, a)
	if order.ByAPI() {
		return nil
	}
	return p.AfterLink(tx, a)
}

// unlessRefused turns a success into a failure if the order can no longer be paid.
func (p *Processor) unlessRefused(tx *engine.Tx, a *Attempt, success string) string {
	check, failure := p.CheckLink, outcomeClosed
	if a.Data.Order.ByAPI() {
		check, failure = CheckReference, outcomePaidTwice
	}
	if refusal := check(tx, &a.Data.Order); refusal != nil {
		tx.Note(&a.Payment, model.EventNote, "The payer was not charged: %v", refusal)
		return failure
	}
	return success
}

// Conclude records an attempt's final outcome, and mails the receipt of one that was made through a link.
func (p *Processor) Conclude(tx *engine.Tx, a *Attempt, outcome string) error {
	outcome = possibleOutcome(a, outcome)
	end, order := endingOf(outcome), &a.Data.Order
	if err := move(tx, a, end.state); err != nil {
		return err
	}
	recordOutcome(a, outcome, tx.Now)
	if canCapture(a) && order.CaptureDelayDays > 0 {
		tx.Schedule(&a.Payment, JobCapture, tx.Now.AddDate(0, 0, order.CaptureDelayDays))
	}
	if end.result == resultCancelled || order.ByAPI() {
		return nil
	}
	return p.mailReceipt(tx, a)
}

// abandon ends an attempt that has run out of time. The API announces that. A link does not,
// but it does announce the unfinished attempt if the payer had got as far as 3-D Secure.
func (p *Processor) abandon(tx *engine.Tx, a *Attempt) error {
	byAPI := a.Data.Order.ByAPI()
	if a.State == StateWaiting && a.Data.IsOpen() && !byAPI {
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
	if byAPI {
		announce(tx, a)
		return nil
	}
	return p.AfterLink(tx, a)
}

// RunJob runs one of an attempt's jobs.
func (p *Processor) RunJob(tx *engine.Tx, a *Attempt, kind string) error {
	switch kind {
	case JobExpiry:
		return p.abandon(tx, a)
	case JobPending:
		return p.Complete(tx, a, "")
	case JobCapture:
		return Capture(tx, a, Standing(a))
	}
	return fmt.Errorf("a payment has no job %s", kind)
}
