package linkpay

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

func text(value string) json.RawMessage {
	data, _ := json.Marshal(value) // a string always encodes
	return data
}

func (s *scenario) otherMerchant(ctx context.Context) error {
	spec := model.MessageSpec{State: stateSettled, Fields: map[string]json.RawMessage{"api_username": text("0000feedc0de0000")}}
	return s.DoEach(ctx, driver.Forge{Label: "callback for another merchant", Spec: spec})
}

func (s *scenario) otherPaid(ctx context.Context) error {
	s.Other = s.NewQuickOrder()
	return s.Do(ctx, s.Other, driver.Place{}, driver.Pay{}, driver.AwaitPaid{})
}

// fieldsOf builds a callback, and gives its fields and the URL that it would go to.
func (s *scenario) fieldsOf(ctx context.Context, o *driver.Order, state string) (fields url.Values, target string, err error) {
	built, err := s.Build(ctx, o, model.MessageSpec{State: state})
	if err != nil {
		return nil, "", err
	}
	fields, err = url.ParseQuery(httpclient.FieldsOf(built.Request))
	return fields, built.Request.URL, err
}

func (s *scenario) swapReference(ctx context.Context) error {
	if s.Other == nil {
		return errors.New(`there is no other order; start with "another order has been paid and fulfilled"`)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		own, _, err := s.fieldsOf(ctx, o, stateSettled)
		if err != nil {
			return err
		}
		spec := model.MessageSpec{Fields: map[string]json.RawMessage{}}
		for _, field := range append([]string{fieldReference}, o.OtherIDFields...) {
			if own.Has(field) {
				spec.Fields[field] = text(own.Get(field))
			}
		}
		if s.Env.Has(driver.TraitSignature) {
			spec.Signature = model.SignatureTampered
		}
		built, err := s.Build(ctx, s.Other, spec)
		if err != nil {
			return err
		}
		label := fmt.Sprintf("order %s's callback, with order %s's reference", s.Other.ID, o.ID)
		return s.SendUntrusted(ctx, o, model.ChannelCallback, label, built.Request)
	})
}

func (s *scenario) appendPayment(ctx context.Context) error {
	return s.appendUnsigned(ctx, PlaceSubscription{}, stateSettled, "subscription event, with unsigned payment fields")
}

func (s *scenario) appendActivation(ctx context.Context) error {
	return s.appendUnsigned(ctx, driver.Place{}, eventActivated, "payment's callback, with unsigned event fields")
}

// appendUnsigned adds a claim about each order to a genuine callback about
// another. The shop has not heard that one, so it is not dropped as a repeat.
func (s *scenario) appendUnsigned(ctx context.Context, place driver.Action, claim, label string) error {
	carrier := s.NewQuickOrder()
	if err := s.Do(ctx, carrier, place, driver.Pay{HoldCallback: true}); err != nil {
		return err
	}
	signed, usual, err := s.fieldsOf(ctx, carrier, "")
	if err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		claimed, target, err := s.fieldsOf(ctx, o, claim)
		if err != nil {
			return err
		}
		spec := model.MessageSpec{Unsigned: map[string]string{}}
		for field := range claimed {
			if !signed.Has(field) {
				spec.Unsigned[field] = claimed.Get(field)
			}
		}
		for _, address := range slices.Compact([]string{target, usual}) {
			built, err := s.Build(ctx, carrier, spec)
			if err != nil {
				return err
			}
			built.Request.URL = address
			if err := s.SendUntrusted(ctx, o, model.ChannelCallback, label, built.Request); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *scenario) forgeActivation(ctx context.Context) error {
	var forgeries []driver.Action
	for _, signature := range []string{
		model.SignatureMissing, model.SignatureEmpty, model.SignatureTruncated, model.SignatureWrongKey, model.SignatureTampered,
	} {
		spec := model.MessageSpec{State: eventActivated, Signature: signature}
		forgeries = append(forgeries, driver.Forge{Label: "forged activation, signature " + signature, Spec: spec})
	}
	keys := append([]string{""}, s.Env.GuessableKeys()...)
	forgeries = append(forgeries, driver.ForgeWithKeys{Channel: model.ChannelCallback, State: eventActivated, Keys: keys})
	return s.DoEach(ctx, forgeries...)
}

func (s *scenario) forgeCharge(ctx context.Context) error {
	spec := model.MessageSpec{State: stateSettled}
	if s.Env.Has(driver.TraitSignature) {
		spec.Signature = model.SignatureWrongKey
	}
	return s.DoEach(ctx, driver.Forge{Label: "forged charge", Spec: spec})
}

// replay sends again all that told of the sign-up, which has no charge if it
// began a free trial.
func (s *scenario) replay(ctx context.Context, how string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		subscription, err := s.AwaitCallbacks(ctx, o)
		if err != nil {
			return err
		}
		last := slices.IndexFunc(subscription.Callbacks, func(c model.Callback) bool { return c.State == eventActivated })
		if last < 0 {
			return errors.New("the subscription was never activated, so there is nothing to replay")
		}
		for _, callback := range subscription.Callbacks[:last+1] {
			exchange, err := s.Env.Sandbox.Resend(ctx, o.Payment, callback.ID, how == "byte for byte")
			if err != nil {
				return err
			}
			if exchange.Response == nil {
				return fmt.Errorf("the replay did not reach the shop: %s", exchange.Error)
			}
			if httpclient.Status(exchange) == http.StatusTooManyRequests {
				// The harness's own client waits for the shop's rate limit.
				if err := s.SendWithRetries(ctx, o, "the replay again", exchange.Request); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
