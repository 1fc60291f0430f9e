package portal

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
)

// Kind is how a field is drawn and read. The zero value is a line of text.
type Kind string

// Kinds of Field.
const (
	Long       Kind = "long"     // several lines
	Whole      Kind = "whole"    // a whole number; 0 is shown as empty
	Amount     Kind = "amount"   // of money
	Duration   Kind = "duration" // such as 90s or 2d
	Date       Kind = "date"
	Moment     Kind = "moment"      // a date, with or without a time
	AmountText Kind = "amount-text" // an optional amount that is kept as text
	Select     Kind = "select"
	Check      Kind = "check"
	Checks     Kind = "checks" // any of the options
)

// Field is one input. The template "field" draws it.
type Field struct {
	// Name is also the path of its value in a JSON object, with dots.
	Name  string
	Alias string // another name that errors may call it by
	Kind  Kind

	Label, Hint, Placeholder string
	Options                  []Option
	Required                 bool
	MaxBytes                 int

	Values  []string // as a browser would send them
	Problem string   // to show beside it
	// Configured is set if the config file gives the field its value at each start.
	Configured bool
}

// Option is a choice of a Select or of Checks.
type Option struct{ Value, Label string }

// Options makes choices that are labelled with their values.
func Options(values ...string) (options []Option) {
	for _, value := range values {
		options = append(options, Option{value, value})
	}
	return options
}

// Value is the field's text.
func (f Field) Value() string { return cmp.Or(f.Values...) }

// Has reports whether an option is chosen. A Check has "true".
func (f Field) Has(value string) bool { return slices.Contains(f.Values, value) }

func (f *Field) fill(value gjson.Result) {
	f.Values = nil
	switch {
	case f.Kind == Checks:
		for _, item := range value.Array() {
			f.Values = append(f.Values, item.String())
		}
	case (f.Kind == Whole || f.Kind == Amount) && value.Num == 0:
	case f.Kind == Amount:
		amount, _ := money.Parse(value.Raw) // it has been checked before it was stored
		f.Values = []string{amount.String()}
	default:
		f.Values = []string{value.String()}
	}
}

// text is the field's value without what a browser changes on the way.
func (f Field) text() string {
	lineBreak := ""
	if f.Kind == Long {
		lineBreak = "\n"
	}
	text := strings.NewReplacer("\r\n", lineBreak, "\r", lineBreak, "\n", lineBreak).Replace(f.Value())
	return strings.ToValidUTF8(strings.TrimSpace(text), "\uFFFD")
}

// Parse gives the field's value as JSON has it.
func (f Field) Parse() (any, error) {
	text := f.text()
	switch {
	case f.Required && text == "":
		return nil, model.Invalid("“%s” must be filled in", f.Label)
	case f.MaxBytes > 0 && len(text) > f.MaxBytes:
		return nil, model.Invalid("“%s” has %d bytes, and the most is %d", f.Label, len(text), f.MaxBytes)
	}
	switch f.Kind {
	case Check:
		return text == "true", nil
	case Checks:
		return append([]string{}, f.Values...), nil
	case Whole:
		n, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 31)
		if err != nil {
			return nil, model.Invalid("“%s” must be a whole number from 0 to 2147483647, not %.50q", f.Label, text)
		}
		return n, nil
	case Amount:
		amount, err := money.ParseTyped(text)
		if err != nil {
			return nil, model.Invalid("%v", err)
		}
		return amount, nil
	case AmountText:
		return plainAmount(text)
	case Date, Moment:
		return plainDate(text, f.Kind == Moment)
	case Duration:
		if _, err := model.ParseDuration(text); err != nil {
			return nil, model.Invalid("%v", err)
		}
	}
	return text, nil
}
