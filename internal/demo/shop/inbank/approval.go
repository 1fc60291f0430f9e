package inbank

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// sampleIMEI has a valid check digit. A real shop scans the device that it packs.
const sampleIMEI = "490154203237518"

// approveOnce answers "granted", which the callback and the return may both bring.
func (i *Integration) approveOnce(ctx context.Context, update flow.Update) error {
	return i.Orders.WithLock(update.Order.ID, func(o orders.Order) error {
		if o.Approved == update.Agreement {
			return nil
		}
		if err := i.approve(ctx, update.Agreement); err != nil {
			return err
		}
		i.Orders.Update(o.ID, func(o *orders.Order) {
			o.Approved = update.Agreement
			o.Note("Approved the rental contract.")
		})
		return nil
	})
}

func (i *Integration) approve(ctx context.Context, contract string) error {
	if err := i.sendIdentifiers(ctx, contract); err != nil {
		return err
	}
	return i.call(ctx, http.MethodPost, "v2", "/contracts/"+url.PathEscape(contract)+"/merchant_approval", nil, nil)
}

// identifyDevices sends the identifiers that each asset needs. The main device
// may not be the first asset, and add-ons need none.
func (i *Integration) identifyDevices(ctx context.Context, contract string) error {
	var answer struct {
		ContractTermsDetails struct {
			Assets []struct {
				UUID            string
				IdentifierTypes []string
			}
		}
	}
	path := "/contracts/" + url.PathEscape(contract) + "?contractTermsDetails=true"
	if err := i.call(ctx, http.MethodGet, "v3", path, nil, &answer); err != nil {
		return err
	}
	for _, asset := range answer.ContractTermsDetails.Assets {
		var identifiers []object
		for _, kind := range asset.IdentifierTypes {
			identifiers = append(identifiers, object{"identifierType": kind, "identifier": identifier(kind)})
		}
		if len(identifiers) == 0 {
			continue
		}
		path := "/rental/assets/" + url.PathEscape(asset.UUID) + "/identifiers"
		if err := i.call(ctx, http.MethodPatch, "v3", path, identifiers, nil); err != nil {
			return err
		}
	}
	return nil
}

func identifier(kind string) string {
	if kind == "IMEI" {
		return sampleIMEI
	}
	return "SN" + rand.Text()[:10]
}
