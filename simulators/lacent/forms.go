package lacent

import (
	"net/url"
	"strings"

	"paysandbox/internal/sim/checkout"
)

// fieldsOf gives the inputs of the present stage, filled in with what the shop sent.
func fieldsOf(p *payment) []checkout.Field {
	a := p.Data.Applicant
	// This is a plain text input, because Lacent takes any text for an address.
	email := checkout.Field{Name: "email", Label: "E-mail", Value: a.Email, Example: "sanne@example.com"}
	password := checkout.Field{
		Name: "password", Label: "Password", Type: "password", Example: "demo", Autocomplete: "new-password",
	}
	switch p.Data.Stage {
	case stageLogin:
		return []checkout.Field{email, password}
	case stageRegister:
		lastName := strings.TrimSpace(a.Prefix + " " + a.LastName)
		return []checkout.Field{
			{Name: "first_name", Label: "First name", Value: a.FirstName, Example: "Sanne"},
			{Name: "last_name", Label: "Last name", Value: lastName, Example: "Voorbeeld"},
			email, password,
		}
	case stageIncome:
		return []checkout.Field{
			{Name: "monthly_income", Label: "Net income a month (€)", IsAmount: true, Example: "2800"},
			{Name: "monthly_housing", Label: "Rent or mortgage a month (€)", IsAmount: true, Example: "950"},
			{Name: "monthly_loans", Label: "Other loans a month (€)", IsAmount: true, Optional: true},
		}
	}
	return nil
}

// fill puts a form's values into the fields, and reports whether they are valid.
func fill(fields []checkout.Field, form url.Values) bool {
	_, complete := checkout.Fill(fields, form)
	for i := range fields {
		switch f := &fields[i]; {
		case f.Type == "password":
			f.Value = "" // somebody may have typed a real one
		case f.IsAmount && f.Value != "":
			_, ok := f.ReadAmount("Write an amount in euros, such as 950.")
			complete = complete && ok
		}
	}
	return complete
}
