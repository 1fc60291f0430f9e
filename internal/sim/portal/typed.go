package portal

import (
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
)

// These turn what people type into what the control API takes. Empty text stays empty.

func plainAmount(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	amount, err := money.ParseTyped(text)
	if err != nil {
		return "", model.Invalid("%v", err)
	}
	return amount.String(), nil
}

// plainDate takes no slashes, since 1/2/2027 is two different days.
func plainDate(text string, allowTime bool) (string, error) {
	if _, err := time.Parse(time.RFC3339, text); text == "" || allowTime && err == nil {
		return text, nil
	}
	for _, layout := range []string{time.DateOnly, "2.1.2006", "2-1-2006"} {
		if day, err := time.Parse(layout, text); err == nil {
			return day.Format(time.DateOnly), nil
		}
		if moment, err := time.Parse(layout+" 15:04", text); allowTime && err == nil {
			return moment.Format(time.RFC3339), nil
		}
	}
	return "", model.Invalid("this must be a date such as 31.12.2027 or 2027-12-31, not %.50q", text)
}
