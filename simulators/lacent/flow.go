package lacent

import (
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// The API, the hosted pages, actions and jobs all change a payment request
// through the functions of this file.

// jobPending ends Pending.
const jobPending = "pending"

func (*provider) RunJob(tx *engine.Tx, id, kind string) error {
	if kind != jobPending {
		return fmt.Errorf("unknown job %q", kind)
	}
	p, err := load(tx, id)
	if err != nil {
		return err
	}
	return endPending(tx, p)
}

// assess settles the outcome, unless it is settled already. It does not tell the shop.
func assess(tx *engine.Tx, p *payment) {
	if p.Data.Outcome == "" {
		p.Data.Outcome = demoDecision(tx, p)
	}
}

// complete is the online customer's last step.
func complete(tx *engine.Tx, p *payment) error {
	assess(tx, p)
	return decide(tx, p, firstState(p.Data.Outcome))
}

// decideAtTill has only two answers, since nobody can wait at a till.
func decideAtTill(tx *engine.Tx, p *payment) error {
	assess(tx, p)
	if lastState(p.Data.Outcome) == stateAccepted {
		return decide(tx, p, stateAccepted)
	}
	return decide(tx, p, stateRejected)
}

func endPending(tx *engine.Tx, p *payment) error { return decide(tx, p, lastState(p.Data.Outcome)) }

// decide changes the state and notifies the shop. A till is not notified, since its answer has the decision.
func decide(tx *engine.Tx, p *payment, to string) error {
	d := &p.Data
	if to == stateRejected {
		d.Rejection = rejectionOf(p)
	}
	if err := tx.Move(&p.Payment, requestMachine(), &p.State, to); err != nil {
		return err
	}
	// Each decision is dated after the last, so that a shop can order them by their time.
	d.DecidedAt = d.DecidedAt.Add(max(tx.Now.Sub(d.DecidedAt), time.Millisecond))
	if to == statePending {
		d.PendingUntil = tx.Now.Add(time.Duration(settingsOf(tx.Account).PendingTime))
		tx.Schedule(&p.Payment, jobPending, d.PendingUntil)
	} else {
		d.PendingUntil = time.Time{}
		tx.Unschedule(&p.Payment, jobPending)
	}
	if !d.Offline {
		notify(tx, p)
	}
	return nil
}

func notify(tx *engine.Tx, p *payment) {
	message := draft(tx, p, model.ChannelCallback, p.State)
	if message.URL == "" {
		tx.Note(&p.Payment, model.EventWarning,
			"No notification of %s was sent. "+
				`Give its URL with PATCH /_sandbox/v1/accounts/%s {"lacent": {"notificationUrl": URL}}`, p.State, tx.Account.Name)
		return
	}
	tx.Notify(&p.Payment, message)
}
