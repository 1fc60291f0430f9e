package model

import "time"

// Kinds of Event.
const (
	EventRequest    = "request"    // the shop called the API
	EventTransition = "transition" // a state machine moved
	EventCallback   = "callback"   // one attempt to deliver a callback
	EventReturn     = "return"     // a browser return was handed to the shopper
	EventPage       = "page"       // the shopper did something on a hosted page
	EventMessage    = "message"    // a test had a message built
	EventRule       = "rule"       // a hold, preset or fault was set, used or removed
	EventWarning    = "warning"    // something was tolerated
	EventHangUp     = "hang-up"    // the shop stopped waiting for a delayed answer
	EventNote       = "note"
)

// Event is one entry on a payment's timeline.
type Event struct {
	Seq     uint64    `json:"seq"` // counts from 1 within the payment
	At      time.Time `json:"at"`  // sandbox time
	Kind    string    `json:"kind"`
	Summary string    `json:"summary"`

	// Transitions only.
	Machine string `json:"machine,omitempty"`
	From    string `json:"from,omitempty"`
	To      string `json:"to,omitempty"`

	// Requests only: the OpenAPI operation id and its x-role.
	Operation string `json:"operation,omitempty"`
	Role      string `json:"role,omitempty"`

	// Callback is the id of the callback that this attempt belongs to, and
	// State is what a callback, return or built message announces.
	Callback uint64 `json:"callback,omitempty"`
	State    string `json:"state,omitempty"`

	// Injected marks misbehaviour that a test asked for.
	Injected bool `json:"injected,omitempty"`
	// Assumption is set if a warning or a refusal rests on what the sandbox assumes.
	Assumption string    `json:"guess,omitempty"`
	Exchange   *Exchange `json:"exchange,omitempty"`
}

// Change is what the event stream announces: an event on a payment's
// timeline, without its exchange, or news that belongs to no payment.
type Change struct {
	Account  string `json:"account"`
	Provider string `json:"provider,omitempty"`
	Payment  string `json:"payment,omitempty"`
	Kind     string `json:"kind"` // an event's kind, or one of those below
	Summary  string `json:"summary"`
}

// Kinds of Change that are not timeline events.
const (
	ChangeRejected = "rejected"
	ChangeClock    = "clock"
	ChangeReset    = "reset"
)
