package settings

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	jsonpatch "github.com/evanphx/json-patch/v5"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/message"
)

// The longest texts, in bytes.
const (
	MaxLabel = 200
	MaxTerms = 100_000
	maxURL   = 4000
)

// Link is a payment link, or a template, with its defaults filled in.
type Link struct {
	Name              string            `json:"name"`
	Template          string            `json:"template,omitempty"`
	Active            bool              `json:"active"`
	Language          string            `json:"language"`
	ProcessingAccount string            `json:"processingAccount"`
	PaymentLimit      int               `json:"paymentLimit"` // 0 means none
	ExpiresAt         string            `json:"expiresAt,omitempty"`
	Terms             string            `json:"terms,omitempty"`
	ButtonLabel       string            `json:"buttonLabel,omitempty"`
	CustomerURL       string            `json:"customerUrl,omitempty"` // where the receipt sends the payer
	Plans             []string          `json:"plans,omitempty"`       // a link with plans is a subscription link
	Fields            map[string]*Field `json:"fields"`

	Expiry time.Time `json:"-"` // ExpiresAt, parsed
	raw    json.RawMessage
}

// Terms are terms of service, which a payer must accept.
type Terms struct {
	Title string `json:"title"`
	Text  string `json:"text"`
}

func (t *Terms) check() error {
	if t.Title == "" || t.Text == "" || len(t.Title) > MaxLabel || len(t.Text) > MaxTerms {
		return fmt.Errorf("needs a title of at most %d bytes, and a text of at most %d", MaxLabel, MaxTerms)
	}
	return nil
}

// Subscribes reports whether paying the link starts a subscription.
func (l *Link) Subscribes() bool { return len(l.Plans) > 0 }

// Field returns a field that is enabled, or nil.
func (l *Link) Field(name string) *Field {
	if f := l.Fields[name]; f != nil && *f.Enabled {
		return f
	}
	return nil
}

func unresolved(written map[string]json.RawMessage) map[string]*Link {
	links := map[string]*Link{}
	for token, raw := range written {
		links[token] = BlankLink()
		links[token].raw = raw
	}
	return links
}

func (s *Settings) resolveLinks() error {
	s.Templates = unresolved(s.RawTemplates)
	s.Links = unresolved(s.RawLinks)
	for _, template := range Names(s.StandardLinks) {
		token := s.StandardLinks[template]
		l := s.Links[token]
		if l == nil {
			l = BlankLink()
			l.raw = json.RawMessage("{}")
		}
		if l.Template != "" {
			return fmt.Errorf("standardLinks gives the token %.100q to both %s and %s", token, l.Template, template)
		}
		l.Template = template
		s.Links[token] = l
	}
	return cmp.Or(checkEach("templates", s.Templates, s.resolveTemplate), checkEach("links", s.Links, s.resolveLink))
}

func (s *Settings) resolveTemplate(t *Link) error {
	if err := s.readLink(t, t.raw); err != nil {
		return err
	}
	if t.Template != "" {
		return errors.New("a template cannot be made from another")
	}
	return nil
}

// resolveLink merges a link with its template, and checks that it can be paid.
func (s *Settings) resolveLink(l *Link) error {
	own := Link{Template: l.Template}
	if err := strictjson.Decode(l.raw, &own); err != nil {
		return err
	}
	whole := l.raw
	if own.Template != "" {
		if err := checkKnown("template", own.Template, s.RawTemplates); err != nil {
			return err
		}
		merged, err := jsonpatch.MergePatch(s.RawTemplates[own.Template], l.raw)
		if err != nil {
			return err
		}
		whole = merged
	}
	if err := s.readLink(l, whole); err != nil {
		return err
	}
	return l.checkPayable()
}

// BlankLink has only the defaults.
func BlankLink() *Link {
	return &Link{Active: true, Language: "en", ProcessingAccount: DefaultProcessingAccount, Fields: map[string]*Field{}}
}

func (s *Settings) readLink(l *Link, raw json.RawMessage) error {
	if err := strictjson.Decode(raw, l); err != nil {
		return err
	}
	err := cmp.Or(
		model.CheckChoice("language", l.Language, checkout.Languages()...),
		checkKnown("processingAccount", l.ProcessingAccount, s.ProcessingAccounts),
		checkIfSet("expiresAt", l.ExpiresAt, l.readExpiry),
		checkIfSet("customerUrl", l.CustomerURL, CheckCustomerURL),
		checkEach("fields", l.Fields, completeField),
	)
	if l.Terms != "" {
		err = cmp.Or(err, checkKnown("terms", l.Terms, s.Terms))
	}
	for _, token := range l.Plans {
		err = cmp.Or(err, checkKnown("a plan", token, s.Plans))
	}
	switch {
	case err != nil:
		return err
	case l.PaymentLimit < 0:
		return fmt.Errorf("paymentLimit must be 1 or more, or 0 for none, not %d", l.PaymentLimit)
	case len(l.Name) > MaxLabel || len(l.ButtonLabel) > MaxLabel:
		return fmt.Errorf("name and buttonLabel must have at most %d bytes", MaxLabel)
	}
	for _, name := range Names(l.Fields) {
		if err := model.CheckChoice("a field", name, fieldNames()...); err != nil {
			return err
		}
		value := string(l.Fields[name].Value)
		if problem := ValueProblem(name, value); problem != "" {
			return fmt.Errorf("fields.%s.value is %.100q. %s", name, value, problem)
		}
	}
	return nil
}

// CheckCustomerURL reports why a payer cannot be sent back to a URL.
func CheckCustomerURL(text string) error {
	if len(text) > maxURL {
		return fmt.Errorf("must have at most %d bytes", maxURL)
	}
	return message.CheckURL(text)
}

// readExpiry takes a date to mean that the link still works on that day.
func (l *Link) readExpiry(text string) error {
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		l.Expiry = day.AddDate(0, 0, 1)
		return nil
	}
	instant, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return fmt.Errorf("must be a date such as 2030-12-31, or a time such as 2030-12-31T18:00:00Z, not %.100q", text)
	}
	l.Expiry = instant
	return nil
}

func completeField(f *Field) error {
	f.Enabled = cmp.Or(f.Enabled, new(true))
	if len(f.Label) > MaxLabel {
		return fmt.Errorf("label must have at most %d bytes", MaxLabel)
	}
	return nil
}

func (l *Link) checkPayable() error {
	needed, kind := []string{FieldAmount}, "a link without plans"
	if l.Subscribes() {
		needed, kind = []string{FieldName, FieldEmail}, "a subscription link"
		if l.Field(FieldAmount) != nil {
			return fmt.Errorf("a subscription link takes its amount from the plan: disable fields.%s", FieldAmount)
		}
	}
	for _, name := range Names(l.Fields) {
		f := l.Fields[name]
		f.Required = f.Required || slices.Contains(needed, name)
		if *f.Enabled && f.Required && f.Value == "" && !f.CustomerChangeable && !f.URLChangeable {
			return fmt.Errorf("fields.%s is required, and nobody can fill it in: "+
				"give it a value, or make it customerChangeable or urlChangeable", name)
		}
	}
	for _, name := range needed {
		if l.Field(name) == nil {
			return fmt.Errorf("%s needs fields.%s", kind, name)
		}
	}
	return nil
}
