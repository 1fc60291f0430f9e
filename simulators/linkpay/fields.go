package linkpay

import (
	"encoding/json"
	"regexp"
	"unicode/utf8"

	"paysandbox/internal/lib/money"
	"paysandbox/simulators/linkpay/internal/mail"
)

const (
	fieldAmount         = "transaction_amount"
	fieldReference      = "order_reference"
	fieldName           = "customer_name"
	fieldEmail          = "customer_email"
	fieldInvoice        = "invoice_number"
	fieldSubscriptionID = "merchants_subscription_id"

	maxValue = 320 // characters, as on every hosted form
)

// fieldKind is a field that a link can have.
type fieldKind struct{ Name, Label, Example, Type, Autocomplete string }

// fieldKinds are in the order of the form.
func fieldKinds() []fieldKind {
	return []fieldKind{
		{Name: fieldAmount, Label: "Amount", Example: "25.00"},
		{Name: fieldReference, Label: "Order reference", Example: "order-1"},
		{Name: fieldInvoice, Label: "Invoice number", Example: "2024-001"},
		{Name: "reference_number", Label: "Reference number", Example: "1234561"},
		{Name: fieldSubscriptionID, Label: "Subscription number", Example: "member-1"},
		{Name: fieldName, Label: "Name", Example: "Mari Näidis", Autocomplete: "name"},
		{Name: fieldEmail, Label: "E-mail", Example: "mari@example.com", Type: "email", Autocomplete: "email"},
		{Name: "custom_field_1", Label: "Note", Example: "abc"},
		{Name: "custom_field_2", Label: "Note 2", Example: "abc"},
		{Name: "custom_field_3", Label: "Note 3", Example: "abc"},
		{Name: "custom_field_4", Label: "Note 4", Example: "abc"},
	}
}

func fieldNames() (names []string) {
	for _, kind := range fieldKinds() {
		names = append(names, kind.Name)
	}
	return names
}

// field is how one link uses a field.
type field struct {
	Enabled            *bool  `json:"enabled"` // true if left out
	Required           bool   `json:"required"`
	CustomerChangeable bool   `json:"customerChangeable"`
	URLChangeable      bool   `json:"urlChangeable"`
	Label              string `json:"label"`
	Value              scalar `json:"value"`
}

// scalar is text that may also be written as a number, as an amount will be.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	if first := data[0]; first == '-' || first >= '0' && first <= '9' {
		*s = scalar(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(s))
}

var plainAmount = regexp.MustCompile(`^[0-9]+(\.[0-9]{1,2})?$`)

func parseAmount(text string) (money.Cents, bool) {
	amount, err := money.Parse(text)
	return amount, err == nil && amount > 0 && plainAmount.MatchString(text)
}

// valueProblem tells a payer, in English, what is wrong with a field's value.
func valueProblem(field, value string) string {
	switch {
	case value == "":
	case !utf8.ValidString(value):
		return "This is not UTF-8 text."
	case utf8.RuneCountInString(value) > maxValue:
		return "This is too long."
	case field == fieldEmail && !mail.IsAddress(value):
		return "Enter an e-mail address, such as mari@example.com."
	case field == fieldAmount:
		if _, ok := parseAmount(value); !ok {
			return "Enter an amount above zero with at most two decimals, such as 25.00."
		}
	}
	return ""
}
