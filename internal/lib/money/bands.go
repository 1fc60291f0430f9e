package money

import (
	"fmt"
	"slices"
	"strings"
)

// Band gives an outcome to the amounts from From to To, both included.
type Band struct {
	From    Cents  `json:"from"`
	To      *Cents `json:"to,omitempty"` // nil means no upper end
	Outcome string `json:"outcome"`
}

// Bands decide demo payments by their amount. The first that matches counts.
type Bands []Band

// Decide returns the outcome for an amount, or otherwise if no band has it.
func (bands Bands) Decide(amount Cents, otherwise string) string {
	for _, b := range bands {
		if amount >= b.From && (b.To == nil || amount <= *b.To) {
			return b.Outcome
		}
	}
	return otherwise
}

// Check reports a band that is empty, or has none of the given outcomes.
func (bands Bands) Check(outcomes ...string) error {
	for i, b := range bands {
		if b.To != nil && *b.To < b.From {
			return fmt.Errorf("bands[%d] ends at %s, before it starts at %s", i, b.To, b.From)
		}
		if !slices.Contains(outcomes, b.Outcome) {
			return fmt.Errorf("bands[%d].outcome is %q: use one of %s", i, b.Outcome, strings.Join(outcomes, ", "))
		}
	}
	return nil
}
