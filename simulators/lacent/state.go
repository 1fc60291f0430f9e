package lacent

import (
	"strings"
	"time"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// Decisions on a payment request, in Lacent's words. A refund is either Accepted or Rejected.
const (
	stateInProgress = "InProgress"
	statePending    = "Pending"
	stateAccepted   = "Accepted"
	stateRejected   = "Rejected"
	stateCancelled  = "Cancelled"
)

func machines() []engine.Machine { return []engine.Machine{requestMachine()} }

func requestMachine() engine.Machine {
	return engine.Machine{Name: "payment request", Moves: []engine.Move{
		{From: stateInProgress, To: stateAccepted, When: "the credit is granted, and the amount captured"},
		{From: stateInProgress, To: stateRejected, When: "the credit is refused"},
		{From: stateInProgress, To: statePending, When: "documents have to be checked first"},
		{From: stateInProgress, To: stateCancelled, When: "the customer chose to pay in another way"},
		{From: statePending, To: stateAccepted, When: "the documents are in order, and the amount is captured"},
		{From: statePending, To: stateRejected, When: "the documents are not in order"},
		{From: statePending, To: stateCancelled, When: "the customer withdrew"},
	}}
}

// A stage is how far the customer has come while the request is in progress. Each has a page.
const (
	stageLogin    = "login"
	stageRegister = "register"
	stageIncome   = "income"
	stageDecision = "decision"
)

// payment is one payment request with its refunds, as stored.
type payment = engine.Record[paymentData]

type paymentData struct {
	Method       string `json:"method"`
	MerchantName string `json:"merchantName"`
	Lines        []line `json:"lines,omitempty"`
	// An offline request has a barcode. An online one has the URLs, the applicant and a stage.
	Offline     bool      `json:"offline,omitempty"`
	Barcode     string    `json:"barcode,omitempty"`
	CallbackURL string    `json:"callbackUrl,omitempty"`
	CancelURL   string    `json:"cancelUrl,omitempty"`
	Applicant   applicant `json:"applicant,omitzero"`
	Stage       string    `json:"stage,omitempty"`

	// Outcome is what the assessment found. It says how Pending ends too.
	Outcome      string    `json:"outcome,omitempty"`
	DecidedAt    time.Time `json:"decidedAt"`             // of the present state, in sandbox time
	PendingUntil time.Time `json:"pendingUntil,omitzero"` // sandbox time
	Rejection    rejection `json:"rejection,omitzero"`
	Refunds      []refund  `json:"refunds,omitempty"`
}

// line and applicant are stored under the names that requests give them.
type line struct {
	Description string `json:"description"`
	Price       int64  `json:"itemPrice"`
	Count       int64  `json:"numberOfItems"`
}

// Each is the price of one item, for the pages.
func (l line) Each() money.Cents { return money.Cents(l.Price) }

type applicant struct {
	FirstName string `json:"firstName,omitempty"`
	Prefix    string `json:"prefixLastName,omitempty"`
	LastName  string `json:"lastName,omitempty"`
	Email     string `json:"emailAddress,omitempty"`
}

type rejection struct {
	Code   string `json:"code"`
	Reason string `json:"reason"`
}

type refund struct {
	ID        string    `json:"id"`
	At        time.Time `json:"at"`
	Amount    int64     `json:"amount"`
	Response  string    `json:"response"`
	Reason    string    `json:"reason,omitempty"`
	Reference string    `json:"reference,omitempty"`
	// Key and Request are digests of the path's id and of the body, by which a
	// repeat is recognised. They are empty if the id was the payment's own.
	Key     string `json:"key,omitempty"`
	Request string `json:"request,omitempty"`
}

// load ignores case, as readers of UUIDs do.
func load(tx *engine.Tx, id string) (*payment, error) {
	return engine.Load[paymentData](tx, name, strings.ToLower(id))
}

func isInProgress(p *payment) bool { return p.State == stateInProgress }
func isPending(p *payment) bool    { return p.State == statePending }

// isOpen reports whether the decision can still change.
func isOpen(p *payment) bool { return isInProgress(p) || isPending(p) }

func refunded(p *payment) (cents int64) {
	for _, r := range p.Data.Refunds {
		if r.Response == stateAccepted {
			cents += r.Amount
		}
	}
	return cents
}

// openAmount is what can still be refunded.
func openAmount(p *payment) int64 {
	if p.State != stateAccepted {
		return 0
	}
	return p.Amount - refunded(p)
}
