package history

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const (
	claimSuccess = "success"
	claimFailure = "failure"

	otherKey     = "made with another key"
	leftOver     = "left over from another message"
	emptyKey     = "made with the empty key"
	guessableKey = "made with a guessable key"
)

func (p *Plot) channels() []string {
	if p.returns {
		return []string{model.ChannelCallback, model.ChannelReturn}
	}
	return []string{model.ChannelCallback}
}

func forgeryVerbs() []*verb {
	return []*verb{{
		phrase: "a forged {callback|return} about order {A|B} claims {success|failure}, with a signature that is " +
			"{made with another key|missing|empty|truncated|left over from another message|made with the empty key|made with a guessable key}",
		group: GroupForgery, told: 2, doc: "Nothing changes at the provider.",
		options: badSignatures,
		play:    (*scene).forge,
	}, {
		phrase: "an unsigned {callback|return} about order {A|B} claims {success|failure}", group: GroupForgery, told: 2,
		doc: "Where the provider signs nothing. Nothing changes at the provider.",
		options: func(p *Plot, _, _ *sketch) []Event {
			if p.signed {
				return nil
			}
			return claims(p, "")
		},
		play: (*scene).forge,
	}, {
		phrase: "a forged copy of order {A|B}'s {string} callback arrives", group: GroupForgery,
		doc: "It has the ids, the timestamp and the nonce that the next genuine copy will have.",
		options: func(p *Plot, o, _ *sketch) []Event {
			return o.about(func(n note) bool { return p.signed && !n.sent })
		},
		play: (*scene).forgeTwin,
	}, {
		phrase: "the other order's {callback|return} is sent to order {A|B}'s address", group: GroupMixUp,
		doc: "It is genuine. A return carries this order's cookies.",
		options: func(p *Plot, _, other *sketch) []Event {
			if !p.returns || other == nil || !other.canReturn {
				return nil
			}
			return []Event{{args: arguments{model.ChannelCallback}}, {args: arguments{model.ChannelReturn}}}
		},
		play: (*scene).misdirect,
	}, {
		phrase: "the other order's callback arrives with order {A|B}'s reference written into it", group: GroupMixUp,
		doc: "A signature is left as it was.",
		options: func(p *Plot, _, other *sketch) []Event {
			return when(!p.Subscription && other != nil && len(other.notes) > 0)
		},
		play: (*scene).swapReference,
	}}
}

func claims(p *Plot, signature string) []Event {
	var events []Event
	for _, channel := range p.channels() {
		for _, claim := range []string{claimSuccess, claimFailure} {
			events = append(events, Event{args: arguments{channel, claim, signature}})
		}
	}
	return events
}

func badSignatures(p *Plot, o, _ *sketch) []Event {
	if !p.signed {
		return nil
	}
	signatures := []string{otherKey, model.SignatureMissing, model.SignatureEmpty, model.SignatureTruncated, emptyKey, guessableKey}
	// Later on, the claim could be true, and the signature that was left over would be right.
	if o.stage == Open || o.stage == Undecided {
		signatures = append(signatures, leftOver)
	}
	var events []Event
	for _, signature := range signatures {
		events = append(events, claims(p, signature)...)
	}
	return events
}

func (s *scene) forge(ctx context.Context, o *order, args arguments) error {
	channel, claim, signature := args[0], args[1], args[2]
	if signed := isSigned(s.Env, o.story); signed != (signature != "") {
		return impossible("this step does not fit the way in which %s signs its messages", s.Env.Profile.Title)
	}
	spec := model.MessageSpec{Channel: channel, State: o.story.Success, Signature: signature, Timestamp: s.nextTimestamp()}
	if claim == claimFailure {
		spec.State = o.story.Failure
	}
	// A shopper's own browser may spoil their unpaid order.
	o.mayFail = o.mayFail || channel == model.ChannelReturn
	switch signature {
	case "":
		spec.Fields = map[string]json.RawMessage{o.story.StateField: json.RawMessage(strconv.Quote(spec.State))}
	case otherKey:
		spec.Signature = model.SignatureWrongKey
	case leftOver:
		spec.Signature = model.SignatureTampered
	case emptyKey:
		return s.Do(ctx, o.Order, driver.ForgeWithKeys{Channel: channel, State: spec.State, Keys: []string{""}})
	case guessableKey:
		return s.Do(ctx, o.Order, driver.ForgeWithKeys{Channel: channel, State: spec.State, Keys: s.Env.GuessableKeys()})
	}
	return s.Do(ctx, o.Order, driver.Forge{Label: fmt.Sprintf("%s: forged %s, %s", o.name, channel, spec.State), Spec: spec})
}

func (s *scene) forgeTwin(ctx context.Context, o *order, args arguments) error {
	c := o.due(args[0])
	genuine, err := s.sign(ctx, c, model.MessageSpec{})
	if err != nil {
		return err
	}
	twin, err := s.sign(ctx, c, model.MessageSpec{Timestamp: genuine.Timestamp, Nonce: genuine.Nonce, Signature: model.SignatureWrongKey})
	if model.StatusOf(err) == http.StatusBadRequest {
		return impossible("%s", err.Error())
	}
	if err != nil {
		return err
	}
	c.next = &genuine
	return s.SendUntrusted(ctx, o.Order, model.ChannelCallback, o.name+": forged copy of "+c.state, twin.Request)
}

func (s *scene) misdirect(ctx context.Context, o *order, args arguments) error {
	other, err := s.other(o)
	if err != nil {
		return err
	}
	// To a shop that goes by the message alone, this is the other shopper's return.
	o.mayFail, other.mayFail = true, true
	return s.Do(ctx, o.Order, driver.Misdirect{Channel: args[0], From: other.Order})
}

func (s *scene) swapReference(ctx context.Context, o *order, _ arguments) error {
	other, err := s.other(o)
	if err != nil {
		return err
	}
	own, err := s.PaymentOf(ctx, o.Order)
	if err != nil {
		return err
	}
	spec := model.MessageSpec{Fields: map[string]json.RawMessage{}}
	spec.Fields[s.Env.Profile.ReferenceField], _ = json.Marshal(own.Reference) // a string always encodes
	if s.Env.Has(driver.TraitSignature) {
		spec.Signature = model.SignatureTampered
	}
	built, err := s.Build(ctx, other.Order, spec)
	if model.StatusOf(err) == http.StatusBadRequest {
		return impossible("the two orders do not differ in their reference")
	}
	if err != nil {
		return err
	}
	label := fmt.Sprintf("%s's callback, with the reference of %s", other.name, o.name)
	return s.SendUntrusted(ctx, o.Order, model.ChannelCallback, label, built.Request)
}
