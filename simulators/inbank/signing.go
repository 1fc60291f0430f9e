package inbank

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"fmt"

	"paysandbox/internal/engine"
	"paysandbox/internal/wire"
)

// Sign covers the message as JSON text, before the form encodes it, as the
// guide's PHP sample does. There is no nonce.
func (*provider) Sign(a *engine.Account, e wire.Envelope) (signature, signed string) {
	signed = fmt.Sprintf("%d.%s", e.Timestamp, e.JSON(e.Fields))
	mac := hmac.New(sha512.New, e.Key(settingsOf(a).APIKey))
	mac.Write([]byte(signed))
	return hex.EncodeToString(mac.Sum(nil)), signed
}
