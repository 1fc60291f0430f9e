package linkpay

import (
	"cmp"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

// openSubscription enters a subscription with a copy of its plan, so that later
// changes in the portal leave it alone. The order has passed checkPayable.
func openSubscription(tx *engine.Tx, o order) (*subscription, error) {
	chosen := settingsOf(tx.Account).Plans[o.Plan]
	// An address is a customer. Deriving the token leaves nothing to clear up.
	customer := store.Digest(tx.Account.Name + "/" + strings.ToLower(o.value(fieldEmail)))
	s := &subscription{Data: subscriptionData{Order: o, Plan: *chosen, Customer: customer, Changed: tx.Now}}
	id := tx.IDs.Text(subscriptionIDLength, ids.Lower)
	s.Payment = engine.Payment{Pinned: true, Payment: model.Payment{
		ID: id, Provider: name, Kind: model.KindSubscription, State: stateInitial,
		Reference: cmp.Or(o.value(fieldSubscriptionID), id), Amount: int64(chosen.Price), Currency: o.Currency,
	}}
	if err := tx.Open(&s.Payment); err != nil {
		return nil, err
	}
	enter(tx, &s.Payment, indexSubscriptions)
	enter(tx, &s.Payment, indexCustomer, customer)
	tx.Note(&s.Payment, model.EventPage, "The customer chose the plan %s through the link %s", o.Plan, o.Link)
	s.Save(tx)
	return s, nil
}

// moveSubscription changes the state, and announces that if the guide has an event for it.
func moveSubscription(tx *engine.Tx, s *subscription, to string) error {
	if err := tx.Move(&s.Payment, subscriptionMachine(), &s.State, to); err != nil {
		return err
	}
	s.Pinned, s.Data.Changed = isRunning(s), tx.Now
	if to != stateExpired {
		tx.Notify(&s.Payment, eventDraft(tx, s, to))
	}
	return nil
}

// endSignUp starts or fails the subscription, if any, that waited for an attempt.
func endSignUp(tx *engine.Tx, a *attempt) error {
	if a.Pinned = false; a.Data.Subscription == "" {
		return nil
	}
	return engine.Change(tx, name, a.Data.Subscription, func(s *subscription) error {
		if !isPaid(a.State) {
			return moveSubscription(tx, s, stateNotCreated)
		}
		d := &s.Data
		if d.Card, d.Since = a.Data.Card, tx.Now; !isCardCheck(a) {
			d.Paid = 1
		}
		if id := d.Order.value(fieldSubscriptionID); id != "" {
			tx.Alias(&s.Payment, takenAlias(tx, fieldSubscriptionID, id))
		}
		if end, ends := d.Plan.End(); ends {
			tx.Schedule(&s.Payment, jobExpiry, latest(end, tx.Now))
		}
		scheduleCharge(tx, s, d.Plan.Charge(d.Since, d.Paid))
		return moveSubscription(tx, s, stateActive)
	})
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// scheduleCharge sets the next charge, unless the plan ends first. One that fell
// due during the retries of the last is made at once.
func scheduleCharge(tx *engine.Tx, s *subscription, due time.Time) {
	if s.Data.Next = latest(due, tx.Now); s.Data.Plan.Runs(s.Data.Next) {
		tx.Schedule(&s.Payment, jobBilling, s.Data.Next)
		return
	}
	s.Data.Next = time.Time{}
	tx.Unschedule(&s.Payment, jobBilling)
}

// charge makes the next charge, or the next retry of one. An empty outcome
// leaves it to the demo decision.
func (p *provider) charge(tx *engine.Tx, s *subscription, outcome string) error {
	d := &s.Data
	a, err := openAttempt(tx, d.Order, "", d.Plan.Price, s)
	if err != nil {
		return err
	}
	if a.Data.Renewal, a.Data.Card = true, d.Card; outcome == "" {
		outcome = chargeDecision(tx, s)
	}
	if err := p.conclude(tx, a, outcome); err != nil {
		return err
	}
	a.Save(tx)
	tx.Note(&s.Payment, model.EventNote, "Charge %d is %s: payment %s", d.Paid+1, a.State, a.ID)
	tx.Notify(&s.Payment, paymentDraft(tx, a))

	if isPaid(a.State) {
		d.Paid, d.Failures = d.Paid+1, 0
		if scheduleCharge(tx, s, d.Plan.Charge(d.Since, d.Paid)); s.State == stateActive {
			return nil
		}
		return moveSubscription(tx, s, stateActive)
	}
	if s.State == stateActive {
		if err := moveSubscription(tx, s, stateUnsettled); err != nil {
			return err
		}
	}
	retries := settingsOf(tx.Account).ChargeRetries
	if d.Failures++; d.Failures > len(retries) {
		return stop(tx, s, stateByFailure)
	}
	scheduleCharge(tx, s, tx.Now.Add(time.Duration(retries[d.Failures-1])))
	return nil
}

// stop ends a running subscription in one of its final states.
func stop(tx *engine.Tx, s *subscription, state string) error {
	s.Data.Next = time.Time{}
	tx.Unschedule(&s.Payment, jobBilling)
	tx.Unschedule(&s.Payment, jobExpiry)
	return moveSubscription(tx, s, state)
}
