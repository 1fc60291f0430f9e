package inbank

import (
	"context"

	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

const (
	estonianVATPercent = 24
	deliveryPrice      = 4_99
)

// SellInEstonia sends only net prices, and leaves it to Inbank to add the VAT.
func (i *Integration) SellInEstonia() {
	i.locale = "et-ET"
	i.sessionAssets = func(o orders.Order) []object {
		device := i.device(o)
		device["net_price"] = euros(net(o.Amount, estonianVATPercent))
		return []object{device}
	}
	i.calculationAsset = func(gross int64) object {
		netPrice := euros(net(gross, estonianVATPercent))
		return object{"type": "MODEL_BASED", "modelId": i.config.ModelID, "netPrice": netPrice}
	}
}

// UseOwnKeys fills the objects whose keys the guide does not name, as a reader
// of the guide might. Each checkout also asks for the monthly payment, so that
// an order from the start hook sends all three objects.
func (i *Integration) UseOwnKeys() {
	i.purchase = func(o orders.Order) object {
		purchase := describePurchase(o)
		purchase["merchant"] = object{"name": "Demo Shop"}
		return purchase
	}
	i.sessionAssets = func(o orders.Order) []object {
		delivery := min(deliveryPrice, o.Amount/2)
		return []object{
			{"name": o.Item, "gross_price": euros(o.Amount - delivery)},
			{"name": "Delivery", "gross_price": euros(delivery)},
		}
	}
	i.calculationAsset = func(gross int64) object {
		return object{"modelId": i.config.ModelID, "grossPrice": euros(gross)}
	}
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		// The sale can go on without the figure.
		if monthly, err := i.MonthlyPayment(ctx, o.Amount); err == nil {
			i.Orders.Update(o.ID, func(o *orders.Order) { o.Note("Offered at %s a month.", money.Display(monthly)) })
		}
		return start(ctx, o)
	}
}
