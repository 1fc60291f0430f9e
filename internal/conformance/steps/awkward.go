package steps

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// awkward is an order's unusual text, and the plain words that it was added to.
type awkward struct {
	text   string
	beside []string
}

func (s *shared) awkwardOrder(ctx context.Context, text string) error {
	o := s.AddOrder()
	s.awkward = awkward{text: text, beside: []string{o.Reference, o.LastName}}
	o.Reference += text + "1"
	o.LastName += text + "Tamm"
	return s.Do(ctx, o, driver.Place{Unusual: true})
}

func encodings(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

func (s *shared) returnsWritten(ctx context.Context, how string) error {
	spec := model.MessageSpec{Channel: model.ChannelReturn, Encodings: encodings(how)}
	if err := s.requireAwkward(ctx, spec); err != nil {
		return err
	}
	return s.DoEach(ctx, driver.Return{Encodings: spec.Encodings})
}

func (s *shared) callbackWritten(ctx context.Context, how string) error {
	spec := model.MessageSpec{Channel: model.ChannelCallback, Encodings: encodings(how)}
	if err := s.requireAwkward(ctx, spec); err != nil {
		return err
	}
	return s.DoEach(ctx, driver.SendCallback{Label: "callback, " + how, Spec: spec})
}

// requireAwkward keeps the scenario from passing if the message is an ordinary one after all.
func (s *shared) requireAwkward(ctx context.Context, spec model.MessageSpec) error {
	if len(s.Orders) == 0 || strings.Trim(s.awkward.text, "- ") == "" {
		return nil
	}
	built, err := s.Build(ctx, s.Orders[0], spec)
	if err != nil {
		return err
	}
	if !s.awkward.isIn(built.Request, slices.Contains(spec.Encodings, model.EncodingSymbols)) {
		s.Provided(func() error {
			const reason = "the %s holds no %q, because neither the reference nor the name got there with it"
			return result.Skip(reason, spec.Channel, s.awkward.text)
		})
	}
	return nil
}

// isIn reports whether some of the text is in a message. If symbols are asked for,
// a base64 signature with + and / will do as well.
func (a awkward) isIn(m model.Message, symbols bool) bool {
	hasSymbols := func(digest string) bool { return strings.Contains(digest, "+") && strings.Contains(digest, "/") }
	if symbols && slices.ContainsFunc(digests(m), hasSymbols) {
		return true
	}
	characters := strings.NewReplacer(" ", "", "-", "").Replace(a.text)
	return slices.ContainsFunc(decodedValues(m), func(value string) bool {
		return slices.ContainsFunc(a.beside, func(plain string) bool {
			_, after, found := strings.Cut(value, plain)
			return found && strings.ContainsAny(after, characters)
		})
	})
}

// decodedValues gives the values of a form, a query or a JSON body, and of any JSON inside them.
func decodedValues(m model.Message) []string {
	texts := []string{string(m.Body)}
	if !json.Valid(m.Body) {
		fields, _ := url.ParseQuery(httpclient.FieldsOf(m)) // the sandbox has just encoded them
		texts = nil
		for _, values := range fields {
			texts = append(texts, values...)
		}
	}
	var decoded []string
	for _, text := range texts {
		var object map[string]any
		if json.Unmarshal([]byte(text), &object) != nil {
			decoded = append(decoded, text)
		}
		for _, value := range object {
			decoded = append(decoded, fmt.Sprint(value))
		}
	}
	return decoded
}
