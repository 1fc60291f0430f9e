package inbank

import (
	"slices"
	"time"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// States of a session and of a contract, in Inbank's words.
const (
	statePending   = "pending"
	stateGranted   = "granted"
	stateCompleted = "completed"
	stateDeclined  = "declined"
	stateCancelled = "cancelled" // a contract can be cancelled too
	stateExpired   = "expired"

	stateUnsigned   = "unsigned"
	stateSigned     = "signed"
	stateActivated  = "activated"
	stateTerminated = "terminated"
)

func machines() []engine.Machine { return []engine.Machine{sessionMachine(), contractMachine()} }

func sessionMachine() engine.Machine {
	return engine.Machine{Name: "session", Moves: []engine.Move{
		{From: statePending, To: stateGranted, When: "the customer signed, and the shop has to approve"},
		{From: statePending, To: stateCompleted, When: "the purchase is financed"},
		{From: statePending, To: stateDeclined, When: "the decision was negative"},
		{From: statePending, To: stateCancelled, When: "the application was called off"},
		{From: statePending, To: stateExpired, When: "the customer did not finish in time"},
		{From: stateGranted, To: stateCompleted, When: "the contract is active"},
		{From: stateGranted, To: stateCancelled, When: "the contract was cancelled"},
	}}
}

func contractMachine() engine.Machine {
	return engine.Machine{Name: "contract", Moves: []engine.Move{
		{From: stateUnsigned, To: stateSigned, When: "the customer and Inbank signed"},
		{From: stateUnsigned, To: stateCancelled, When: "it was never signed"},
		{From: stateSigned, To: stateActivated, When: "nothing more was needed"},
		{From: stateSigned, To: stateCancelled, When: "it was never activated"},
		{From: stateActivated, To: stateTerminated, When: "it was ended early"},
	}}
}

// A stage is how far the customer has come while the session is pending. Each
// has a page of the same name, apart from the last.
const (
	stageOffer     = "offer"
	stageApplicant = "applicant"
	stageReview    = "review"
	stageDecision  = "decision" // the decision was positive
	stageSigning   = "signing"
	stageDone      = "done"
)

// session is one e-POS session with its contract, as stored.
type session = engine.Record[sessionData]

type sessionData struct {
	Version       version     `json:"version"`
	ProductCode   string      `json:"productCode"` // as the shop spelt it
	ProductName   string      `json:"productName"`
	ProductType   string      `json:"productType"`
	NeedsApproval bool        `json:"needsApproval,omitempty"`
	Locale        string      `json:"locale"`
	ValidUntil    time.Time   `json:"validUntil"` // sandbox time
	URLs          partnerURLs `json:"urls"`
	// Echo holds the parts of the request that reading the session returns. It is
	// JSON kept as text, since a RawMessage would be parsed again at each save.
	Echo string `json:"echo"`

	AmountSource string      `json:"amountSource"`
	AddedVAT     *addedVAT   `json:"addedVat,omitempty"`
	Rental       *basket     `json:"rental,omitempty"`
	Period       int         `json:"period"`
	Monthly      money.Cents `json:"monthly"` // gross

	Stage           string    `json:"stage"`
	Applicant       applicant `json:"applicant,omitzero"`
	ApplicationUUID string    `json:"applicationUuid,omitempty"`
	CustomerUUID    string    `json:"customerUuid,omitempty"`
	// A purchase has a contract of its own, or joins an earlier one.
	Contract       *contract `json:"contract,omitempty"`
	JoinedContract string    `json:"joinedContract,omitempty"`
	// LeftByCustomer is set if the customer cancelled, and not the shop.
	LeftByCustomer bool `json:"leftByCustomer,omitempty"`
}

type partnerURLs struct {
	Return   string `json:"return,omitempty"`
	Cancel   string `json:"cancel,omitempty"`
	Callback string `json:"callback,omitempty"`
}

type applicant struct {
	IdentityCode string `json:"identityCode,omitempty"`
	FirstName    string `json:"firstName,omitempty"`
	LastName     string `json:"lastName,omitempty"`
	Email        string `json:"email,omitempty"`
	Mobile       string `json:"mobile,omitempty"`
}

type contract struct {
	UUID         string    `json:"uuid"`
	TermsUUID    string    `json:"termsUuid"`
	Number       string    `json:"number"`
	State        string    `json:"state"`
	SignedAt     time.Time `json:"signedAt,omitzero"`
	ApprovedAt   time.Time `json:"approvedAt,omitzero"`
	ActivatedAt  time.Time `json:"activatedAt,omitzero"`
	TerminatedAt time.Time `json:"terminatedAt,omitzero"`
}

func load(tx *engine.Tx, id string) (*session, error) { return engine.Load[sessionData](tx, name, id) }

// A session is also found by these aliases.
func contractAlias(uuid string) string { return "contract:" + uuid }
func assetAlias(uuid string) string    { return "asset:" + uuid }

// customerAlias leads to the session with a customer's Pay next month contract.
func customerAlias(uuid string) string { return "customer:" + uuid }

func loadByAlias(tx *engine.Tx, alias string) (*session, error) {
	return engine.LoadByAlias[sessionData](tx, name, alias)
}

// contractUUID is empty until there is a contract.
func (d *sessionData) contractUUID() string {
	if d.Contract != nil {
		return d.Contract.UUID
	}
	return d.JoinedContract
}

// contractState is the state of a session's own contract, or of the one that it has joined. It is empty if there is none.
func contractState(tx *engine.Tx, s *session) string {
	owner, err := loadByAlias(tx, contractAlias(s.Data.contractUUID()))
	if err != nil {
		return ""
	}
	return owner.Data.Contract.State
}

func (d *sessionData) contractIs(states ...string) bool {
	return d.Contract != nil && slices.Contains(states, d.Contract.State)
}

func (d *sessionData) awaitsApproval() bool {
	return d.NeedsApproval && d.contractIs(stateSigned) && d.Contract.ApprovedAt.IsZero()
}

func (d *sessionData) identified() bool {
	return d.Rental == nil || len(d.Rental.missingIdentifiers()) == 0
}

func (d *sessionData) undecided() bool {
	return d.Stage == stageOffer || d.Stage == stageApplicant || d.Stage == stageReview
}
