package model

import "encoding/json"

// Channels over which a provider tells the shop about a payment.
const (
	ChannelCallback = "callback" // server to server
	ChannelReturn   = "return"   // through the shopper's browser
)

// Signatures that the message builder can put on a message.
const (
	SignatureValid     = "valid"
	SignatureMissing   = "missing"
	SignatureEmpty     = "empty"
	SignatureTruncated = "truncated" // the first half of the valid one
	SignatureWrongKey  = "wrong-key"
	// SignatureTampered is the valid signature of the message as it was before
	// State and Fields changed it.
	SignatureTampered = "tampered"
)

// Encodings are valid but awkward ways to write the same message. A provider
// ignores those that its format has no room for.
const (
	EncodingSpaced    = "spaced"    // JSON with spaces between its tokens
	EncodingReordered = "reordered" // fields in reverse order
	EncodingEscaped   = "escaped"   // JSON with \/ and \uXXXX escapes
	EncodingSymbols   = "symbols"   // a nonce that puts + and / into a base64 signature
	EncodingPercent   = "percent"   // %20 instead of + in a form or a query
)

// MessageSpec asks the sandbox to build a message about a payment. The zero
// value gives the genuine callback for the present state.
type MessageSpec struct {
	Channel string `json:"channel,omitempty"`
	// State is the state, or the event, that the message claims.
	State string `json:"state,omitempty"`
	// Callback, if given, is the id of one of the payment's callbacks. The message then
	// says what that one says, however much has happened since.
	Callback uint64 `json:"callback,omitempty"`
	// Fields replace or add signed fields; null removes one.
	Fields map[string]json.RawMessage `json:"fields,omitempty"`
	// Unsigned fields are appended to a form or a query after signing.
	Unsigned map[string]string `json:"unsigned,omitempty"`
	// Age moves the timestamp into the past, or with a minus into the future.
	Age Duration `json:"age,omitzero"`
	// Timestamp, in Unix seconds, and Nonce are fresh unless given.
	Timestamp int64    `json:"timestamp,omitempty"`
	Nonce     string   `json:"nonce,omitempty"`
	Encodings []string `json:"encodings,omitempty"`
	Signature string   `json:"signature,omitempty"`
	// Key, if given, is the key of a SignatureWrongKey. It may be empty.
	Key *string `json:"key,omitempty"`
	// Send makes the sandbox deliver the message once, outside the queue.
	Send bool `json:"send,omitempty"`
}

// BuiltMessage is the answer to a MessageSpec.
type BuiltMessage struct {
	Exchange         // has a response or an error only if the message was sent
	State     string `json:"state"`
	Timestamp int64  `json:"timestamp"`
	Nonce     string `json:"nonce"`
}
