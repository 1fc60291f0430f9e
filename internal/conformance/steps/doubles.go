package steps

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

// doubled sends a well-signed decline with a second copy of each field in which
// a success would differ. Parsers disagree on which of two copies counts.
func (s *shared) doubled(ctx context.Context, channel, side string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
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
			return driver.Skip("%s signs the whole body of a %s, so nothing can be added to it", s.Profile.Title, channel)
		}
		// The sandbox has just encoded both.
		signed, _ := url.ParseQuery(httpclient.FieldsOf(message))
		added, _ := url.ParseQuery(httpclient.FieldsOf(success.Request))
		maps.DeleteFunc(added, func(name string, values []string) bool {
			return !signed.Has(name) || slices.Equal(values, signed[name])
		})
		parts := []string{httpclient.FieldsOf(message), added.Encode()}
		if side == "before" {
			slices.Reverse(parts)
		}
		label := fmt.Sprintf("%s: %s, with %s %s it", channel, s.Profile.Declined, s.Profile.Paid, side)
		return s.Smuggle(ctx, o, channel, label, httpclient.WithFields(message, strings.Join(parts, "&")))
	})
}
