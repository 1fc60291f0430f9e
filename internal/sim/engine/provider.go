package engine

import (
	"encoding/json"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/message"
)

// Provider is what the engine needs from a simulator.
type Provider interface {
	Info() Info

	// Credentials generates the settings that a new account must not share
	// with the default one.
	Credentials(*ids.Source) map[string]any
	// ParseSettings reads and checks the provider's section of an account.
	ParseSettings(json.RawMessage) (Settings, error)

	// Describe tells what the control API shows of a payment.
	Describe(tx *Tx, id string) (Description, error)
	// Act runs one of Info's actions, by the provider's Actions table.
	Act(tx *Tx, id, action string, params json.RawMessage) error
	// RunJob does what Tx.Schedule asked for. tx.Now is the job's due time.
	RunJob(tx *Tx, id, kind string) error

	// Draft says what a message over a channel holds. An empty state means
	// the present one. Changes that it makes to a record are not saved.
	Draft(tx *Tx, id, channel, state string) (message.Draft, error)
	// Sign returns a message's signature, and the string it is computed over.
	Sign(*Account, message.Envelope) (signature, signed string)
	// Encode writes the message with a signature, or with none if that is nil.
	Encode(account *Account, envelope message.Envelope, signature *string) model.Message
}

// draft forgets the records that Draft loads. A provider may change one to
// describe a false state, and that must never become the payment's real state.
func (tx *Tx) draft(p *Payment, channel, state string) (message.Draft, error) {
	tx.saveRecords()
	tracked := tx.records
	tx.records = nil
	defer func() { tx.records = tracked }()
	return tx.engine.providers[p.Provider].Draft(tx, p.ID, channel, state)
}

// Info is what never changes about a provider.
type Info struct {
	Name  string // in routes, settings and reports
	Title string // for people
	// Defaults is the provider's section of the default account.
	Defaults json.RawMessage
	Machines []Machine
	Actions  []string
	// Drastic names the provider's own actions that end something or move money for good.
	Drastic []string

	// These are gjson paths into a record's data, to what a search looks at besides the payment itself.
	SearchWords []string // such as names
	SearchIDs   []string // such as contract numbers

	// These are the targets that rules can have, besides callbacks.
	Holds   []string            // kinds of job
	Presets map[string][]string // targets, with their outcomes
	Faults  []string            // ids and roles of API operations
	// SignsResponses is set if a fault can damage a response's signature.
	SignsResponses bool
}

// Settings is a provider's parsed section of an account. It is shared between
// goroutines, and so never changed.
type Settings interface {
	// LookupKeys are the values by which requests find the account, such as a
	// merchant id. No two accounts may share one.
	LookupKeys() []string
}

// Description is the provider's part of a model.PaymentDetail.
type Description struct {
	Checkout string
	Details  map[string]any
	Actions  []string // those possible now
}
