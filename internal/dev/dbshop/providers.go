package main

import (
	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/orders"
)

func providers() []string { return []string{inbank.Name, lacent.Name, linkpay.Name, everypay.Name} }

// integration borrows the demo shop's code for a provider's wire format. That
// code keeps orders in memory, so each request gets a store of its own, which is
// thrown away. Only the database remembers anything.
func (s *shop) integration(provider string) *flow.Flow {
	c := s.config
	env := flow.Env{
		Orders: orders.NewStore(), Client: s.client,
		ShopURL: c.URL, BrowserURL: c.URL, ProviderURL: c.SandboxURL,
	}
	switch provider {
	case inbank.Name:
		return inbank.New(inbank.Config{
			ShopUUID: c.InbankShopUUID, APIKey: c.InbankAPIKey,
			ProductCode: c.InbankProductCode, ModelID: c.InbankModelID,
		}, env).Flow
	case lacent.Name:
		return lacent.New(lacent.Config{
			MerchantID: c.LacentMerchantID, Username: c.LacentUsername,
			Password: c.LacentPassword, Secret: c.LacentSecret,
		}, env).Flow
	case everypay.Name:
		return everypay.New(everypay.Config{
			APIUsername: c.LinkpayAPIUsername, Secret: c.LinkpaySecret, AccountName: c.EverypayAccount,
		}, env).Flow
	default:
		return linkpay.New(linkpay.Config{
			APIUsername: c.LinkpayAPIUsername, Secret: c.LinkpaySecret,
			Link: c.LinkpayLink, CallbackStyle: c.LinkpayCallbackStyle,
		}, c.SandboxURL, env).Flow
	}
}

// integrationFor returns an integration that knows one order.
func (s *shop) integrationFor(o order) (*flow.Flow, error) {
	f := s.integration(o.Provider)
	known, err := f.Orders.Add(orders.Order{
		Provider: o.Provider, Kind: orders.Online, Reference: o.Reference, Amount: o.Amount,
	})
	f.Orders.Update(known.ID, func(known *orders.Order) {
		known.Payment = o.Payment
		if o.Status == "paid" {
			known.Credited = []string{o.Payment}
		}
	})
	return f, err
}
