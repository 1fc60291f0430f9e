package linkpay

import (
	"cmp"
	"strconv"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
)

// begin starts an attempt at an order, and for a plan its subscription too.
func begin(tx *engine.Tx, o order, warnings []model.Warning) (*attempt, error) {
	if err := checkPayable(tx, &o); err != nil {
		return nil, err
	}
	amount, _ := parseAmount(o.value(fieldAmount))
	var s *subscription
	if o.Plan != "" {
		var err error
		if s, err = openSubscription(tx, o); err != nil {
			return nil, err
		}
		if amount = s.Data.Plan.Price; s.Data.Plan.TrialLength > 0 {
			amount = 0
		}
	}
	a, err := openAttempt(tx, o, o.value(fieldReference), amount, s)
	if err != nil {
		return nil, err
	}
	tx.Note(&a.Payment, model.EventPage, "The payer began to pay through the link %s", o.Link)
	for _, w := range warnings {
		tx.Warn(&a.Payment, w)
	}
	if s != nil {
		// The subscription waits for this attempt, so neither may be dropped.
		a.Pinned, s.Data.SignUp = true, a.ID
		s.Save(tx)
	}
	tx.Schedule(&a.Payment, jobExpiry, tx.Now.Add(time.Duration(settingsOf(tx.Account).AttemptLifetime)))
	a.Save(tx)
	return a, nil
}

// openAttempt enters a payment, which belongs to s unless that is nil.
func openAttempt(tx *engine.Tx, o order, reference string, amount money.Cents, s *subscription) (*attempt, error) {
	a := &attempt{Data: attemptData{Order: o, LinkReference: tx.IDs.Text(8, ids.Alphanumeric)}}
	a.Payment.Payment = model.Payment{
		ID: tx.IDs.Text(attemptIDLength, ids.Hex), Provider: name, State: stateInitial,
		Reference: cmp.Or(reference, a.Data.pair()), Amount: int64(amount), Currency: o.Currency,
	}
	if err := tx.Open(&a.Payment); err != nil {
		return nil, err
	}
	tx.Alias(&a.Payment, pageAlias(a.Data.pair()))
	enter(tx, &a.Payment, indexPayments)
	enter(tx, &a.Payment, indexLink, o.Link)
	if s != nil {
		a.Data.Subscription, s.Data.Latest = s.ID, a.ID
		enter(tx, &a.Payment, indexCharges, s.ID)
	}
	return a, nil
}

func moveAttempt(tx *engine.Tx, a *attempt, to string) error {
	return tx.Move(&a.Payment, attemptMachine(), &a.State, to)
}

// enterCard takes an attempt to 3-D Secure, or to its end if it needs none.
func (p *provider) enterCard(tx *engine.Tx, a *attempt, c *card) error {
	a.Data.Card = c
	challenged := a.Data.Order.ThreeDSecure && (c.State3DS == secured || c.State3DS == secureAttempted)
	switch decision(tx, a, false) {
	case outcomeFraud, outcomeCancel, outcomeIncomplete:
	default:
		if challenged {
			return moveAttempt(tx, a, stateWaiting)
		}
	}
	return p.finish(tx, a, decision(tx, a, true))
}

// finishFor does what is left of the payer's part. An empty outcome leaves it
// to the demo decision.
func (p *provider) finishFor(tx *engine.Tx, a *attempt, outcome string) error {
	a.Data.Card = cmp.Or(a.Data.Card, defaultCard(settingsOf(tx.Account), &a.Data.Order))
	if outcome == "" {
		outcome = decision(tx, a, true)
	}
	return p.finish(tx, a, outcome)
}

// finish ends an attempt that a payer began, and tells all who should know.
func (p *provider) finish(tx *engine.Tx, a *attempt, outcome string) error {
	o := &a.Data.Order
	if isPaid(endingOf(outcome).state) {
		if refusal := checkPayable(tx, o); refusal != nil {
			tx.Note(&a.Payment, model.EventNote, "The card was not charged: %v", refusal)
			outcome = outcomeClosed
		} else if isCardCheck(a) {
			outcome = outcomeAuthorise
		}
	}
	if err := p.conclude(tx, a, outcome); err != nil {
		return err
	}
	if a.State != stateWaiting { // which still turns abandoned in time
		tx.Unschedule(&a.Payment, jobExpiry)
	}
	if isPaid(a.State) {
		used, _ := uses(tx).Get(o.Link)
		uses(tx).Put(o.Link, used+1)
		if reference := o.value(fieldReference); reference != "" {
			tx.Alias(&a.Payment, takenAlias(tx, fieldReference, reference))
		}
	}
	if err := announce(tx, a); err != nil {
		return err
	}
	return endSignUp(tx, a)
}

// conclude gives an attempt its outcome, and mails the receipt.
func (p *provider) conclude(tx *engine.Tx, a *attempt, outcome string) error {
	end := endingOf(outcome)
	if end.state != a.State {
		if err := moveAttempt(tx, a, end.state); err != nil {
			return err
		}
	}
	a.Data.take(outcome, tx.Now, a.Seq)
	if end.result == resultCancelled {
		return nil
	}
	return p.mailReceipt(tx, a)
}

// take fills in what an outcome tells about an attempt, all but its state.
func (d *attemptData) take(outcome string, at time.Time, seq uint64) {
	end := endingOf(outcome)
	d.Result, d.Error, d.At, d.STAN, d.FraudScore = end.result, end.err, at, "", 0
	if end.processed {
		d.STAN = strconv.FormatUint(100_000+seq%900_000, 10)
	}
	switch {
	case outcome == outcomeFail3DS:
		d.State3DS = secureFailed
	case outcome == outcomeFraud:
		d.State3DS, d.FraudScore = secureUnknown, 900
	case outcome == outcomeIncomplete:
		d.State3DS = secureAttempted
	case outcome == outcomeCancel:
		d.State3DS = secureUnknown
	case d.Renewal || !d.Order.ThreeDSecure:
		d.State3DS = secureNone
	default:
		d.State3DS = d.Card.State3DS
	}
}

// announce queues an attempt's callback. That of a subscription's payment goes
// into the subscription's queue, to keep its place among the lifecycle events.
func announce(tx *engine.Tx, a *attempt) error {
	queue := &a.Payment
	if a.Data.Subscription != "" {
		if isCardCheck(a) {
			return nil
		}
		switch s, err := loadSubscription(tx, a.Data.Subscription); {
		case err == nil:
			queue = &s.Payment
			tx.Note(&a.Payment, model.EventNote, "The callback is on the timeline of the subscription %s", s.ID)
		case model.StatusOf(err) == 0: // and not dropped to make room
			return err
		}
	}
	tx.Notify(queue, paymentDraft(tx, a))
	return nil
}

func settle(tx *engine.Tx, a *attempt) error {
	if err := moveAttempt(tx, a, stateSettled); err != nil {
		return err
	}
	return announce(tx, a)
}

// abandon ends an attempt that has run out of time. One that never got as far
// as a card was never attempted, and has no callback.
func (p *provider) abandon(tx *engine.Tx, a *attempt) error {
	if a.State == stateWaiting && a.Data.open() {
		if err := p.finish(tx, a, outcomeIncomplete); err != nil {
			return err
		}
	}
	tx.Unschedule(&a.Payment, jobExpiry)
	if err := moveAttempt(tx, a, stateAbandoned); err != nil || !a.Data.open() {
		return err
	}
	a.Data.take(outcomeCancel, tx.Now, a.Seq)
	return endSignUp(tx, a)
}

func (p *provider) RunJob(tx *engine.Tx, id, kind string) error {
	if !isSubscription(id) {
		return engine.Change(tx, name, id, func(a *attempt) error { return p.abandon(tx, a) })
	}
	return engine.Change(tx, name, id, func(s *subscription) error {
		if kind == jobExpiry {
			return stop(tx, s, stateExpired)
		}
		return p.charge(tx, s, "")
	})
}
