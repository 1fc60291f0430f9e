package model

import "net/http"

// Kinds of Rule.
const (
	RuleHold   = "hold"
	RulePreset = "preset"
	RuleFault  = "fault"
)

// Targets and outcomes that mean the same for every provider.
const (
	// TargetCallbacks holds a payment's callbacks. As a fault, with Drop, it
	// loses the merchant's answer to one.
	TargetCallbacks = "callbacks"
	// TargetDecision presets the outcome that the amount would otherwise decide.
	TargetDecision = "decision"

	OutcomeAccept  = "accept"
	OutcomeDecline = "decline"

	// RoleCreate and RoleStatus name API operations whatever their version.
	RoleCreate = "create"
	RoleStatus = "status"
)

// Rule is a hold, a preset outcome or a fault. It matches one payment, or every
// payment with a reference (used yet or not), or else the whole account.
type Rule struct {
	ID        string `json:"id,omitempty"`
	Kind      string `json:"kind,omitempty"`
	Account   string `json:"account,omitempty"`
	Provider  string `json:"provider,omitempty"`
	Payment   string `json:"payment,omitempty"`
	Reference string `json:"reference,omitempty"`
	// Target is what is held or preset. For a fault it is an operation's id or
	// role, "callbacks", or empty for any API call.
	Target  string `json:"target,omitempty"`
	Outcome string `json:"outcome,omitempty"`
	Fault
	// Times is how many more times a preset or a fault applies. Zero means
	// until it is removed.
	Times int `json:"times,omitempty"`
	// Owner is a label by which a tool can find its own rules again.
	Owner string `json:"owner,omitempty"`
}

// NoSuchRule is the answer to removing a rule that is not in force. Clients
// recognise it by its text.
func NoSuchRule(kind, id string) *Problem {
	return NewProblem(http.StatusNotFound, "there is no %s %.100q; it may be used up", kind, id)
}

// Fault says how an API call goes wrong.
type Fault struct {
	Status int      `json:"status,omitempty"` // answer with this error
	Delay  Duration `json:"delay,omitzero"`   // before the answer
	Drop   bool     `json:"drop,omitempty"`   // close the connection instead of answering
	// Commit lets the call take effect before Status or Drop hides that it did.
	Commit       bool `json:"commit,omitempty"`
	BadSignature bool `json:"badSignature,omitempty"`
}
