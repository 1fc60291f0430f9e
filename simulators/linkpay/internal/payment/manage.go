package payment

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// This file has what can happen to a payment after it has succeeded.

func canCapture(a *Attempt) bool { return a.State == StateAuthorised && !IsCardCheck(a) }

// CanRefund reports whether a payment has been collected, and not all of it paid back.
func CanRefund(a *Attempt) bool {
	return (a.State == StateSettled || a.State == StateRefunded) && Standing(a) > 0
}

func canChargeBack(a *Attempt) bool { return CanRefund(a) && a.Data.Card != nil }

// Capture collects some or all of the reserved amount, and releases the rest.
func Capture(tx *engine.Tx, a *Attempt, amount money.Cents) error {
	if !canCapture(a) {
		return model.Conflict("only a reserved amount can be captured, and the payment is %s", a.State)
	}
	if amount > Standing(a) {
		return model.Conflict("the amount %s is more than the %s that is reserved", amount, Standing(a))
	}
	a.Data.Released = Amount(a) - amount
	return changeTo(tx, a, StateSettled)
}

// Void releases the reserved amount.
func Void(tx *engine.Tx, a *Attempt) error {
	if !canCapture(a) {
		return model.Conflict("only a reserved amount can be voided, and the payment is %s", a.State)
	}
	a.Data.Released = Amount(a)
	return changeTo(tx, a, StateVoided)
}

// Refund pays back some or all of the standing amount.
func Refund(tx *engine.Tx, a *Attempt, amount money.Cents) error {
	if a.State != StateSettled && a.State != StateRefunded {
		return model.Conflict("only a settled payment can be refunded, and this one is %s", a.State)
	}
	if amount > Standing(a) {
		return model.Conflict("the amount %s is more than the %s that can still be refunded", amount, Standing(a))
	}
	a.Data.Refunded += amount
	a.Data.Refunds++
	tx.Note(&a.Payment, model.EventNote, "Refunded %s %s, which leaves %s", amount, a.Currency, Standing(a))
	return changeTo(tx, a, StateRefunded)
}

// chargeBack takes the standing amount from the merchant.
func chargeBack(tx *engine.Tx, a *Attempt) error {
	a.Data.Released += Standing(a)
	return changeTo(tx, a, StateChargedBack)
}

func changeTo(tx *engine.Tx, a *Attempt, state string) error {
	if err := move(tx, a, state); err != nil {
		return err
	}
	tx.Unschedule(&a.Payment, JobCapture)
	announce(tx, a)
	return nil
}
