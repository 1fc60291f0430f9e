package linkpay

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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

func (s *steps) otherMerchant(ctx context.Context) error {
	spec := model.MessageSpec{State: stateSettled, Fields: map[string]json.RawMessage{"api_username": text("0000feedc0de0000")}}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		return s.Forge(ctx, o, "callback for another merchant", spec)
	})
}

func (s *steps) otherPaid(ctx context.Context) error {
	s.other = s.NewOrder()
	s.other.Quick = true
	if err := s.Place(ctx, s.other); err != nil {
		return err
	}
	if err := s.Pay(ctx, s.other); err != nil {
		return err
	}
	return s.AwaitPaid(ctx, s.other)
}

// fieldsOf builds a callback, and gives its fields and the URL that it would go to.
func (s *steps) fieldsOf(ctx context.Context, o *driver.Order, state string) (fields url.Values, target string, err error) {
	built, err := s.Build(ctx, o, model.MessageSpec{State: state})
	if err != nil {
		return nil, "", err
	}
	fields, err = url.ParseQuery(httpclient.FieldsOf(built.Request))
	return fields, built.Request.URL, err
}

func (s *steps) swapReference(ctx context.Context) error {
	if s.other == nil {
		return errors.New(`there is no other order; start with "another order has been paid and fulfilled"`)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		own, _, err := s.fieldsOf(ctx, o, stateSettled)
		if err != nil {
			return err
		}
		spec := model.MessageSpec{Fields: map[string]json.RawMessage{}}
		for _, field := range append([]string{fieldReference}, o.Marks...) {
			if own.Has(field) {
				spec.Fields[field] = text(own.Get(field))
			}
		}
		if s.Lacking(driver.TraitSignature) == "" {
			spec.Signature = model.SignatureTampered
		}
		built, err := s.Build(ctx, s.other, spec)
		if err != nil {
			return err
		}
		return s.Smuggle(ctx, o, model.ChannelCallback, fmt.Sprintf("order %s's callback, with order %s's reference", s.other.ID, o.ID), built.Request)
	})
}

func (s *steps) appendPayment(ctx context.Context) error {
	return s.appendUnsigned(ctx, s.placeSubscription, stateSettled, "subscription event, with unsigned payment fields")
}

func (s *steps) appendActivation(ctx context.Context) error {
	return s.appendUnsigned(ctx, s.Place, eventActivated, "payment's callback, with unsigned event fields")
}

// appendUnsigned adds a claim about each order to a genuine callback about
// another. The shop has not heard that one, so it is not dropped as a repeat.
func (s *steps) appendUnsigned(ctx context.Context, place func(context.Context, *driver.Order) error, claim, label string) error {
	carrier := s.NewOrder()
	carrier.Quick = true
	if err := place(ctx, carrier); err != nil {
		return err
	}
	if err := s.PayMuted(ctx, carrier); err != nil {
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
			if err := s.Smuggle(ctx, o, model.ChannelCallback, label, built.Request); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *steps) forgeActivation(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		for _, signature := range []string{model.SignatureMissing, model.SignatureEmpty, model.SignatureTruncated, model.SignatureWrongKey, model.SignatureTampered} {
			if err := s.Forge(ctx, o, "forged activation, signature "+signature, model.MessageSpec{State: eventActivated, Signature: signature}); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *steps) forgeCharge(ctx context.Context) error {
	spec := model.MessageSpec{State: stateSettled}
	if s.Lacking(driver.TraitSignature) == "" {
		spec.Signature = model.SignatureWrongKey
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Forge(ctx, o, "forged charge", spec) })
}

// replay sends again all that told of the sign-up, which has no charge if it
// began a free trial.
func (s *steps) replay(ctx context.Context, how string) error {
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
			exchange, err := s.Sandbox.Resend(ctx, o.Payment, callback.ID, how == "byte for byte")
			if err != nil {
				return err
			}
			if exchange.Response == nil {
				return fmt.Errorf("the replay did not reach the shop: %s", exchange.Error)
			}
		}
		return nil
	})
}
