package linkpay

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
)

const (
	maxLabel = 200     // bytes
	maxTerms = 100_000 // bytes
)

// link is a payment link, or a template, with its defaults filled in.
type link struct {
	Name              string            `json:"name"`
	Template          string            `json:"template,omitempty"`
	Active            bool              `json:"active"`
	Language          string            `json:"language"`
	ProcessingAccount string            `json:"processingAccount"`
	PaymentLimit      int               `json:"paymentLimit"` // 0 means none
	ExpiresAt         string            `json:"expiresAt,omitempty"`
	Terms             string            `json:"terms,omitempty"`
	ButtonLabel       string            `json:"buttonLabel,omitempty"`
	Plans             []string          `json:"plans,omitempty"` // any make it a subscription link
	Fields            map[string]*field `json:"fields"`

	written json.RawMessage
	expiry  time.Time
}

type terms struct {
	Title string `json:"title"`
	Text  string `json:"text"`
}

func (t *terms) check() error {
	if t.Title == "" || t.Text == "" || len(t.Title) > maxLabel || len(t.Text) > maxTerms {
		return fmt.Errorf("needs a title of at most %d bytes, and a text of at most %d", maxLabel, maxTerms)
	}
	return nil
}

func (l *link) subscribes() bool { return len(l.Plans) > 0 }

// field returns a field that is enabled, or nil.
func (l *link) field(name string) *field {
	if f := l.Fields[name]; f != nil && *f.Enabled {
		return f
	}
	return nil
}

func unresolved(written map[string]json.RawMessage) map[string]*link {
	links := map[string]*link{}
	for token, raw := range written {
		links[token] = &link{written: raw}
	}
	return links
}

func (s *settings) resolveLinks() error {
	s.templates, s.links = unresolved(s.Templates), unresolved(s.Links)
	for _, template := range tokens(s.StandardLinks) {
		token := s.StandardLinks[template]
		l := cmp.Or(s.links[token], &link{written: json.RawMessage("{}")})
		if l.Template != "" {
			return fmt.Errorf("standardLinks gives the token %.100q to both %s and %s", token, l.Template, template)
		}
		l.Template, s.links[token] = template, l
	}
	return cmp.Or(checkEach("templates", s.templates, s.resolveTemplate), checkEach("links", s.links, s.resolveLink))
}

func (s *settings) resolveTemplate(t *link) error {
	if err := s.readLink(t, t.written); err != nil {
		return err
	}
	if t.Template != "" {
		return errors.New("a template cannot be made from another")
	}
	return nil
}

// resolveLink lays a link over its template, and checks that it can be paid.
func (s *settings) resolveLink(l *link) error {
	own := link{Template: l.Template}
	if err := strictjson.Decode(l.written, &own); err != nil {
		return err
	}
	whole := l.written
	if own.Template != "" {
		err := checkKnown("template", own.Template, s.Templates)
		if err == nil {
			whole, err = jsonpatch.MergePatch(s.Templates[own.Template], l.written)
		}
		if err != nil {
			return err
		}
	}
	if err := s.readLink(l, whole); err != nil {
		return err
	}
	return l.checkPayable()
}

func (s *settings) readLink(l *link, written json.RawMessage) error {
	l.Active, l.Language, l.ProcessingAccount, l.Fields = true, "en", defaultProcessingAccount, map[string]*field{}
	if err := strictjson.Decode(written, l); err != nil {
		return err
	}
	err := cmp.Or(
		model.CheckChoice("language", l.Language, checkout.Languages()...),
		checkKnown("processingAccount", l.ProcessingAccount, s.ProcessingAccounts),
		checkIfSet("expiresAt", l.ExpiresAt, l.readExpiry),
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
	case len(l.Name) > maxLabel || len(l.ButtonLabel) > maxLabel:
		return fmt.Errorf("name and buttonLabel must have at most %d bytes", maxLabel)
	}
	for _, name := range tokens(l.Fields) {
		if err := model.CheckChoice("a field", name, fieldNames()...); err != nil {
			return err
		}
		if value := string(l.Fields[name].Value); valueProblem(name, value) != "" {
			return fmt.Errorf("fields.%s.value is %.100q. %s", name, value, valueProblem(name, value))
		}
	}
	return nil
}

// readExpiry takes a date to mean that the link still works on that day.
func (l *link) readExpiry(text string) (err error) {
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		l.expiry = day.AddDate(0, 0, 1)
		return nil
	}
	if l.expiry, err = time.Parse(time.RFC3339, text); err != nil {
		return fmt.Errorf("must be a date such as 2030-12-31, or a time such as 2030-12-31T18:00:00Z, not %.100q", text)
	}
	return nil
}

func completeField(f *field) error {
	f.Enabled = cmp.Or(f.Enabled, new(true))
	if len(f.Label) > maxLabel {
		return fmt.Errorf("label must have at most %d bytes", maxLabel)
	}
	return nil
}

func (l *link) checkPayable() error {
	needed, kind := []string{fieldAmount}, "a link without plans"
	if l.subscribes() {
		if needed, kind = []string{fieldName, fieldEmail}, "a subscription link"; l.field(fieldAmount) != nil {
			return fmt.Errorf("a subscription link takes its amount from the plan: disable fields.%s", fieldAmount)
		}
	}
	for _, name := range tokens(l.Fields) {
		f := l.Fields[name]
		f.Required = f.Required || slices.Contains(needed, name)
		if *f.Enabled && f.Required && f.Value == "" && !f.CustomerChangeable && !f.URLChangeable {
			return fmt.Errorf("fields.%s is required, and nobody can fill it in: give it a value, or make it customerChangeable or urlChangeable", name)
		}
	}
	for _, name := range needed {
		if l.field(name) == nil {
			return fmt.Errorf("%s needs fields.%s", kind, name)
		}
	}
	return nil
}
