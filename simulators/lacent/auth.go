package lacent

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/netip"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/signature"
)

// accountOf finds a call's account by its Basic user, or else by the merchant id in its signature.
func accountOf(e *engine.Engine, r *http.Request) *engine.Account {
	user, _, _ := r.BasicAuth()
	if a := e.AccountOf(name, lookupByUser(user)); a != nil {
		return a
	}
	signature, _ := readSignature(r)
	return e.AccountOf(name, lookupByMerchant(signature.merchantID))
}

// authenticate checks the address, the Basic credentials and the signature, in
// the guide's order. The nonce is left to spendNonce, which needs a transaction.
// No hint repeats a credential, since a shop may have put its secret in the wrong place.
func authenticate(call *gateway.Call) (err error) {
	call.Account = accountOf(call.Engine(), call.Request)
	unsigned := isUnsignedHealthCheck(call)
	anonymous := unsigned && call.Request.Header.Get("Authorization") == ""
	if anonymous {
		call.Account, err = call.Engine().Account(model.DefaultAccount)
		if err != nil {
			return err
		}
	}
	if err := checkAddress(call); err != nil {
		return err
	}
	if !anonymous {
		if err := checkBasic(call); err != nil {
			return err
		}
	}
	if unsigned {
		call.WarnAssumption("that a health check is signed like any other call",
			"the health check is not signed, so nor is its answer")
		return nil
	}
	err = checkSignature(call)
	if err != nil {
		noteOnTimeline(call, err)
	}
	return err
}

// noteOnTimeline shows a badly signed call on the timeline of the payment that it
// names. It is recorded as a warning and not as a request, since the shop learned nothing.
func noteOnTimeline(call *gateway.Call, refusal error) {
	var refund struct{ OriginalPaymentRequestID string }
	_ = json.Unmarshal(call.Body, &refund) // a body that is no refund names no payment
	id := cmp.Or(call.Vars["paymentRequestId"], refund.OriginalPaymentRequestID, call.Vars["id"])
	if id == "" {
		return
	}
	// The refusal stands even if there is no such payment.
	_ = call.Engine().Update(call.Account.Name, func(tx *engine.Tx) error {
		p, err := load(tx, id)
		if err == nil {
			tx.Note(&p.Payment, model.EventWarning, "The shop's call of %s was refused: %v", call.Operation.ID, refusal)
		}
		return err
	})
}

func isUnsignedHealthCheck(call *gateway.Call) bool {
	return call.Operation != nil && call.Operation.Role == roleHealth && call.Request.Header.Get(signatureHeader) == ""
}

// checkAddress uses the connection's address, since anybody can write X-Forwarded-For.
func checkAddress(call *gateway.Call) error {
	peer, _ := netip.ParseAddrPort(call.Request.RemoteAddr) // one that cannot be read is in no range
	if call.Account == nil || settingsOf(call.Account).allows(peer.Addr()) {
		return nil
	}
	return forbidden(codeAddress, "the call came from %s, which is not in lacent.allowedIps of the account %s",
		peer.Addr(), call.Account.Name)
}

func checkBasic(call *gateway.Call) error {
	var hint string
	user, password, isBasic := call.Request.BasicAuth()
	switch {
	case !isBasic:
		hint = "send the user and the password in the header Authorization: Basic BASE64(USER:PASSWORD)"
	case call.Account == nil || user != settingsOf(call.Account).Username:
		hint = "no account has this Basic user; GET /_sandbox/v1/accounts lists them"
	case !signature.SameSecret(password, settingsOf(call.Account).Password):
		hint = "the Basic password is wrong; it is the account's lacent.password, and not its secret"
	default:
		return nil
	}
	return gateway.Refuse(http.StatusUnauthorized, model.CauseAuth, "", "%s", hint)
}

func checkSignature(call *gateway.Call) error {
	config := settingsOf(call.Account)
	signature, problem := readSignature(call.Request)
	if problem != "" {
		return forbidden(codeSignature, "%s", problem)
	}
	if signature.merchantID != config.MerchantID {
		return forbidden(codeSignature, "the signature's first part must be this Basic user's merchant id, %s",
			config.MerchantID)
	}
	if err := verifyRequest(call, signature); err != nil {
		return err
	}
	return checkTimestamp(signature.seconds(), call.Engine().Now().Unix(), config)
}

// checkTimestamp is given real time, since the shop's clock does not move with
// the sandbox's.
func checkTimestamp(sent, now int64, config *settings) error {
	within := func(seconds int64) bool { return max(seconds-now, now-seconds) <= config.windowSeconds() }
	if within(sent) {
		return nil
	}
	if within(sent / 1000) {
		return forbidden(codeTimestamp, "the timestamp %d is in milliseconds, and must be in seconds", sent)
	}
	refusal := forbidden(codeTimestamp, "the timestamp %d is more than %s from the present time, which is %d",
		sent, config.TimestampWindow, now)
	refusal.Assumption = "how far a timestamp may be off; lacent.timestampWindow sets it"
	return refusal
}

func (s *settings) windowSeconds() int64 {
	return int64(time.Duration(s.TimestampWindow) / time.Second)
}
