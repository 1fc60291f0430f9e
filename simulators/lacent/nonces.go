package lacent

import (
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/nonces"
)

// spendNonce runs in the call's transaction, so that of two calls with one
// nonce only one gets through.
func spendNonce(call *gateway.Call, tx *engine.Tx) error {
	if isUnsignedHealthCheck(call) {
		return nil
	}
	signature, _ := readSignature(call.Request) // authenticate has checked it
	config := settingsOf(tx.Account)
	used := nonces.Of(tx, name, config.windowSeconds(), config.MaxNonces)
	if !used.Spend(signature.nonce, signature.seconds(), tx.RealNow.Unix()) {
		return forbidden(codeNonce,
			"the nonce %.100s has been used; make a new one for each request, and for each retry", signature.nonce)
	}
	return nil
}
