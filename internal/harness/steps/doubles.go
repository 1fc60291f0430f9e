package steps

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/harness/scene"
	"paysandbox/internal/model"
)

// doubled sends a well-signed decline with a second copy of each field in which
// a success would differ. Parsers disagree on which of two copies counts.
func (s *shared) doubled(ctx context.Context, channel, side string) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		decline, err := s.Build(ctx, o, model.MessageSpec{Channel: channel, State: s.Profile.Declined})
		if err != nil {
			return err
		}
		success, err := s.Build(ctx, o, model.MessageSpec{
			Channel: channel, State: s.Profile.Paid, Timestamp: decline.Timestamp, Nonce: decline.Nonce, Signature: model.SignatureMissing,
		})
		if err != nil {
			return err
		}
		message := decline.Request
		if strings.Contains(message.Header.Get("Content-Type"), "json") {
			return scene.Skip("%s signs the whole body of a %s, so nothing can be added to it", s.Profile.Title, channel)
		}
		// The sandbox has just encoded both.
		signed, _ := url.ParseQuery(formOf(message))
		added, _ := url.ParseQuery(formOf(success.Request))
		maps.DeleteFunc(added, func(name string, values []string) bool { return !signed.Has(name) || slices.Equal(values, signed[name]) })
		parts := []string{formOf(message), added.Encode()}
		if side == "before" {
			slices.Reverse(parts)
		}
		label := fmt.Sprintf("%s: %s, with %s %s it", channel, s.Profile.Declined, s.Profile.Paid, side)
		return s.Smuggle(ctx, o, channel, label, withForm(message, strings.Join(parts, "&")))
	})
}

// formOf gives a message's encoded fields, from its body or else its query.
func formOf(m model.Message) string {
	if len(m.Body) > 0 {
		return string(m.Body)
	}
	_, query, _ := cutQuery(m.URL)
	return query
}

func withForm(m model.Message, form string) model.Message {
	if len(m.Body) > 0 {
		m.Body = model.Body(form)
		return m
	}
	path, _, fragment := cutQuery(m.URL)
	m.URL = strings.TrimSuffix(path+"?"+form+"#"+fragment, "#")
	return m
}

func cutQuery(address string) (path, query, fragment string) {
	address, fragment, _ = strings.Cut(address, "#")
	path, query, _ = strings.Cut(address, "?")
	return path, query, fragment
}
