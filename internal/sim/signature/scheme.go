package signature

import (
	"cmp"
	"crypto"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// Signer is implemented by a simulator whose messages can be signed and
// verified with no sandbox running.
type Signer interface {
	// Schemes lists the kinds of signed message. Of two that fit, the first counts.
	Schemes() []Scheme
}

// Scheme is one kind of signed message. Its functions take a message as
// somebody pasted it, so any piece of it may be missing.
type Scheme struct {
	Kind  string // for a flag
	Title string // for people
	// Fits reports whether a message looks like this kind, signed or not.
	Fits func(model.Message) bool
	// Identity, if set, returns the lookup key by which the message names its
	// account. See engine.Settings.
	Identity func(model.Message) string
	// Read returns an error if the message lacks what is to be signed.
	Read func(Options, model.Message) (Reading, error)
	// Write puts a signature into the message, and a stamp if it needs one. It is
	// first called with none, to complete the message for Read.
	Write func(o Options, m model.Message, signature string) model.Message
}

// Reading is what a scheme finds in a message.
type Reading struct {
	Claim
	// Flaw is a problem that no digest could mend, such as a missing signature.
	Flaw string
	// Notes are worth knowing even of a message that verifies.
	Notes []string
}

// Options hold the message's account, and what the user's flags say.
type Options struct {
	Account *engine.Account
	// These are empty unless they override the account's settings.
	Secret, MerchantID string
	Hash               crypto.Hash
	// Stamp overrides the message's own, and Fresh stands in if it has none.
	Stamp, Fresh Stamp
}

// Key returns the key to sign with, given the account's.
func (o Options) Key(accounts Key) Key {
	if o.Secret != "" {
		return Key{Name: "the given secret", Value: o.Secret}
	}
	return accounts
}

// Stamp makes one sending of a message differ from the next.
type Stamp struct{ Nonce, Timestamp string }

// StampFor returns the stamp to sign with, given the message's own.
func (o Options) StampFor(own Stamp) Stamp {
	return Stamp{
		Nonce:     cmp.Or(o.Stamp.Nonce, own.Nonce, o.Fresh.Nonce),
		Timestamp: cmp.Or(o.Stamp.Timestamp, own.Timestamp, o.Fresh.Timestamp),
	}
}

// Stamped returns the pairs with a nonce and a timestamp.
func (o Options) Stamped(pairs Pairs) Pairs {
	stamp := o.StampFor(Stamp{pairs.Get("nonce"), pairs.Get("timestamp")})
	return pairs.With("nonce", stamp.Nonce).With("timestamp", stamp.Timestamp)
}
