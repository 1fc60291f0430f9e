package linkpay

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
)

// Values of state_3ds.
const (
	secured         = "3ds"
	secureAttempted = "attempted"
	secureFailed    = "failed"
	secureNone      = "no3ds"
	secureUnknown   = "unknown"
)

// securePassword is the one of EveryPay's own 3-D Secure simulator.
const securePassword = "secret"

// issued is what a card's number tells about it.
type issued struct {
	Type    string `json:"type"`
	Issuer  string `json:"issuer"`
	Country string `json:"country"`
	Funding string `json:"funding"`
	Product string `json:"product"`
	Cobrand string `json:"cobrand,omitempty"`
	// State3DS is what 3-D Secure gives, unless it fails.
	State3DS string `json:"state3ds"`
	// Outcome and Renewals, if set, decide in place of the amount.
	Outcome  string `json:"outcome,omitempty"`
	Renewals string `json:"renewals,omitempty"`
}

type testCard struct {
	Label  string `json:"label"`
	Number string `json:"number"`
	Expiry string `json:"expiry"` // MM/YY
	CVC    string `json:"cvc"`
	issued
}

// card is what a payment keeps of the card that was entered.
type card struct {
	LastFour string `json:"lastFour"`
	Month    string `json:"month"`
	Year     string `json:"year"`
	Holder   string `json:"holder"`
	issued
}

var (
	cardNumber = regexp.MustCompile(`^[0-9]{12,19}$`)
	cardExpiry = regexp.MustCompile(`^(0?[1-9]|1[0-2]) ?/? ?(?:20)?([0-9]{2})$`)
	// anyCardNumber finds one that was typed or pasted into the wrong field.
	anyCardNumber = regexp.MustCompile(`([0-9][ -]?){12}`)
	cardCode      = regexp.MustCompile(`^[0-9]{3,4}$`)
)

func checkCards(cards []testCard) error {
	if len(cards) == 0 {
		return errors.New("cards must have at least one card")
	}
	for i, c := range cards {
		err := cmp.Or(
			model.CheckChoice("type", c.Type, "visa", "master_card"),
			model.CheckChoice("state3ds", c.State3DS, secured, secureAttempted, secureNone, secureUnknown),
			model.CheckChoice("outcome", cmp.Or(c.Outcome, outcomes()[0]), outcomes()...),
			model.CheckChoice("renewals", cmp.Or(c.Renewals, outcomes()[0]), chargeOutcomes()...),
		)
		if !cardNumber.MatchString(c.Number) || !cardExpiry.MatchString(c.Expiry) || !cardCode.MatchString(c.CVC) {
			err = errors.New("needs a number of 12 to 19 digits, an expiry such as 12/35, and a cvc of 3 or 4 digits")
		}
		if err != nil {
			return fmt.Errorf("cards[%d]: %w", i, err)
		}
	}
	return nil
}

func (s *settings) findCard(typed string) (testCard, bool) {
	number := strings.NewReplacer(" ", "", "-", "").Replace(typed)
	for _, c := range s.Cards {
		if c.Number == number {
			return c, true
		}
	}
	return testCard{}, false
}

// Spaced is the number in groups of four.
func (c testCard) Spaced() string {
	number := c.Number
	for i := (len(number) - 1) / 4 * 4; i > 0; i -= 4 {
		number = number[:i] + " " + number[i:]
	}
	return number
}

// LastFour is the end of the number.
func (c testCard) LastFour() string { return c.Number[len(c.Number)-4:] }

// entered is the card as typed, with a well-formed expiry. The bank declines it
// unless the expiry and the code are its own.
func (c testCard) entered(holder, expiry, cvc string) *card {
	used := &card{LastFour: c.LastFour(), Holder: holder, issued: c.issued}
	used.Month, used.Year = splitExpiry(expiry)
	if month, year := splitExpiry(c.Expiry); month != used.Month || year != used.Year || cvc != c.CVC {
		used.Outcome = outcomeWrongDetails
	}
	return used
}

func splitExpiry(expiry string) (month, year string) {
	parts := cardExpiry.FindStringSubmatch(expiry)
	number, _ := strconv.Atoi(parts[1]) // the pattern allows only digits
	return strconv.Itoa(number), "20" + parts[2]
}

// defaultCard is the card of a payer who changes nothing on the form.
func defaultCard(s *settings, o *order) *card {
	c := s.Cards[0]
	return c.entered(o.holder(), c.Expiry, c.CVC)
}

func (c *card) brand() string {
	if c.Type == "visa" {
		return "Visa"
	}
	return "Mastercard"
}

// Masked names the card on a page or a receipt.
func (c *card) Masked() string { return c.brand() + " •••• " + c.LastFour }
