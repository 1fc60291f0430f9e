package lacent

import (
	"net/url"
	"regexp"
	"strings"

	"paysandbox/internal/sim/checkout"
)

// euros matches 2800, 2800.50, 2.800,50 and the like. It can be loose, since the figure is never used.
var euros = regexp.MustCompile(`^(€ ?)?[0-9]+([., \x{a0}][0-9]+)*$`)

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
			{Name: "monthly_income", Label: "Net income a month (€)", Example: "2800"},
			{Name: "monthly_housing", Label: "Rent or mortgage a month (€)", Example: "950"},
			{Name: "monthly_loans", Label: "Other loans a month (€)", Optional: true},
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
		case strings.HasPrefix(f.Name, "monthly_") && f.Value != "" && f.Error == "" && !euros.MatchString(f.Value):
			f.Error, complete = "Write an amount in euros, such as 950.", false
		}
	}
	return complete
}
