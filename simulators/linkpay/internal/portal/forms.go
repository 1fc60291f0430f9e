package portal

import (
	"cmp"
	"fmt"
	"slices"

	"paysandbox/internal/sim/checkout"
	kit "paysandbox/internal/sim/portal"
	"paysandbox/simulators/linkpay/internal/calendar"
	"paysandbox/simulators/linkpay/internal/settings"
)

// The fields of the portal's objects. Their names are those of the control API.

func termsForm() kit.Form {
	return kit.Form{
		{Name: "title", Label: "Title", Required: true, MaxBytes: settings.MaxLabel},
		{Name: "text", Label: "Text", Kind: kit.Long, Required: true, MaxBytes: settings.MaxTerms,
			Hint: "Plain text. A payer has to agree to it before paying."},
	}
}

func blankPlan() *settings.Plan {
	return &settings.Plan{
		ProcessingAccount: settings.DefaultProcessingAccount,
		Schedule:          calendar.Schedule{CycleUnit: calendar.Month, CycleLength: 1, BillingDay: 1},
	}
}

func processingAccountField(s *settings.Settings) kit.Field {
	f := kit.Field{Name: "processingAccount", Label: "Processing account", Kind: kit.Select}
	for _, id := range settings.Names(s.ProcessingAccounts) {
		account, secure := s.ProcessingAccounts[id], "no 3-D Secure"
		if account.ThreeDSecure {
			secure = "3-D Secure"
		}
		if account.CaptureDelayDays > 0 {
			secure += ", captured later"
		}
		f.Options = append(f.Options,
			kit.Option{Value: id, Label: fmt.Sprintf("%s (%s, %s)", id, account.Currency, secure)})
	}
	return f
}

func planForm(s *settings.Settings) kit.Form {
	units := kit.Options(calendar.Day, calendar.Week, calendar.Month, calendar.Year)
	return kit.Form{
		{Name: "name", Label: "Plan name", Required: true, MaxBytes: settings.MaxLabel},
		{Name: "price", Label: "Cycle price", Kind: kit.Amount, Required: true, Placeholder: "9.99"},
		processingAccountField(s),
		{Name: "cycleLength", Label: "Cycle length", Kind: kit.Whole, Placeholder: "1"},
		{Name: "cycleUnit", Label: "Cycle unit", Kind: kit.Select, Options: units},
		{Name: "billingDay", Label: "Billing day", Kind: kit.Whole, Placeholder: "1",
			Hint: "Counted from the start of each period."},
		{Name: "breakoffDay", Label: "Breakoff day", Kind: kit.Whole, Placeholder: "none",
			Hint: "A later sign-up pays for the next period."},
		{Name: "calendarSync", Label: "Calendar synchronised", Kind: kit.Check,
			Hint: "Periods start on a Monday, the 1st, or 1 January."},
		{Name: "trialLength", Label: "Trial length", Kind: kit.Whole, Placeholder: "no trial"},
		{Name: "trialUnit", Label: "Trial unit", Kind: kit.Select, Options: units},
		{Name: "endDate", Label: "End date", Kind: kit.Date, Placeholder: "none",
			Hint: "The last day in UTC, such as 31.12.2027."},
	}
}

func linkForm(s *settings.Settings, l *settings.Link) kit.Form {
	var languages, plans []kit.Option
	names := map[string]string{"en": "English", "et": "Estonian", "nl": "Dutch"}
	for _, code := range checkout.Languages() {
		languages = append(languages, kit.Option{Value: code, Label: cmp.Or(names[code], code)})
	}
	// The link's own plans come first, so that saving keeps their order.
	others := slices.DeleteFunc(settings.Names(s.Plans),
		func(token string) bool { return slices.Contains(l.Plans, token) })
	for _, token := range slices.Concat(l.Plans, others) {
		p := s.Plans[token]
		plans = append(plans,
			kit.Option{Value: token, Label: fmt.Sprintf("%s, %s %s", p.Name, p.Price, describeCycle(*p))})
	}
	allTerms := []kit.Option{{Label: "None"}}
	for _, token := range settings.Names(s.Terms) {
		allTerms = append(allTerms, kit.Option{Value: token, Label: s.Terms[token].Title})
	}
	form := kit.Form{
		{Name: "name", Label: "Name", MaxBytes: settings.MaxLabel, Hint: "The heading of the payment page."},
		{Name: "language", Label: "Language", Kind: kit.Select, Options: languages},
		processingAccountField(s),
		{Name: "paymentLimit", Label: "Payment limit", Kind: kit.Whole, Placeholder: "no limit",
			Hint: "Successful payments, or sign-ups."},
		{Name: "expiresAt", Label: "Expiry", Kind: kit.Moment, Placeholder: "never",
			Hint: "31.12.2027 or 31.12.2027 18:00, in UTC."},
		{Name: "terms", Label: "Terms of service", Kind: kit.Select, Options: allTerms},
		{Name: "buttonLabel", Label: "Button label", MaxBytes: settings.MaxLabel, Placeholder: "the usual one"},
		{Name: "customerUrl", Label: "Customer URL", Placeholder: "none", Hint: "Where the receipt sends the payer."},
		{Name: "active", Label: "Active", Kind: kit.Check, Hint: "An inactive link takes no payments."},
		{Name: "plans", Label: "Subscription plans", Kind: kit.Checks, Options: plans,
			Hint: "With a plan it is a subscription link, which needs the name and the e-mail, and has no amount."},
	}
	for _, kind := range settings.FieldKinds() {
		path := "fields." + kind.Name
		form = append(form,
			kit.Field{Name: path + ".enabled", Alias: path, Label: kind.Label, Kind: kit.Check},
			kit.Field{Name: path + ".label", Label: kind.Label + ": label", MaxBytes: settings.MaxLabel},
			kit.Field{Name: path + ".value", Label: kind.Label + ": value", Kind: valueKind(kind)},
			kit.Field{Name: path + ".required", Label: "Required", Kind: kit.Check},
			kit.Field{Name: path + ".customerChangeable", Label: "Customer changeable", Kind: kit.Check},
			kit.Field{Name: path + ".urlChangeable", Label: "URL changeable", Kind: kit.Check},
		)
	}
	return form
}

func valueKind(field settings.FieldKind) kit.Kind {
	if field.Name == settings.FieldAmount {
		return kit.AmountText
	}
	return ""
}
