package linkpay

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"

	"paysandbox/internal/lib/money"
	"paysandbox/simulators/linkpay/internal/calendar"
)

const defaultProcessingAccount = "EUR3D1"

var currencyCode = regexp.MustCompile(`^[A-Z]{3}$`)

type processingAccount struct {
	Currency     string `json:"currency"`
	ThreeDSecure bool   `json:"threeDSecure"`
}

func (a *processingAccount) check() error {
	if !currencyCode.MatchString(a.Currency) {
		return fmt.Errorf("currency must be a code such as EUR, not %.50q", a.Currency)
	}
	return nil
}

type plan struct {
	Name              string      `json:"name"`
	Price             money.Cents `json:"price"`
	ProcessingAccount string      `json:"processingAccount"`
	calendar.Schedule
}

// completePlan fills in a plan's defaults, and checks it.
func (s *settings) completePlan(p *plan) error {
	p.ProcessingAccount = cmp.Or(p.ProcessingAccount, defaultProcessingAccount)
	p.CycleLength, p.BillingDay = cmp.Or(p.CycleLength, 1), cmp.Or(p.BillingDay, 1)
	switch {
	case p.Name == "" || len(p.Name) > maxLabel:
		return fmt.Errorf("name must have 1 to %d bytes", maxLabel)
	case p.Price <= 0:
		return errors.New("price must be above 0, such as 9.99")
	}
	return cmp.Or(p.Check(), checkKnown("processingAccount", p.ProcessingAccount, s.ProcessingAccounts))
}
