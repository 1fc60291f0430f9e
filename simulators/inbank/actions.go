package inbank

import (
	"cmp"
	"encoding/json"
	"strings"

	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
)

// What a merchant does in the Partner Portal.
const (
	actionIdentify  = "identify"
	actionApprove   = "approve"
	actionTerminate = "terminate"
)

const longestIdentifier = 100

func actionNames() []string {
	return []string{
		engine.ActionComplete, engine.ActionAccept, engine.ActionDecline, engine.ActionCancel, engine.ActionExpire,
		actionIdentify, actionApprove, actionTerminate,
	}
}

func allows(s *session, action string) bool {
	d := &s.Data
	shopping := d.Stage != stageDone
	switch action {
	case engine.ActionComplete:
		return shopping && d.Stage != stageReview
	case engine.ActionAccept, engine.ActionDecline:
		return shopping
	case engine.ActionCancel:
		return s.State == statePending || s.State == stateGranted
	case engine.ActionExpire:
		return shopping || d.awaitsApproval()
	case actionIdentify:
		return d.Rental != nil && d.awaitsApproval()
	case actionApprove:
		return d.awaitsApproval() && d.identified()
	case actionTerminate:
		return d.contractIs(stateActivated)
	}
	return false
}

func (*provider) Describe(tx *engine.Tx, id string) (engine.Description, error) {
	s, err := load(tx, id)
	if err != nil {
		return engine.Description{}, err
	}
	d := &s.Data
	description := engine.Description{Checkout: checkout.CheckoutPath(name, id), Details: map[string]any{
		"product": d.ProductCode, "productType": d.ProductType, "apiVersion": d.Version, "needsApproval": d.NeedsApproval,
		"amountSource": d.AmountSource, "stage": d.Stage, "validUntil": d.ValidUntil,
		"returnUrl": d.URLs.Return, "cancelUrl": d.URLs.Cancel, "callbackUrl": d.URLs.Callback,
		"contract": d.contractUUID(), "contractState": "", "joined": d.JoinedContract != "",
		"identified": d.Rental != nil && d.identified(), "approved": d.Contract != nil && !d.Contract.ApprovedAt.IsZero(),
	}}
	if owner, err := loadByAlias(tx, contractAlias(d.contractUUID())); err == nil {
		description.Details["contractState"] = owner.Data.Contract.State
	}
	if d.Rental != nil {
		description.Details["identifierTypes"] = d.Rental.hero().Needs
	}
	description.Actions = slices.DeleteFunc(actionNames(), func(action string) bool { return !allows(s, action) })
	return description, nil
}

func (*provider) Act(tx *engine.Tx, id, action string, params json.RawMessage) error {
	if err := engine.NoParameters(action, params); err != nil && action != actionIdentify {
		return err
	}
	return engine.Change(tx, name, id, func(s *session) error {
		switch action {
		case engine.ActionComplete, engine.ActionAccept:
			return finishCheckout(tx, s, action == engine.ActionAccept)
		case engine.ActionDecline:
			return decide(tx, s, model.OutcomeDecline)
		case engine.ActionCancel:
			return cancel(tx, s)
		case engine.ActionExpire:
			return expire(tx, s)
		case actionIdentify:
			return identifyInPortal(tx, s, params)
		case actionApprove:
			return approve(tx, s)
		default:
			return terminate(tx, s)
		}
	})
}

// finishCheckout does what is left of the customer's part.
func finishCheckout(tx *engine.Tx, s *session, accepted bool) error {
	if s.Data.undecided() {
		outcome := model.OutcomeAccept
		if !accepted {
			outcome = demoDecision(tx, s)
		}
		if err := decide(tx, s, outcome); err != nil || outcome != model.OutcomeAccept {
			return err
		}
	}
	return sign(tx, s)
}

// identifyInPortal makes up the identifiers that it is not given.
func identifyInPortal(tx *engine.Tx, s *session, params json.RawMessage) error {
	var given struct {
		IMEI         string `json:"imei"`
		SerialNumber string `json:"serialNumber"`
	}
	if err := strictjson.Decode(params, &given); err != nil {
		return model.Invalid("identify takes imei and serialNumber: %v", err)
	}
	values := map[string]string{identifierIMEI: given.IMEI, identifierSerial: given.SerialNumber}
	hero := s.Data.Rental.hero()
	for _, kind := range hero.Needs {
		if len([]rune(values[kind])) > longestIdentifier {
			return model.Invalid("the %s must have at most %d characters", kind, longestIdentifier)
		}
		identify(tx, s, kind, cmp.Or(strings.TrimSpace(values[kind]), hero.Identifiers[kind], tx.IDs.Text(15, ids.Digits)))
	}
	return nil
}
