package subscription

import (
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

const (
	// JobBilling makes a subscription's next charge.
	JobBilling = "billing"
	// TargetCharge presets a subscription's automatic charges.
	TargetCharge = "charge"
)

// BeginSignUp enters a subscription, and returns the attempt that it waits for.
func BeginSignUp(tx *engine.Tx, order payment.Order) (*payment.Attempt, error) {
	s, err := open(tx, order)
	if err != nil {
		return nil, err
	}
	amount := s.Data.Plan.Price
	if s.Data.Plan.TrialLength > 0 {
		amount = 0
	}
	reference := order.Value(settings.FieldReference)
	a, err := payment.Open(tx, payment.Data{Order: order, Subscription: s.ID}, reference, amount)
	if err != nil {
		return nil, err
	}
	a.Pinned = true // the subscription could never start if its attempt were dropped to make room
	s.Data.SignUp, s.Data.Latest = a.ID, a.ID
	return a, nil
}

// EndSignUp starts or fails the subscription that has waited for an attempt.
func EndSignUp(tx *engine.Tx, a *payment.Attempt) error {
	a.Pinned = false
	s, err := Load(tx, a.Data.Subscription)
	if err != nil {
		return err
	}
	if !payment.IsPaid(a.State) {
		return move(tx, s, StateNotCreated)
	}
	d := &s.Data
	d.Card = a.Data.Card
	d.Since = tx.Now
	if !payment.IsCardCheck(a) {
		d.Paid = 1
	}
	return activate(tx, s)
}

// activate starts the billing of a subscription that is new or was cancelled.
func activate(tx *engine.Tx, s *Subscription) error {
	index.Claim(tx, &s.Payment, settings.FieldSubscriptionID, s.Data.Order.Value(settings.FieldSubscriptionID))
	if end, ends := s.Data.Plan.End(); ends {
		tx.Schedule(&s.Payment, payment.JobExpiry, later(end, tx.Now))
	}
	scheduleCharge(tx, s, s.Data.due())
	return move(tx, s, StateActive)
}

// reactivate starts a cancelled subscription again. Billing goes on at the plan's next date.
func reactivate(tx *engine.Tx, s *Subscription) error {
	if !s.Data.Plan.Runs(tx.Now) {
		return model.Conflict("the subscription cannot be reactivated, because its plan has ended")
	}
	if other := Running(tx, &s.Data.Order); other != nil {
		return model.Conflict("the merchants_subscription_id %q now belongs to the subscription %s", s.Reference,
			other.ID)
	}
	s.Data.Failures = 0
	for s.Data.due().Before(tx.Now) {
		s.Data.Skipped++
	}
	return activate(tx, s)
}

// Running returns the running subscription that has an order's merchants_subscription_id, or nil.
func Running(tx *engine.Tx, order *payment.Order) *engine.Payment {
	holder := index.Holder(tx, settings.FieldSubscriptionID, order.Value(settings.FieldSubscriptionID))
	if holder == nil || !isRunningState(holder.State) {
		return nil
	}
	return holder
}

// due is the plan's date for the first period that has not been paid for or skipped.
func (d *Data) due() time.Time { return d.Plan.Charge(d.Since, d.Paid+d.Skipped) }

// TrialEnd is when the free trial ends. It is zero if there is none, or if it has not begun.
func (d Data) TrialEnd() time.Time {
	if d.Plan.TrialLength == 0 || d.Since.IsZero() {
		return time.Time{}
	}
	return d.Plan.Charge(d.Since, 0)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// scheduleCharge sets the next charge, unless the plan ends first. A charge that
// fell due while the one before was being retried is made at once.
func scheduleCharge(tx *engine.Tx, s *Subscription, due time.Time) {
	s.Data.Next = later(due, tx.Now)
	if s.Data.Plan.Runs(s.Data.Next) {
		tx.Schedule(&s.Payment, JobBilling, s.Data.Next)
		return
	}
	s.Data.Next = time.Time{}
	tx.Unschedule(&s.Payment, JobBilling)
}

// Charge makes the next charge, or the next retry of one. If the outcome is
// empty, a preset, the card or the amount decides.
func Charge(tx *engine.Tx, processor *payment.Processor, s *Subscription, outcome string) error {
	d := &s.Data
	renewal := payment.Data{Order: d.Order, Subscription: s.ID, Renewal: true, Card: d.Card}
	a, err := payment.Open(tx, renewal, "", d.Plan.Price)
	if err != nil {
		return err
	}
	d.Latest = a.ID
	if outcome == "" {
		outcome = tx.Preset(&s.Payment, TargetCharge, payment.UnattendedOutcome(tx, d.Card, d.Plan.Price))
	}
	if err := processor.Conclude(tx, a, outcome); err != nil {
		return err
	}
	tx.Note(&s.Payment, model.EventNote, "Charge %d is %s: payment %s", d.Paid+1, a.State, a.ID)
	tx.Notify(&s.Payment, payment.Callback(tx, a))
	if !payment.IsPaid(a.State) {
		return afterFailedCharge(tx, s)
	}
	d.Paid++
	d.Failures = 0
	scheduleCharge(tx, s, d.due())
	if s.State == StateActive {
		return nil
	}
	return move(tx, s, StateActive)
}

func afterFailedCharge(tx *engine.Tx, s *Subscription) error {
	if s.State == StateActive {
		if err := move(tx, s, StateUnsettled); err != nil {
			return err
		}
	}
	s.Data.Failures++
	retries := settings.Of(tx.Account).ChargeRetries
	if s.Data.Failures > len(retries) {
		return Stop(tx, s, StateByFailure)
	}
	scheduleCharge(tx, s, tx.Now.Add(time.Duration(retries[s.Data.Failures-1])))
	return nil
}

// Stop ends a running subscription in one of its final states.
func Stop(tx *engine.Tx, s *Subscription, state string) error {
	s.Data.Next = time.Time{}
	tx.Unschedule(&s.Payment, JobBilling)
	tx.Unschedule(&s.Payment, payment.JobExpiry)
	return move(tx, s, state)
}
