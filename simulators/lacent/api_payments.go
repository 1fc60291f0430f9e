package lacent

import (
	"encoding/json"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/message"
)

// paymentRequest is what the sandbox uses of an online or an offline request.
type paymentRequest struct {
	MerchantRequestReference string
	PaymentMethod            string
	RequestedPaymentAmount   int64
	Merchant                 struct{ MerchantName string }
	Lines                    []line
	Applicant                applicant
	Routing                  struct{ CallbackURL, CancelURL string }
	CustomerBarcodeToken     string
}

func open(call *gateway.Call, tx *engine.Tx, request *paymentRequest, data paymentData) (*payment, error) {
	data.Method = request.PaymentMethod
	data.MerchantName = request.Merchant.MerchantName
	data.Lines = request.Lines
	data.DecidedAt = tx.Now
	p := &payment{Data: data}
	p.Payment.Payment = model.Payment{
		ID: tx.IDs.UUID(), Provider: name, State: stateInProgress,
		Reference: request.MerchantRequestReference, Amount: request.RequestedPaymentAmount, Currency: "EUR",
	}
	if err := engine.Open(tx, p); err != nil {
		return nil, err
	}
	call.About(tx, &p.Payment)
	if data.Method == "Invoiced" {
		call.Warn("paymentMethod is Invoiced, which the guide lists but Lacent does not offer yet; use Credit")
	}
	return p, nil
}

func requestOnline(call *gateway.Call, tx *engine.Tx, request *paymentRequest) (gateway.Reply, error) {
	p, err := open(call, tx, request, paymentData{
		CallbackURL: request.Routing.CallbackURL, CancelURL: request.Routing.CancelURL,
		Applicant: request.Applicant, Stage: stageLogin,
	})
	if err != nil {
		return gateway.Reply{}, err
	}
	warnOfClashes(call, p.Data.CallbackURL)
	return ok(object{"paymentRequestId": p.ID, "redirectUrl": call.PublicURL(checkout.CheckoutPath(name, p.ID))})
}

func warnOfClashes(call *gateway.Call, callbackURL string) {
	for _, own := range shopParameters(callbackURL) {
		if slices.Contains(addedParameters(), own.Name) {
			call.WarnAssumption("that the parameters in callbackUrl are kept",
				"routing.callbackUrl has the parameter %s, so the return may have it twice", own.Name)
		}
	}
}

func requestOffline(call *gateway.Call, tx *engine.Tx, request *paymentRequest) (gateway.Reply, error) {
	p, err := open(call, tx, request, paymentData{Offline: true, Barcode: request.CustomerBarcodeToken})
	if err == nil {
		err = decideAtTill(tx, p)
	}
	if err != nil {
		return gateway.Reply{}, err
	}
	genuine := decisionJSON(tx, p, p.State)
	if p.Data.Outcome != outcomeDeclineForged {
		return ok(genuine)
	}
	// The forged answer says Accepted under the signature of the genuine one.
	signature, _ := responseSignature(call, genuine, false)
	return gateway.Reply{
		Status: http.StatusOK, JSON: decisionJSON(tx, p, stateAccepted), Header: http.Header{signatureHeader: {signature}},
	}, nil
}

func readStatus(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	p, err := find(call, tx, call.Vars["paymentRequestId"])
	if err != nil {
		return gateway.Reply{}, err
	}
	return ok(decisionJSON(tx, p, p.State))
}

func decisionJSON(tx *engine.Tx, p *payment, state string) json.RawMessage {
	return message.Envelope{}.JSON(decision(tx, p, state))
}
