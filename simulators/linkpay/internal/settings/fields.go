package settings

import (
	"encoding/json"
	"regexp"
	"unicode/utf8"

	"paysandbox/internal/lib/money"
	"paysandbox/simulators/linkpay/internal/mail"
)

// The names of the fields that mean something to the simulator.
const (
	FieldAmount         = "transaction_amount"
	FieldReference      = "order_reference"
	FieldName           = "customer_name"
	FieldEmail          = "customer_email"
	FieldInvoice        = "invoice_number"
	FieldSubscriptionID = "merchants_subscription_id"
)

const maxValue = 320 // characters, as on every hosted form

// FieldKind is a field that a link can have.
type FieldKind struct{ Name, Label, Example, Type, Autocomplete string }

// FieldKinds are in the order of the form.
func FieldKinds() []FieldKind {
	return []FieldKind{
		{Name: FieldAmount, Label: "Amount", Example: "25.00"},
		{Name: FieldReference, Label: "Order reference", Example: "order-1"},
		{Name: FieldInvoice, Label: "Invoice number", Example: "2024-001"},
		{Name: "reference_number", Label: "Reference number", Example: "1234561"},
		{Name: FieldSubscriptionID, Label: "Subscription number", Example: "member-1"},
		{Name: FieldName, Label: "Name", Example: "Mari Näidis", Autocomplete: "name"},
		{Name: FieldEmail, Label: "E-mail", Example: "mari@example.com", Type: "email", Autocomplete: "email"},
		{Name: "custom_field_1", Label: "Note", Example: "abc"},
		{Name: "custom_field_2", Label: "Note 2", Example: "abc"},
		{Name: "custom_field_3", Label: "Note 3", Example: "abc"},
		{Name: "custom_field_4", Label: "Note 4", Example: "abc"},
	}
}

func fieldNames() (names []string) {
	for _, kind := range FieldKinds() {
		names = append(names, kind.Name)
	}
	return names
}

// Field is how one link uses a field.
type Field struct {
	Enabled            *bool  `json:"enabled"` // true if left out
	Required           bool   `json:"required"`
	CustomerChangeable bool   `json:"customerChangeable"`
	URLChangeable      bool   `json:"urlChangeable"`
	Label              string `json:"label"`
	Value              Scalar `json:"value"`
}

// Scalar is text that JSON may also give as a number, which suits an amount.
type Scalar string

// UnmarshalJSON implements json.Unmarshaler.
func (s *Scalar) UnmarshalJSON(data []byte) error {
	if first := data[0]; first == '-' || first >= '0' && first <= '9' {
		*s = Scalar(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(s))
}

var plainAmount = regexp.MustCompile(`^[0-9]+(\.[0-9]{1,2})?$`)

// ParseAmount reads an amount above zero with at most two decimals.
func ParseAmount(text string) (money.Cents, bool) {
	amount, err := money.Parse(text)
	return amount, err == nil && amount > 0 && plainAmount.MatchString(text)
}

// AmountProblem is the ValueProblem of an amount.
const AmountProblem = "Enter an amount above zero with at most two decimals, such as 25.00."

// ValueProblem tells a payer, in English, what is wrong with a field's value.
func ValueProblem(field, value string) string {
	switch {
	case value == "":
	case !utf8.ValidString(value):
		return "This is not UTF-8 text."
	case utf8.RuneCountInString(value) > maxValue:
		return "This is too long."
	case field == FieldEmail && !mail.IsAddress(value):
		return "Enter an e-mail address, such as mari@example.com."
	case field == FieldAmount:
		if _, ok := ParseAmount(value); !ok {
			return AmountProblem
		}
	}
	return ""
}
