// Package outbound follows what a shop sends outward: its queries, its mail, and
// its calls to HTTP services and to the provider. It can stop any one of them. It
// opens no connections: the services tell it of each call, and obey its answer.
package outbound

// Kind is what a call does.
type Kind int

// The kinds up to Opaque go through a relay.
const (
	// Setup prepares a connection, and is never a step.
	Setup Kind = iota
	Begin
	Read
	Write
	// Commit ends a transaction, whether it keeps the work or takes it back.
	Commit
	// Opaque is a message in a protocol that the relay cannot read.
	Opaque
	Mail
	// Lookup is an HTTP request that changes nothing, and Request is any other.
	Lookup
	Request
	Provider
)

// Relayed reports whether calls of this kind go through a relay.
func (k Kind) Relayed() bool { return k <= Opaque }

// Changes reports whether a call of this kind is known to leave something behind.
func (k Kind) Changes() bool { return k == Write || k == Commit || k == Mail || k == Request }

// Call is one thing that the shop sends outward.
type Call struct {
	Service string
	Kind    Kind
	// Connection tells a relay's connections apart. It is zero for other calls.
	Connection uint64
	// Text is what a report shows. Shape is the same without a statement's values.
	Text, Shape string
	// Content is the rest of the call, in which an order's names are looked for too.
	Content string
	// RepeatKey is the same for HTTP requests that the receiver carries out only once.
	RepeatKey string
}

// Fate is what becomes of a call.
type Fate int

// Only a mail can be refused. The sandbox has already answered a call to the
// provider, so that can only be delayed.
const (
	Pass Fate = iota
	CutBefore
	CutAfter // the call takes effect, and its answer is lost
	Refuse
)
