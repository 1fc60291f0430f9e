package settings

import (
	"fmt"
	"slices"
)

// MethodCard is the payment method that is no bank.
const MethodCard = "card"

const maxBanks = 50

// Bank is one that a payment made by API can be paid through.
type Bank struct {
	Source  string `json:"source"` // its name in the API, such as seb_ob_ee
	Name    string `json:"name"`
	Country string `json:"country"`
}

// FindBank returns the bank with a source, or nil.
func (s *Settings) FindBank(source string) *Bank {
	i := slices.IndexFunc(s.Banks, func(b Bank) bool { return b.Source == source })
	if i < 0 {
		return nil
	}
	return &s.Banks[i]
}

func (s *Settings) checkBanks() error {
	if len(s.Banks) > maxBanks {
		return fmt.Errorf("there are %d banks, and the most is %d", len(s.Banks), maxBanks)
	}
	for i, b := range s.Banks {
		isFirst := s.FindBank(b.Source) == &s.Banks[i]
		if !plainToken.MatchString(b.Source) || b.Source == MethodCard || !isFirst {
			return fmt.Errorf("banks[%d].source must be a name of its own, such as seb_ob_ee, not %.100q", i, b.Source)
		}
		if b.Name == "" || len(b.Name) > MaxLabel || len(b.Country) != 2 {
			return fmt.Errorf("banks[%d] needs a name of at most %d bytes, and a country such as EE", i, MaxLabel)
		}
	}
	if err := s.BankBands.Check(Outcomes()...); err != nil {
		return fmt.Errorf("bankBands: %w", err)
	}
	return nil
}
