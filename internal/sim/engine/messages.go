package engine

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/message"
)

// A nonce goes into headers, so it is kept plain.
var plainNonce = regexp.MustCompile(`^[A-Za-z0-9._-]{0,200}$`)

// signAndEncode signs a draft as of now, and writes it in the provider's format.
func (tx *Tx) signAndEncode(p *Payment, draft message.Draft) model.Message {
	provider := tx.engine.providers[p.Provider]
	envelope := message.Envelope{Draft: draft, Timestamp: tx.RealNow.Unix(), Nonce: tx.engine.Nonce()}
	signature, signed := provider.Sign(tx.Account, envelope)
	request := provider.Encode(tx.Account, envelope, &signature)
	request.Signed = signed
	return request
}

// Return signs the request that takes the shopper back to the shop, and puts it
// on the timeline.
func (tx *Tx) Return(p *Payment, draft message.Draft) model.Message {
	request := tx.signAndEncode(p, draft)
	tx.Record(p, model.Event{
		Kind: model.EventReturn, State: draft.State, Exchange: &model.Exchange{Request: request},
		Summary: "Return " + draft.State + ", for the shopper's browser to take to the shop",
	})
	return request
}

// BuildMessage builds the callback or the return that a test asks for, genuine or forged.
func (e *Engine) BuildMessage(ctx context.Context, id string, spec model.MessageSpec) (built model.BuiltMessage, err error) {
	if err := checkSpec(&spec); err != nil {
		return built, err
	}
	var account *Account
	var event model.Event
	err = e.UpdatePayment(id, func(tx *Tx, p *Payment) error {
		built, err = tx.build(p, spec)
		if err != nil {
			return err
		}
		account = tx.Account
		event = model.Event{
			Kind: model.EventMessage, State: built.State, Injected: true, Exchange: &built.Exchange,
			Summary: fmt.Sprintf("Built to order: %s %s, signature %s", spec.Channel, built.State, spec.Signature),
		}
		if !spec.Send {
			tx.Record(p, event)
		}
		return nil
	})
	if err == nil && spec.Send {
		built.Exchange, err = e.sendOnce(ctx, account, id, built.Request, event)
	}
	return built, err
}

func checkSpec(spec *model.MessageSpec) error {
	spec.Channel = cmp.Or(spec.Channel, model.ChannelCallback)
	spec.Signature = cmp.Or(spec.Signature, model.SignatureValid)
	err := cmp.Or(
		model.CheckChoice("channel", spec.Channel, model.ChannelCallback, model.ChannelReturn),
		model.CheckChoice("signature", spec.Signature,
			model.SignatureValid, model.SignatureMissing, model.SignatureEmpty,
			model.SignatureTruncated, model.SignatureWrongKey, model.SignatureTampered,
		))
	for _, encoding := range spec.Encodings {
		err = cmp.Or(err, model.CheckChoice("an encoding", encoding,
			model.EncodingSpaced, model.EncodingReordered, model.EncodingEscaped, model.EncodingSymbols, model.EncodingPercent,
		))
	}
	if err == nil && spec.Key != nil && spec.Signature != model.SignatureWrongKey {
		return model.Invalid("a key goes only with the signature %s", model.SignatureWrongKey)
	}
	if err == nil && !plainNonce.MatchString(spec.Nonce) {
		return model.Invalid("nonce must be at most 200 letters, digits, dots, dashes or underscores")
	}
	return err
}

func (tx *Tx) build(p *Payment, spec model.MessageSpec) (model.BuiltMessage, error) {
	provider := tx.engine.providers[p.Provider]
	draft, err := tx.draftFor(p, spec)
	if err != nil {
		return model.BuiltMessage{}, err
	}
	if draft.URL == "" {
		return model.BuiltMessage{}, model.Conflict("the shop has given no URL for the %s of this payment", spec.Channel)
	}
	envelope := tx.envelopeFor(draft, spec)
	if slices.Contains(spec.Encodings, model.EncodingSymbols) && spec.Nonce == "" {
		tx.forceSymbols(provider, &envelope)
	}

	signature, signed := provider.Sign(tx.Account, envelope)
	if signed == "" && spec.Signature != model.SignatureValid {
		return model.BuiltMessage{}, model.Invalid("this message is not signed, so its signature cannot be %s", spec.Signature)
	}
	carried := &signature
	switch spec.Signature {
	case model.SignatureMissing:
		carried = nil
	case model.SignatureEmpty:
		signature = ""
	case model.SignatureTruncated:
		signature = signature[:len(signature)/2]
	case model.SignatureTampered:
		genuine, claimed := envelope, signed
		genuine.Draft, err = tx.draft(p, spec.Channel, "")
		if err != nil {
			return model.BuiltMessage{}, err
		}
		// Otherwise a test would take a genuine message for a forgery.
		signature, signed = provider.Sign(tx.Account, genuine)
		if signed == claimed {
			return model.BuiltMessage{}, model.Invalid("a tampered message must differ from the genuine one in what is signed: give another state, or fields")
		}
	}
	request := provider.Encode(tx.Account, envelope, carried)
	request.Signed = signed
	return model.BuiltMessage{
		Exchange: model.Exchange{Request: request},
		State:    draft.State, Timestamp: envelope.Timestamp, Nonce: envelope.Nonce,
	}, nil
}

func (tx *Tx) draftFor(p *Payment, spec model.MessageSpec) (message.Draft, error) {
	if spec.Callback == 0 {
		return tx.draft(p, spec.Channel, spec.State)
	}
	if spec.State != "" || spec.Channel != model.ChannelCallback {
		return message.Draft{}, model.Invalid("a callback's id fixes the channel and the state, so give neither with it")
	}
	c, ok := tx.callback(p, spec.Callback)
	if !ok {
		return message.Draft{}, model.NotFound("payment %s has no callback %d", p.ID, spec.Callback)
	}
	return c.Draft, nil
}

func (tx *Tx) envelopeFor(draft message.Draft, spec model.MessageSpec) message.Envelope {
	envelope := message.Envelope{
		Draft:     draft,
		Timestamp: cmp.Or(spec.Timestamp, tx.RealNow.Add(-time.Duration(spec.Age)).Unix()),
		Nonce:     cmp.Or(spec.Nonce, tx.engine.Nonce()),
		Encodings: spec.Encodings,
		WrongKey:  spec.Signature == model.SignatureWrongKey,
		OtherKey:  spec.Key,
	}
	for _, name := range slices.Sorted(maps.Keys(spec.Fields)) {
		envelope.Fields = envelope.Fields.With(name, spec.Fields[name])
	}
	for _, name := range slices.Sorted(maps.Keys(spec.Unsigned)) {
		envelope.Unsigned = append(envelope.Unsigned, message.Text(name, spec.Unsigned[name]))
	}
	return envelope
}

// forceSymbols tries nonces until a base64 signature holds both + and /, as
// about one in four does. It leaves a hex signature alone.
func (tx *Tx) forceSymbols(provider Provider, envelope *message.Envelope) {
	for range 1000 {
		signature, _ := provider.Sign(tx.Account, *envelope)
		isHex := strings.Trim(signature, "0123456789abcdef") == ""
		if isHex || strings.Contains(signature, "+") && strings.Contains(signature, "/") {
			return
		}
		envelope.Nonce = tx.engine.Nonce()
	}
}
