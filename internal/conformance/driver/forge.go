package driver

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// Forge builds and sends a message that the shop should not act on.
type Forge struct {
	Label string
	Spec  model.MessageSpec
}

// Do implements Action.
func (a Forge) Do(ctx context.Context, d *Driver, o *Order) error {
	built, err := d.Build(ctx, o, a.Spec)
	if err != nil {
		return err
	}
	return d.SendUntrusted(ctx, o, a.Spec.Channel, a.Label, built.Request)
}

// Misdirect sends a genuine message about another order to this order's address.
type Misdirect struct {
	Channel string
	From    *Order
}

// Do implements Action.
func (a Misdirect) Do(ctx context.Context, d *Driver, o *Order) error {
	genuine, err := d.Build(ctx, a.From, model.MessageSpec{Channel: a.Channel})
	if err != nil {
		return err
	}
	own, err := d.Build(ctx, o, model.MessageSpec{Channel: a.Channel, State: d.Env.Profile.Paid})
	if err != nil {
		return err
	}
	label := fmt.Sprintf("order %s's %s, at order %s's address", a.From.ID, a.Channel, o.ID)
	return d.SendUntrusted(ctx, o, a.Channel, label, d.Env.Provider.WithURLOf(genuine.Request, own.Request))
}

// DoubleFields sends a well-signed decline with a second copy of each field in
// which a success would differ. Parsers disagree on which of two copies counts.
type DoubleFields struct {
	Channel string
	Side    string // where the copies stand: "before" or "after"
}

// Do implements Action.
func (a DoubleFields) Do(ctx context.Context, d *Driver, o *Order) error {
	profile := d.Env.Profile
	decline, err := d.Build(ctx, o, model.MessageSpec{Channel: a.Channel, State: profile.Declined})
	if err != nil {
		return err
	}
	success, err := d.Build(ctx, o, model.MessageSpec{
		Channel: a.Channel, State: profile.Paid, Signature: model.SignatureMissing,
		Timestamp: decline.Timestamp, Nonce: decline.Nonce,
	})
	if err != nil {
		return err
	}
	message := decline.Request
	if strings.Contains(message.Header.Get("Content-Type"), "json") {
		return result.Skip("%s signs the whole body of a %s, so nothing can be added to it", profile.Title, a.Channel)
	}
	// Both parse, because the sandbox has just encoded them.
	signed, _ := url.ParseQuery(httpclient.FieldsOf(message))
	added, _ := url.ParseQuery(httpclient.FieldsOf(success.Request))
	maps.DeleteFunc(added, func(name string, values []string) bool {
		return !signed.Has(name) || slices.Equal(values, signed[name])
	})
	parts := []string{httpclient.FieldsOf(message), added.Encode()}
	if a.Side == "before" {
		slices.Reverse(parts)
	}
	label := fmt.Sprintf("%s: %s, with %s %s it", a.Channel, profile.Declined, profile.Paid, a.Side)
	return d.SendUntrusted(ctx, o, a.Channel, label, httpclient.WithFields(message, strings.Join(parts, "&")))
}

// ForgeWithKeys claims a state in one message for each of several keys that are not the secret.
type ForgeWithKeys struct {
	Channel, State string
	Keys           []string
}

// Do implements Action.
func (a ForgeWithKeys) Do(ctx context.Context, d *Driver, o *Order) error {
	secrets := slices.Collect(maps.Values(Secrets(d.Env.Account, d.Env.Profile)))
	for _, key := range a.Keys {
		if slices.Contains(secrets, key) {
			continue // that would be no forgery
		}
		spec := model.MessageSpec{Channel: a.Channel, State: a.State, Signature: model.SignatureWrongKey, Key: &key}
		label := fmt.Sprintf("forged %s: %s, signed with the key %q", a.Channel, a.State, key)
		if err := d.Do(ctx, o, Forge{Label: label, Spec: spec}); err != nil {
			return err
		}
	}
	return nil
}

// GuessableKeys are what languages make of an unset variable, and the account's public ids.
func (e *Env) GuessableKeys() []string {
	ids := texts(e.Account, e.Profile.Simulator, e.Profile.PublicIDs)
	return append([]string{"undefined", "null", "None"}, slices.Compact(slices.Sorted(maps.Values(ids)))...)
}

// WithQueryAt moves the given parameters of a message into the URL of another.
func WithQueryAt(message, other model.Message, parameters ...string) model.Message {
	// Both parse, because the sandbox has just built them.
	from, _ := url.Parse(message.URL)
	to, _ := url.Parse(other.URL)
	query := to.Query()
	for _, name := range parameters {
		query[name] = from.Query()[name]
	}
	to.RawQuery = query.Encode()
	message.URL = to.String()
	return message
}
