package inbank

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
)

// The API, the hosted pages, actions and jobs all change a session through the
// functions of this file.

// Kinds of job.
const (
	jobExpiry     = "expiry"
	jobActivation = "activation"
)

func (*provider) RunJob(tx *engine.Tx, id, kind string) error {
	s, err := load(tx, id)
	if err != nil {
		return err
	}
	switch kind {
	case jobExpiry:
		return expire(tx, s)
	case jobActivation:
		return activate(tx, s)
	}
	return fmt.Errorf("unknown job %q", kind)
}

// moveSession changes the state and queues its callback. The guide lists no
// callback for an expiry itself, but it lists one for a cancelled contract.
func moveSession(tx *engine.Tx, s *session, to string) error {
	if err := tx.Move(&s.Payment, sessionMachine(), &s.State, to); err != nil {
		return err
	}
	s.Data.Stage = stageDone
	if to != stateGranted {
		tx.Unschedule(&s.Payment, jobExpiry)
		tx.Unschedule(&s.Payment, jobActivation)
	}
	if to != stateExpired || s.Data.contractIs(stateCancelled) {
		tx.Notify(&s.Payment, draft(s, model.ChannelCallback, to))
	}
	return nil
}

func moveContract(tx *engine.Tx, s *session, to string) error {
	return tx.Move(&s.Payment, contractMachine(), &s.Data.Contract.State, to)
}

// decide takes the application, and gives it an outcome.
func decide(tx *engine.Tx, s *session, outcome string) error {
	d := &s.Data
	if d.ApplicationUUID == "" {
		d.ApplicationUUID = tx.IDs.UUID()
		// The id is derived from the person, so a returning customer keeps it and nothing has to be stored.
		person := tx.Account.Name + "/" + cmp.Or(d.Applicant.IdentityCode, s.ID)
		d.CustomerUUID = uuid.NewSHA1(uuid.Nil, []byte(person)).String()
	}
	switch outcome {
	case model.OutcomeDecline:
		return end(tx, s, stateDeclined)
	case outcomeReview:
		d.Stage = stageReview
		tx.Note(&s.Payment, model.EventNote, "The application is in review, until somebody accepts or declines it")
	default:
		d.Stage = stageDecision
		tx.Note(&s.Payment, model.EventNote, "The decision is positive")
		offerContract(tx, s)
	}
	return nil
}

// offerContract creates an unsigned contract, unless the purchase can join one that the customer has.
func offerContract(tx *engine.Tx, s *session) {
	d := &s.Data
	d.JoinedContract = ""
	if d.ProductType == typePayNextMonth {
		first, err := loadByAlias(tx, customerAlias(d.CustomerUUID))
		if err == nil && first.Data.contractIs(stateActivated) {
			d.JoinedContract = first.Data.Contract.UUID
			return
		}
	}
	d.Contract = &contract{
		UUID: tx.IDs.UUID(), TermsUUID: tx.IDs.UUID(), Number: "89" + tx.IDs.Text(9, ids.Digits), State: stateUnsigned,
	}
	tx.Alias(&s.Payment, contractAlias(d.Contract.UUID))
	if d.Rental != nil {
		for i := range d.Rental.Assets {
			d.Rental.Assets[i].UUID = tx.IDs.UUID()
			tx.Alias(&s.Payment, assetAlias(d.Rental.Assets[i].UUID))
		}
	}
}

// sign is the customer's last step.
func sign(tx *engine.Tx, s *session) error {
	d := &s.Data
	if d.Contract == nil {
		offerContract(tx, s) // the contract to join may have ended since the decision
	}
	if d.Contract == nil {
		tx.Note(&s.Payment, model.EventNote, "The purchase joins the customer's contract %s", d.JoinedContract)
		return startActivation(tx, s)
	}
	if err := moveContract(tx, s, stateSigned); err != nil {
		return err
	}
	d.Contract.SignedAt = tx.Now
	if d.NeedsApproval {
		return moveSession(tx, s, stateGranted)
	}
	return startActivation(tx, s)
}

// approve is the shop's last step.
func approve(tx *engine.Tx, s *session) error {
	s.Data.Contract.ApprovedAt = tx.Now
	tx.Note(&s.Payment, model.EventNote, "The shop approved the contract")
	return startActivation(tx, s)
}

func startActivation(tx *engine.Tx, s *session) error {
	s.Data.Stage = stageDone
	tx.Unschedule(&s.Payment, jobExpiry)
	if tx.Held(&s.Payment, jobActivation) {
		tx.Schedule(&s.Payment, jobActivation, tx.Now)
		return nil
	}
	return activate(tx, s)
}

func activate(tx *engine.Tx, s *session) error {
	if d := &s.Data; d.Contract != nil {
		if err := moveContract(tx, s, stateActivated); err != nil {
			return err
		}
		d.Contract.ActivatedAt = tx.Now
		if d.ProductType == typePayNextMonth {
			tx.Alias(&s.Payment, customerAlias(d.CustomerUUID))
		}
	}
	return moveSession(tx, s, stateCompleted)
}

// end finishes a session that was not paid, and its contract with it.
func end(tx *engine.Tx, s *session, state string) error {
	if s.Data.Contract != nil {
		if err := moveContract(tx, s, stateCancelled); err != nil {
			return err
		}
	}
	return moveSession(tx, s, state)
}

// cancel counts as the customer's act until they have signed, and as the shop's afterwards.
func cancel(tx *engine.Tx, s *session) error {
	s.Data.LeftByCustomer = s.Data.Stage != stageDone
	return end(tx, s, stateCancelled)
}

func expire(tx *engine.Tx, s *session) error {
	if s.State == stateGranted {
		tx.Note(&s.Payment, model.EventNote, "The shop did not approve the contract in time")
		return end(tx, s, stateCancelled)
	}
	return end(tx, s, stateExpired)
}

// terminate leaves the session completed, and sends no callback: the guide
// lists none.
func terminate(tx *engine.Tx, s *session) error {
	s.Data.Contract.TerminatedAt = tx.Now
	return moveContract(tx, s, stateTerminated)
}

func identify(tx *engine.Tx, s *session, kind, identifier string) {
	hero := s.Data.Rental.hero()
	if hero.Identifiers == nil {
		hero.Identifiers = map[string]string{}
	}
	hero.Identifiers[kind] = identifier
	tx.Note(&s.Payment, model.EventNote, "The device's %s is %s", kind, identifier)
}
