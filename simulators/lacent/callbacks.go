package lacent

import (
	"cmp"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
)

const decisionTimeLayout = "2006-01-02T15:04:05.000Z"

// decision is the guide's PaymentRequestDecision, which a status, a till's
// answer, a notification and a return all carry. A test may claim any state.
func decision(tx *engine.Tx, p *payment, state string) message.Fields {
	at, why := p.Data.DecidedAt, p.Data.Rejection
	isEarlierState := !isInProgress(p) && (state == stateInProgress || state == statePending)
	switch {
	case state == p.State:
	case isEarlierState:
		at = p.CreatedAt // a stale message must be dated before the present decision
	default:
		at, why = tx.Now, rejectionOf(p)
	}
	fields := message.Fields{
		message.Text("paymentRequestId", p.ID), message.Text("paymentMethod", p.Data.Method),
		message.Int("requestedPaymentAmount", p.Amount), message.Text("decision", state),
		message.Text("decisionDateTime", at.In(time.UTC).Format(decisionTimeLayout)),
	}
	if p.Reference != "" {
		fields = append(fields, message.Text("merchantRequestReference", p.Reference))
	}
	if state == stateRejected {
		fields = append(fields, message.Text("errorCode", why.Code), message.Text("additionalData", why.Reason))
	}
	return fields
}

func draft(tx *engine.Tx, p *payment, channel, state string) message.Draft {
	url, setting := settingsOf(tx.Account).NotificationURL, settingNotificationURL
	if channel == model.ChannelReturn {
		url, setting = p.Data.CallbackURL, ""
	}
	return message.Draft{Channel: channel, URL: url, Setting: setting, State: state, Fields: decision(tx, p, state)}
}

func (*provider) Draft(tx *engine.Tx, id, channel, state string) (message.Draft, error) {
	p, err := load(tx, id)
	if err != nil {
		return message.Draft{}, err
	}
	state = cmp.Or(state, p.State)
	if err := model.CheckChoice("state", state, requestMachine().States()...); err != nil {
		return message.Draft{}, err
	}
	message := draft(tx, p, channel, state)
	if message.URL == "" && channel == model.ChannelCallback {
		return message, model.Conflict(
			"the account %s has no lacent.notificationUrl to send a notification to", tx.Account.Name)
	}
	return message, nil
}

func (*provider) Encode(_ *engine.Account, e message.Envelope, signature *string) model.Message {
	if e.Channel == model.ChannelReturn {
		parameters := returnParameters(e)
		if signature != nil {
			parameters = append(parameters, message.Text(signatureParameter, *signature))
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
