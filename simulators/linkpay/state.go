package linkpay

import (
	"cmp"
	"time"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// Values of payment_state. The first and the last are only in the status API.
const (
	stateInitial    = "initial"
	stateWaiting    = "waiting_for_3ds_response"
	stateAuthorised = "authorised"
	stateSettled    = "settled"
	stateFailed     = "failed"
	stateCancelled  = "cancelled"
	stateAbandoned  = "abandoned"
)

// Values of subscription_state. A subscription also starts as stateInitial and
// may end as stateExpired, which are the sandbox's words and never announced.
const (
	stateActive     = "active"
	stateUnsettled  = "unsettled"
	stateNotCreated = "failed_to_be_created"
	stateByCustomer = "cancelled_by_customer"
	stateByMerchant = "cancelled_by_merchant"
	stateByFailure  = "cancelled_by_failed_payment"
	stateExpired    = "expired"
)

const (
	jobExpiry  = "expiry" // of an attempt, or of a subscription's plan
	jobBilling = "billing"
)

func attemptMachine() engine.Machine {
	moves := []engine.Move{{From: stateInitial, To: stateWaiting, When: "the bank asks the payer to confirm"}}
	for _, from := range []string{stateInitial, stateWaiting} {
		moves = append(moves,
			engine.Move{From: from, To: stateSettled, When: "the card was charged"},
			engine.Move{From: from, To: stateAuthorised, When: "the amount is reserved on the card"},
			engine.Move{From: from, To: stateFailed, When: "it was refused"},
			engine.Move{From: from, To: stateCancelled, When: "the payer cancelled"},
			engine.Move{From: from, To: stateAbandoned, When: "the payer did not finish in time"},
		)
	}
	return engine.Machine{Name: "payment", Moves: append(moves,
		engine.Move{From: stateAuthorised, To: stateSettled, When: "the reserved amount was collected"})}
}

func subscriptionMachine() engine.Machine {
	moves := []engine.Move{
		{From: stateInitial, To: stateActive, When: "the customer signed up"},
		{From: stateInitial, To: stateNotCreated, When: "the sign-up did not succeed"},
		{From: stateActive, To: stateUnsettled, When: "a charge failed"},
		{From: stateUnsettled, To: stateActive, When: "the charge succeeded after all"},
		{From: stateUnsettled, To: stateByFailure, When: "no retries are left"},
	}
	for _, from := range []string{stateActive, stateUnsettled} {
		moves = append(moves,
			engine.Move{From: from, To: stateByCustomer, When: "the customer cancelled"},
			engine.Move{From: from, To: stateByMerchant, When: "the merchant cancelled"},
			engine.Move{From: from, To: stateExpired, When: "the plan has ended"},
		)
	}
	return engine.Machine{Name: "subscription", Moves: moves}
}

// order is what a link's form held when it was sent. Later changes to the link
// leave it alone.
type order struct {
	Link              string      `json:"link"`
	Title             string      `json:"title,omitempty"`
	Language          string      `json:"language"`
	ProcessingAccount string      `json:"processingAccount"`
	ThreeDSecure      bool        `json:"threeDSecure"`
	Currency          string      `json:"currency"`
	Terms             string      `json:"terms,omitempty"`
	Plan              string      `json:"plan,omitempty"`
	Attributes        []attribute `json:"attributes"`
}

type attribute struct {
	Name               string `json:"name"`
	Label              string `json:"label"`
	Value              string `json:"value"`
	CustomerChangeable bool   `json:"customerChangeable,omitempty"`
	Required           bool   `json:"required,omitempty"`
}

func (o *order) value(name string) string {
	for _, a := range o.Attributes {
		if a.Name == name {
			return a.Value
		}
	}
	return ""
}

func (o *order) holder() string { return cmp.Or(o.value(fieldName), "Mari Näidis") }

// attempt is one try at paying, or one charge of a subscription.
type attempt = engine.Record[attemptData]

type attemptData struct {
	Order         order  `json:"order"`
	LinkReference string `json:"linkReference"`
	Subscription  string `json:"subscription,omitempty"`
	Renewal       bool   `json:"renewal,omitempty"`
	Card          *card  `json:"card,omitempty"`
	// Result is empty until the attempt is over.
	Result     string           `json:"result,omitempty"`
	At         time.Time        `json:"at,omitzero"`
	State3DS   string           `json:"state3ds,omitempty"`
	STAN       string           `json:"stan,omitempty"`
	FraudScore int              `json:"fraudScore,omitempty"`
	Error      *processingError `json:"error,omitempty"`
}

type processingError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func (d *attemptData) open() bool { return d.Result == "" }

// pair is the default order reference, and the end of the page's path.
func (d *attemptData) pair() string { return d.Order.Link + "/" + d.LinkReference }
func (d *attemptData) path() string { return linkPath + "/" + d.pair() }

func isPaid(state string) bool { return state == stateSettled || state == stateAuthorised }

// isCardCheck reports whether an attempt only starts a free trial.
func isCardCheck(a *attempt) bool { return a.Amount == 0 }

func amountOf(p *engine.Payment) money.Cents { return money.Cents(p.Amount) }

type subscription = engine.Record[subscriptionData]

type subscriptionData struct {
	Order    order     `json:"order"`
	Plan     plan      `json:"plan"`
	Customer string    `json:"customer"`
	Card     *card     `json:"card,omitempty"`
	SignUp   string    `json:"signUp"` // the first attempt's id
	Latest   string    `json:"latest"` // the newest one's
	Since    time.Time `json:"since,omitzero"`
	Changed  time.Time `json:"changed"` // when the state last did
	// Paid counts the successful charges, and so numbers the next one.
	Paid     int       `json:"paid"`
	Failures int       `json:"failures,omitempty"` // of the next one, so far
	Next     time.Time `json:"next,omitzero"`
}

func isRunning(s *subscription) bool { return s.State == stateActive || s.State == stateUnsettled }

// Ids tell the two kinds of record apart by their length.
const (
	attemptIDLength      = 64
	subscriptionIDLength = 24
)

func isSubscription(id string) bool { return len(id) == subscriptionIDLength }

func loadAttempt(tx *engine.Tx, id string) (*attempt, error) {
	return engine.Load[attemptData](tx, name, id)
}

func loadSubscription(tx *engine.Tx, id string) (*subscription, error) {
	return engine.Load[subscriptionData](tx, name, id)
}
