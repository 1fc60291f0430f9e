package settings

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"paysandbox/internal/api/model"
)

// Values of state_3ds.
const (
	SecurePassed    = "3ds"
	SecureAttempted = "attempted"
	SecureFailed    = "failed"
	SecureNone      = "no3ds"
	SecureUnknown   = "unknown"
)

// CardTraits is what a card's number tells about it.
type CardTraits struct {
	Type    string `json:"type"`
	Issuer  string `json:"issuer"`
	Country string `json:"country"`
	Funding string `json:"funding"`
	Product string `json:"product"`
	Cobrand string `json:"cobrand,omitempty"`
	// State3DS is the result of 3-D Secure, unless that fails.
	State3DS string `json:"state3ds"`
	// Outcome and Renewals, if set, decide in place of the amount.
	Outcome  string `json:"outcome,omitempty"`
	Renewals string `json:"renewals,omitempty"`
}

// TestCard is a card that the card page takes.
type TestCard struct {
	Label  string `json:"label"`
	Number string `json:"number"`
	Expiry string `json:"expiry"` // MM/YY
	CVC    string `json:"cvc"`
	CardTraits
}

// The formats of a card's details. CardExpiry captures the month and the year.
var (
	cardNumber = regexp.MustCompile(`^[0-9]{12,19}$`)
	CardExpiry = regexp.MustCompile(`^(0?[1-9]|1[0-2]) ?/? ?(?:20)?([0-9]{2})$`)
	CardCode   = regexp.MustCompile(`^[0-9]{3,4}$`)
)

func checkCards(cards []TestCard) error {
	if len(cards) == 0 {
		return errors.New("cards must have at least one card")
	}
	for i, c := range cards {
		if err := c.check(); err != nil {
			return fmt.Errorf("cards[%d]: %w", i, err)
		}
	}
	return nil
}

func (c TestCard) check() error {
	if !cardNumber.MatchString(c.Number) || !CardExpiry.MatchString(c.Expiry) || !CardCode.MatchString(c.CVC) {
		return errors.New("needs a number of 12 to 19 digits, an expiry such as 12/35, and a cvc of 3 or 4 digits")
	}
	return cmp.Or(
		model.CheckChoice("type", c.Type, "visa", "master_card"),
		model.CheckChoice("state3ds", c.State3DS, SecurePassed, SecureAttempted, SecureNone, SecureUnknown),
		model.CheckChoice("outcome", cmp.Or(c.Outcome, model.OutcomeAccept), Outcomes()...),
		model.CheckChoice("renewals", cmp.Or(c.Renewals, model.OutcomeAccept), ChargeOutcomes()...),
	)
}

// FindCard finds the test card with a number, which may have spaces and dashes.
func (s *Settings) FindCard(typed string) (TestCard, bool) {
	number := strings.NewReplacer(" ", "", "-", "").Replace(typed)
	for _, c := range s.Cards {
		if c.Number == number {
			return c, true
		}
	}
	return TestCard{}, false
}

// Spaced is the number in groups of four.
func (c TestCard) Spaced() string {
	number := c.Number
	for i := (len(number) - 1) / 4 * 4; i > 0; i -= 4 {
		number = number[:i] + " " + number[i:]
	}
	return number
}

// LastFour is the end of the number.
func (c TestCard) LastFour() string { return c.Number[len(c.Number)-4:] }
