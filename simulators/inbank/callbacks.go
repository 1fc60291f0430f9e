package inbank

import (
	"cmp"
	"strconv"

	"paysandbox/internal/engine"
	"paysandbox/internal/model"
	"paysandbox/internal/wire"
)

// draft is the same for the callback and the browser's return, but for its URL.
func draft(s *session, channel, state string) wire.Draft {
	url := s.Data.URLs.Callback
	if channel == model.ChannelReturn {
		url = s.Data.URLs.Return
	}
	return wire.Draft{Channel: channel, URL: url, State: state, Fields: wire.Fields{
		wire.Text("uuid", s.ID), wire.Text("status", state), wire.Text("purchase_reference", s.Reference),
	}}
}

func (*provider) Draft(tx *engine.Tx, id, channel, state string) (wire.Draft, error) {
	s, err := load(tx, id)
	if err != nil {
		return wire.Draft{}, err
	}
	state = cmp.Or(state, s.State)
	if err := model.CheckChoice("state", state, sessionMachine().States()...); err != nil {
		return wire.Draft{}, err
	}
	return draft(s, channel, state), nil
}

func (*provider) Encode(_ *engine.Account, e wire.Envelope, signature *string) model.Message {
	form := wire.Fields{wire.Text("message", string(e.JSON(e.Fields)))}
	if signature != nil {
		form = append(form, wire.Text("hmac", *signature))
	}
	return e.FormPost(append(form, wire.Text("timestamp", strconv.FormatInt(e.Timestamp, 10))))
}
