package lacent

import "paysandbox/internal/demo/shop/orders"

// RefundUnderOrderID puts the order's id into a refund's path. The guide does
// not say what that id is. Each refund keeps its own reference in the body, so
// if Lacent refuses a second one, the shop does not book it.
func (i *Integration) RefundUnderOrderID() {
	i.refundID = func(o orders.Order, _ string) string { return o.ID }
}
