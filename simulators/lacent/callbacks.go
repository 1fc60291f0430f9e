package lacent

import (
	"cmp"
	"net/http"
	"time"

	"paysandbox/internal/engine"
	"paysandbox/internal/model"
	"paysandbox/internal/wire"
)

const decisionTimeLayout = "2006-01-02T15:04:05.000Z"

// decision is the guide's PaymentRequestDecision, which a status, a till's
// answer, a notification and a return all carry. A test may claim any state.
func decision(tx *engine.Tx, p *payment, state string) wire.Fields {
	at, why := p.Data.DecidedAt, p.Data.Rejection
	switch {
	case state == p.State:
	case final(state) || p.State == stateInProgress:
		at, why = tx.Now, rejectionOf(p)
	default:
		at = p.CreatedAt // old news has an old date
	}
	fields := wire.Fields{
		wire.Text("paymentRequestId", p.ID), wire.Text("paymentMethod", p.Data.Method),
		wire.Int("requestedPaymentAmount", p.Amount), wire.Text("decision", state),
		wire.Text("decisionDateTime", at.In(time.UTC).Format(decisionTimeLayout)),
	}
	if p.Reference != "" {
		fields = append(fields, wire.Text("merchantRequestReference", p.Reference))
	}
	if state == stateRejected {
		fields = append(fields, wire.Text("errorCode", why.Code), wire.Text("additionalData", why.Reason))
	}
	return fields
}

func draft(tx *engine.Tx, p *payment, channel, state string) wire.Draft {
	url := settingsOf(tx.Account).NotificationURL
	if channel == model.ChannelReturn {
		url = p.Data.CallbackURL
	}
	return wire.Draft{Channel: channel, URL: url, State: state, Fields: decision(tx, p, state)}
}

func (*provider) Draft(tx *engine.Tx, id, channel, state string) (wire.Draft, error) {
	p, err := load(tx, id)
	if err != nil {
		return wire.Draft{}, err
	}
	state = cmp.Or(state, p.State)
	if err := model.CheckChoice("state", state, requestMachine().States()...); err != nil {
		return wire.Draft{}, err
	}
	message := draft(tx, p, channel, state)
	if message.URL == "" && channel == model.ChannelCallback {
		return message, model.Conflict("the account %s has no lacent.notificationUrl to send a notification to", tx.Account.Name)
	}
	return message, nil
}

func (*provider) Encode(_ *engine.Account, e wire.Envelope, signature *string) model.Message {
	if e.Channel == model.ChannelReturn {
		parameters := returnParameters(e)
		if signature != nil {
			parameters = append(parameters, wire.Text(signatureParameter, *signature))
		}
		return e.Get(parameters)
	}
	message := model.Message{
		Method: http.MethodPost, URL: e.URL, Body: e.JSON(e.Fields),
		Header: http.Header{"Content-Type": {"application/json"}},
	}
	if signature != nil {
		message.Header.Set(signatureHeader, answerHeader(*signature, e))
	}
	return message
}
