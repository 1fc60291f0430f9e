package linkpay

import (
	"cmp"
	"fmt"
	"slices"

	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/portal"
	"paysandbox/simulators/linkpay/internal/calendar"
)

// The fields of the portal's objects. Their names are those of the control API.

func termsForm() portal.Form {
	return portal.Form{
		{Name: "title", Label: "Title", Required: true, MaxBytes: maxLabel},
		{Name: "text", Label: "Text", Kind: portal.Long, Required: true, MaxBytes: maxTerms, Hint: "Plain text. A payer has to agree to it before paying."},
	}
}

func blankPlan() *plan {
	return &plan{ProcessingAccount: defaultProcessingAccount, Schedule: calendar.Schedule{CycleUnit: calendar.Month, CycleLength: 1, BillingDay: 1}}
}

func processingAccountField(s *settings) portal.Field {
	f := portal.Field{Name: "processingAccount", Label: "Processing account", Kind: portal.Select}
	for _, id := range tokens(s.ProcessingAccounts) {
		account, secure := s.ProcessingAccounts[id], "no 3-D Secure"
		if account.ThreeDSecure {
			secure = "3-D Secure"
		}
		f.Options = append(f.Options, portal.Option{Value: id, Label: fmt.Sprintf("%s (%s, %s)", id, account.Currency, secure)})
	}
	return f
}

func planForm(s *settings) portal.Form {
	units := portal.Options(calendar.Day, calendar.Week, calendar.Month, calendar.Year)
	return portal.Form{
		{Name: "name", Label: "Plan name", Required: true, MaxBytes: maxLabel},
		{Name: "price", Label: "Cycle price", Kind: portal.Amount, Required: true, Placeholder: "9.99"},
		processingAccountField(s),
		{Name: "cycleLength", Label: "Cycle length", Kind: portal.Whole, Placeholder: "1"},
		{Name: "cycleUnit", Label: "Cycle unit", Kind: portal.Select, Options: units},
		{Name: "billingDay", Label: "Billing day", Kind: portal.Whole, Placeholder: "1", Hint: "Counted from the start of each period."},
		{Name: "breakoffDay", Label: "Breakoff day", Kind: portal.Whole, Placeholder: "none", Hint: "A later sign-up pays for the next period."},
		{Name: "calendarSync", Label: "Calendar synchronised", Kind: portal.Check, Hint: "Periods start on a Monday, the 1st, or 1 January."},
		{Name: "trialLength", Label: "Trial length", Kind: portal.Whole, Placeholder: "no trial"},
		{Name: "trialUnit", Label: "Trial unit", Kind: portal.Select, Options: units},
		{Name: "endDate", Label: "End date", Kind: portal.Date, Hint: "Empty for a plan that goes on."},
	}
}

func linkForm(s *settings, l *link) portal.Form {
	var languages, plans []portal.Option
	for _, code := range checkout.Languages() {
		languages = append(languages, portal.Option{Value: code, Label: cmp.Or(map[string]string{"en": "English", "et": "Estonian", "nl": "Dutch"}[code], code)})
	}
	// The link's own come first, so that saving keeps their order.
	others := slices.DeleteFunc(tokens(s.Plans), func(token string) bool { return slices.Contains(l.Plans, token) })
	for _, token := range slices.Concat(l.Plans, others) {
		p := s.Plans[token]
		plans = append(plans, portal.Option{Value: token, Label: fmt.Sprintf("%s, %s %s", p.Name, p.Price, describeCycle(*p))})
	}
	allTerms := []portal.Option{{Label: "None"}}
	for _, token := range tokens(s.Terms) {
		allTerms = append(allTerms, portal.Option{Value: token, Label: s.Terms[token].Title})
	}
	form := portal.Form{
		{Name: "name", Label: "Name", MaxBytes: maxLabel, Hint: "The heading of the payment page."},
		{Name: "language", Label: "Language", Kind: portal.Select, Options: languages},
		processingAccountField(s),
		{Name: "paymentLimit", Label: "Payment limit", Kind: portal.Whole, Placeholder: "no limit", Hint: "Successful payments, or sign-ups."},
		{Name: "expiresAt", Label: "Expiry", Placeholder: "never", Hint: "2030-12-31 or 2030-12-31T18:00:00Z"},
		{Name: "terms", Label: "Terms of service", Kind: portal.Select, Options: allTerms},
		{Name: "buttonLabel", Label: "Button label", MaxBytes: maxLabel, Placeholder: "the usual one"},
		{Name: "active", Label: "Active", Kind: portal.Check, Hint: "An inactive link takes no payments."},
		{Name: "plans", Label: "Subscription plans", Kind: portal.Checks, Options: plans, Hint: "With a plan it is a subscription link, which needs the name and the e-mail, and has no amount."},
	}
	for _, kind := range fieldKinds() {
		path := "fields." + kind.Name
		form = append(form,
			portal.Field{Name: path + ".enabled", Alias: path, Label: kind.Label, Kind: portal.Check},
			portal.Field{Name: path + ".label", Label: kind.Label + ": label", MaxBytes: maxLabel},
			portal.Field{Name: path + ".value", Label: kind.Label + ": value"},
			portal.Field{Name: path + ".required", Label: "Required", Kind: portal.Check},
			portal.Field{Name: path + ".customerChangeable", Label: "Customer changeable", Kind: portal.Check},
			portal.Field{Name: path + ".urlChangeable", Label: "URL changeable", Kind: portal.Check},
		)
	}
	return form
}
