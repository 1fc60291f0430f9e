package driver

import (
	"context"
	"fmt"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// Delivery is a genuine message that has been built already.
type Delivery struct {
	Channel, Label string
	Message        model.Message
}

// Deliver sends messages once, and several at the same instant. It gives the
// shop's answers in the same order, and leaves any retry to the caller.
func (d *Driver) Deliver(ctx context.Context, o *Order, deliveries ...Delivery) ([]model.Exchange, error) {
	var calls []httpclient.Call
	for _, delivery := range deliveries {
		if delivery.Channel == model.ChannelReturn && o.CannotReturn != nil {
			return nil, o.CannotReturn
		}
		calls = append(calls, d.call(o, delivery.Channel, delivery.Label, delivery.Message))
	}
	if len(calls) == 1 {
		answer, err := d.send(ctx, calls[0])
		return []model.Exchange{answer}, err
	}
	answers, err := d.Env.Client.Race(ctx, calls)
	if err != nil {
		return nil, fmt.Errorf("the race could not be sent: %w", err)
	}
	return answers, nil
}

// Payments gives the provider's ids of all the order's payments, oldest first.
func (o *Order) Payments() []string { return slices.Clone(o.payments) }
