package inbank

import (
	"crypto"
	"strconv"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/signature"
)

func signingMethod() signature.Method {
	return signature.Method{Hash: crypto.SHA512, Encoding: signature.Hex}
}

func (s *settings) signingKey() signature.Key {
	return signature.Key{Name: "inbank.apiKey", Value: s.APIKey}
}

func (s *settings) Keys() []signature.Key {
	return []signature.Key{s.signingKey(), {Name: "inbank.shopUuid", Value: s.ShopUUID, Public: true}}
}

// signedString covers the message as JSON text, before the form encodes it, as
// the guide's PHP sample does. There is no nonce.
func signedString(timestamp, message string) string { return timestamp + "." + message }

func (*provider) Sign(a *engine.Account, e message.Envelope) (digest, signed string) {
	signed = signedString(strconv.FormatInt(e.Timestamp, 10), string(e.JSON(e.Fields)))
	return signingMethod().Sign(e.Key(settingsOf(a).APIKey), signed), signed
}
