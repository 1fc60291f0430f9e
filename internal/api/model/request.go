package model

import "time"

// Causes for which a request is rejected.
const (
	CauseRoute    = "route"          // no such path, or not with this method
	CauseAuth     = "authentication" // credentials, signature, nonce or address
	CauseInvalid  = "invalid"        // the parameters or the body
	CauseNotFound = "not-found"      // no such payment, contract or product
	CauseState    = "state"          // well formed, but not possible now
	CauseInjected = "injected"       // a fault that a test asked for
	CauseInternal = "internal"       // the sandbox itself failed or is full
)

// Request is one entry in the log of calls to the providers' routes.
type Request struct {
	Seq uint64    `json:"seq"`
	At  time.Time `json:"at"` // real time
	// Account is empty if the request named no known account.
	Account   string `json:"account"`
	Provider  string `json:"provider"`
	Operation string `json:"operation,omitempty"`
	Role      string `json:"role,omitempty"`
	Payment   string `json:"payment,omitempty"`
	// Cause is empty for a request that was accepted.
	Cause string `json:"cause,omitempty"`
	Hint  string `json:"hint,omitempty"`
	// Assumption is set if the refusal rests only on what the sandbox assumes where
	// the provider's guide is silent. It names that, and any setting that changes it.
	Assumption string    `json:"guess,omitempty"`
	Injected   bool      `json:"injected,omitempty"`
	Warnings   []Warning `json:"warnings,omitempty"`
	Exchange   Exchange  `json:"exchange"`
}

// Warning is something that the sandbox tolerated.
type Warning struct {
	Message string `json:"message"`
	// Assumption is set if the request differs only from what the sandbox assumes,
	// so the real provider may well accept it.
	Assumption string `json:"guess,omitempty"`
}

// RequestList is a part of the request log, oldest first.
type RequestList struct {
	Requests []Request `json:"requests"`
	// Last is the newest sequence number in the whole log.
	Last uint64 `json:"last"`
	// More is set if the limit cut the list short.
	More bool `json:"more"`
	// Truncated is set if the log has dropped entries after the one asked for.
	Truncated bool `json:"truncated"`
}
