package inbank

import (
	"cmp"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
)

// draft serves the callback and the browser's return, which differ only in their URL.
func draft(s *session, channel, state string) message.Draft {
	url := s.Data.URLs.Callback
	if channel == model.ChannelReturn {
		url = s.Data.URLs.Return
	}
	return message.Draft{Channel: channel, URL: url, State: state, Fields: message.Fields{
		message.Text("uuid", s.ID), message.Text("status", state), message.Text("purchase_reference", s.Reference),
	}}
}

func (*provider) Draft(tx *engine.Tx, id, channel, state string) (message.Draft, error) {
	s, err := load(tx, id)
	if err != nil {
		return message.Draft{}, err
	}
	state = cmp.Or(state, s.State)
	if err := model.CheckChoice("state", state, sessionMachine().States()...); err != nil {
		return message.Draft{}, err
	}
	return draft(s, channel, state), nil
}

func (*provider) Encode(_ *engine.Account, e message.Envelope, signature *string) model.Message {
	form := message.Fields{message.Text("message", string(e.JSON(e.Fields)))}
	if signature != nil {
		form = append(form, message.Text("hmac", *signature))
	}
	return e.FormPost(append(form, message.Text("timestamp", strconv.FormatInt(e.Timestamp, 10))))
}
