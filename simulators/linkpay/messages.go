package linkpay

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/signing"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// Draft builds a callback or a return. For a subscription, the state may be an event's name or a
// state of its own. A payment's state gives a callback about its latest payment.
func (*provider) Draft(tx *engine.Tx, id, channel, state string) (message.Draft, error) {
	choices := payment.Machine().States()
	a, s, err := load(tx, id)
	if s != nil && channel == model.ChannelCallback {
		if state == "" {
			return subscription.Event(tx, s, s.State), nil
		}
		for _, announced := range subscription.AnnouncedStates() {
			if state == announced || state == subscription.EventName(announced) {
				return subscription.Event(tx, s, announced), nil
			}
			choices = append(choices, subscription.EventName(announced))
		}
	}
	if s != nil {
		a, err = payment.Load(tx, s.Data.Latest)
	}
	if err != nil {
		return message.Draft{}, err
	}
	if state != "" && state != a.State {
		if err := model.CheckChoice("state", state, choices...); err != nil {
			return message.Draft{}, err
		}
		a = payment.AsIf(tx, a, state)
	}
	if channel == model.ChannelCallback {
		return payment.Callback(tx, a), nil
	}
	if a.Data.Order.CustomerURL == "" {
		return message.Draft{}, model.Invalid("without a customer URL, LinkPay never sends the payer back to the shop: " +
			"use the channel callback")
	}
	return payment.Return(a), nil
}

func (*provider) Sign(account *engine.Account, e message.Envelope) (digest, signed string) {
	return signing.Sign(account, e)
}

func (*provider) Encode(account *engine.Account, e message.Envelope, digest *string) model.Message {
	return signing.Encode(account, e, digest)
}

func (*provider) Schemes() []signature.Scheme { return signing.Schemes() }
