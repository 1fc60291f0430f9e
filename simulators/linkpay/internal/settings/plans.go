package settings

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"

	"paysandbox/internal/lib/money"
	"paysandbox/simulators/linkpay/internal/calendar"
)

// DefaultProcessingAccount is that of a link or a plan which names none.
const DefaultProcessingAccount = "EUR3D1"

var currencyCode = regexp.MustCompile(`^[A-Z]{3}$`)

// ProcessingAccount sets the currency of a payment, and how its card is handled.
type ProcessingAccount struct {
	Currency     string `json:"currency"`
	ThreeDSecure bool   `json:"threeDSecure"`
	// CaptureDelayDays, if above 0, makes a card payment stay authorised until it is captured or that many days pass.
	CaptureDelayDays int `json:"captureDelayDays"`
}

func (a *ProcessingAccount) check() error {
	if !currencyCode.MatchString(a.Currency) {
		return fmt.Errorf("currency must be a code such as EUR, not %.50q", a.Currency)
	}
	if a.CaptureDelayDays < 0 || a.CaptureDelayDays > 365 {
		return fmt.Errorf("captureDelayDays must be from 0 to 365, not %d", a.CaptureDelayDays)
	}
	return nil
}

// Plan is what a subscription costs, and when.
type Plan struct {
	Name              string      `json:"name"`
	Price             money.Cents `json:"price"`
	ProcessingAccount string      `json:"processingAccount"`
	calendar.Schedule
}

// completePlan fills in a plan's defaults, and checks it.
func (s *Settings) completePlan(p *Plan) error {
	p.ProcessingAccount = cmp.Or(p.ProcessingAccount, DefaultProcessingAccount)
	p.CycleLength = cmp.Or(p.CycleLength, 1)
	p.BillingDay = cmp.Or(p.BillingDay, 1)
	switch {
	case p.Name == "" || len(p.Name) > MaxLabel:
		return fmt.Errorf("name must have 1 to %d bytes", MaxLabel)
	case p.Price <= 0:
		return errors.New("price must be above 0, such as 9.99")
	}
	return cmp.Or(p.Check(), checkKnown("processingAccount", p.ProcessingAccount, s.ProcessingAccounts))
}
