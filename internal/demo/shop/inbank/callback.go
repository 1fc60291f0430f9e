package inbank

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
)

// read parses the form that both the server and the browser post. It is never
// conclusive: the guide calls it a trigger for reading the session.
func (i *Integration) read(r *http.Request, _ flow.Channel) (flow.Message, error) {
	if err := r.ParseForm(); err != nil {
		return flow.Message{}, err
	}
	text, timestamp := r.PostForm.Get("message"), r.PostForm.Get("timestamp")
	var message struct {
		UUID      string `json:"uuid"`
		Status    string `json:"status"`
		Reference string `json:"purchase_reference"`
	}
	if err := json.Unmarshal([]byte(text), &message); err != nil {
		return flow.Message{}, fmt.Errorf("the form field message must hold JSON: %w", err)
	}
	return flow.Message{
		Claim: flow.Facts{
			Payment: message.UUID, Reference: message.Reference,
			State: message.Status, Outcome: outcome(message.Status),
		},
		Signature: r.PostForm.Get("hmac"),
		Expected:  sign(i.config.APIKey, timestamp, i.signedText(text)),
		Timestamp: timestamp,
	}, nil
}

// sign takes the message as the form decoder gave it, never parsed and written again.
func sign(key, timestamp, message string) string {
	mac := hmac.New(sha512.New, []byte(key))
	mac.Write([]byte(timestamp + "." + message))
	return hex.EncodeToString(mac.Sum(nil))
}
