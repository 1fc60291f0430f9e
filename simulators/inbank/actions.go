package inbank

import (
	"cmp"
	"encoding/json"
	"strings"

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

// actions is all that the control API, the dashboard and the portal can do to a session.
func actions() engine.Actions[sessionData] {
	return engine.Actions[sessionData]{
		{Name: engine.ActionComplete, Allowed: canComplete, Do: completeCheckout},
		{Name: engine.ActionAccept, Allowed: inCheckout, Do: acceptAndSign},
		{Name: engine.ActionDecline, Allowed: inCheckout, Do: decline},
		{Name: engine.ActionCancel, Allowed: canCancel, Do: cancel, Button: &engine.Button{
			Label: "Cancel the contract", Position: 2, Class: "danger", Done: "The contract is cancelled.",
			Confirm: "Cancel this contract? The customer would have to apply again.",
		}},
		{Name: engine.ActionExpire, Allowed: canExpire, Do: expire},
		{Name: actionIdentify, Allowed: canIdentify, DoWith: identifyInPortal},
		{Name: actionApprove, Allowed: canApprove, Do: approve, Button: &engine.Button{
			Label: "Approve the contract", Position: 1, Class: "primary",
			Confirm: "Approve this contract? It cannot be cancelled afterwards.",
		}},
		{Name: actionTerminate, Allowed: canTerminate, Do: terminate, Button: &engine.Button{
			Label: "Terminate the contract", Position: 3, Class: "danger", Done: "The contract is terminated.",
			Confirm: "Terminate this contract? That cannot be undone.",
		}},
	}
}

func inCheckout(s *session) bool   { return s.Data.Stage != stageDone }
func canComplete(s *session) bool  { return inCheckout(s) && s.Data.Stage != stageReview }
func canCancel(s *session) bool    { return s.State == statePending || s.State == stateGranted }
func canExpire(s *session) bool    { return inCheckout(s) || s.Data.awaitsApproval() }
func canIdentify(s *session) bool  { return s.Data.Rental != nil && s.Data.awaitsApproval() }
func canApprove(s *session) bool   { return s.Data.awaitsApproval() && s.Data.identified() }
func canTerminate(s *session) bool { return s.Data.contractIs(stateActivated) }

func (*provider) Describe(tx *engine.Tx, id string) (engine.Description, error) {
	s, err := load(tx, id)
	if err != nil {
		return engine.Description{}, err
	}
	d := &s.Data
	details := object{
		"product": d.ProductCode, "productType": d.ProductType, "apiVersion": d.Version,
		"needsApproval": d.NeedsApproval, "amountSource": d.AmountSource, "stage": d.Stage, "validUntil": d.ValidUntil,
		"returnUrl": d.URLs.Return, "cancelUrl": d.URLs.Cancel, "callbackUrl": d.URLs.Callback,
		"contract": d.contractUUID(), "contractState": contractState(tx, s), "joined": d.JoinedContract != "",
		"identified": d.Rental != nil && d.identified(),
		"approved":   d.Contract != nil && !d.Contract.ApprovedAt.IsZero(),
	}
	if d.Rental != nil {
		details["identifierTypes"] = d.Rental.hero().Needs
	}
	if added := d.AddedVAT; added != nil {
		details["vatRate"], details["vatAmount"] = added.Rate, int64(added.VAT)
		details["netAmount"], details["netPriceCount"] = int64(added.Net), added.Prices
	}
	possible := actions().Possible(s).Names()
	return engine.Description{Checkout: checkout.CheckoutPath(name, id), Details: details, Actions: possible}, nil
}

func (*provider) Act(tx *engine.Tx, id, action string, params json.RawMessage) error {
	s, err := load(tx, id)
	if err != nil {
		return err
	}
	return actions().Run(tx, s, action, params)
}

// completeCheckout does what is left of the customer's part, with the demo decision.
func completeCheckout(tx *engine.Tx, s *session) error {
	if s.Data.undecided() {
		outcome := demoDecision(tx, s)
		if outcome != model.OutcomeAccept {
			return decide(tx, s, outcome)
		}
	}
	return acceptAndSign(tx, s)
}

func acceptAndSign(tx *engine.Tx, s *session) error {
	if s.Data.undecided() {
		if err := decide(tx, s, model.OutcomeAccept); err != nil {
			return err
		}
	}
	return sign(tx, s)
}

func decline(tx *engine.Tx, s *session) error { return decide(tx, s, model.OutcomeDecline) }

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
		madeUp := tx.IDs.Text(15, ids.Digits)
		identify(tx, s, kind, cmp.Or(strings.TrimSpace(values[kind]), hero.Identifiers[kind], madeUp))
	}
	return nil
}
