package everypay

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

func (i *Integration) capture(ctx context.Context, o orders.Order) error {
	return i.endAuthorisation(ctx, o, "capture", object{"amount": euros(o.Amount)}, stateSettled)
}

func (i *Integration) void(ctx context.Context, o orders.Order) error {
	return i.endAuthorisation(ctx, o, "void", object{}, stateVoided)
}

// endAuthorisation goes by the status before and after the call, and not by the
// call's answer. So it survives a lost answer, and can safely be asked for twice.
func (i *Integration) endAuthorisation(ctx context.Context, o orders.Order, operation string, fields object, want string) error {
	if o.Payment == "" {
		return flow.Conflict("this order has no payment")
	}
	var callErr error
	facts, err := i.queryStatus(ctx, o.Payment)
	if err == nil && facts.State == stateAuthorised {
		fields["payment_reference"] = o.Payment
		_, callErr = i.post(ctx, operation, fields)
		facts, err = i.queryStatus(ctx, o.Payment)
	}
	if err != nil {
		return errors.Join(callErr, err)
	}
	update := flow.Update{Facts: facts, Order: o, Message: flow.Message{Channel: flow.APIResponse}}
	if _, err := i.Record(ctx, update); err != nil || facts.State == want {
		return err
	}
	return cmp.Or(callErr, flow.Conflict(fmt.Sprintf("the payment is %s, and not %s", facts.State, want)))
}
