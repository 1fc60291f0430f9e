package inbank

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Months is the rental period that the shop offers.
const Months = 24

const vatPercent = 21

type object = map[string]any

type session struct {
	UUID        string `json:"uuid"`
	Status      string `json:"status"`
	RedirectURL string `json:"redirect_url"`
	Contract    string `json:"credit_contract_uuid"`
}

func (i *Integration) sessionRequest(o orders.Order) object {
	locales := map[string]string{"en": "en-GB", "et": "et-ET", "nl": "nl-NL"} // et-ET is the guide's spelling
	request := object{
		"product_code": i.config.ProductCode,
		"currency":     "EUR",
		"locale":       cmp.Or(locales[o.Language], i.locale),
		"purchase":     i.purchase(o),
		"partner_urls": object{
			"return_url":   i.ReturnURL(o),
			"cancel_url":   i.CancelURL(o),
			"callback_url": i.CallbackURL() + "/" + o.ID,
		},
		"rental_application_data": object{
			"period":         Months,
			"insurance_used": true,
			"assets":         i.sessionAssets(o),
		},
	}
	// These objects are optional, but once one is sent all its keys are required.
	c := o.Customer
	if c.IdentityCode != "" {
		request["customer_data"] = object{
			"identity_code": c.IdentityCode, "first_name": c.FirstName, "last_name": c.LastName,
		}
	}
	if c.Email != "" && c.Mobile != "" {
		request["customer_contact_data"] = object{"email": c.Email, "mobile": c.Mobile}
	}
	return request
}

func describePurchase(o orders.Order) object {
	return object{"purchase_reference": o.Reference, "description": o.Item}
}

func (i *Integration) deviceForSession(o orders.Order) []object {
	device := i.device(o)
	device["net_price"] = euros(net(o.Amount, vatPercent))
	device["gross_price"] = euros(o.Amount)
	return []object{device}
}

// device names the storefront's goods, which are in no catalogue of Inbank's. Some
// fit none of its categories, and a real shop could not rent those out. An order
// from the hooks has no goods, and rents the configured model.
func (i *Integration) device(o orders.Order) object {
	if o.Product == "" {
		return object{"type": "MODEL_BASED", "model_id": i.config.ModelID}
	}
	device := object{"type": "CATEGORY_BASED", "model_name": o.Item}
	categories := map[string]string{"phone": "phone", "tablet": "tablet", "laptop": "computer"}
	if category, ok := categories[o.Product]; ok {
		device["category_code"] = category
	}
	return device
}

func (i *Integration) deviceForCalculation(gross int64) object {
	return object{
		"type": "MODEL_BASED", "modelId": i.config.ModelID,
		"netPrice": euros(net(gross, vatPercent)), "grossPrice": euros(gross),
	}
}

func (i *Integration) createSession(ctx context.Context, request object) (session, error) {
	var s session
	if err := i.call(ctx, http.MethodPost, "v2", "/pos_sessions", request, &s); err != nil {
		return s, err
	}
	if s.UUID == "" || s.RedirectURL == "" {
		return s, errors.New("the new session lacks uuid or redirect_url")
	}
	return s, nil
}

func (i *Integration) session(ctx context.Context, uuid string) (session, error) {
	var s session
	err := i.call(ctx, http.MethodGet, "v2", "/pos_sessions/"+url.PathEscape(uuid), nil, &s)
	return s, err
}

func (i *Integration) contractStatus(ctx context.Context, uuid string) (string, error) {
	var contract struct{ Status string }
	err := i.call(ctx, http.MethodGet, "v2", "/contracts/"+url.PathEscape(uuid), nil, &contract)
	return contract.Status, err
}

// MonthlyPayment asks what renting at a gross price would cost, in cents.
func (i *Integration) MonthlyPayment(ctx context.Context, gross int64) (int64, error) {
	request := object{
		"period":        Months,
		"insuranceUsed": true,
		"assets":        []object{i.calculationAsset(gross)},
	}
	var answer struct{ GrossMonthlyPayment json.Number }
	path := "/rental/products/" + url.PathEscape(i.config.ProductCode) + "/calculations"
	if err := i.call(ctx, http.MethodPost, "v3", path, request, &answer); err != nil {
		return 0, err
	}
	return money.Parse(answer.GrossMonthlyPayment.String())
}

func (i *Integration) call(ctx context.Context, method, version, path string, request, answer any) error {
	body, err := flow.EncodeBody(request)
	if err != nil {
		return err
	}
	path = "/partner/" + version + "/shops/" + url.PathEscape(i.config.ShopUUID) + path
	resp, err := i.Call(ctx, method, path, http.Header{"Authorization": {"Bearer " + i.config.APIKey}}, body)
	if err != nil || answer == nil {
		return err
	}
	if err := json.Unmarshal(resp.Body, answer); err != nil {
		return fmt.Errorf("reading the answer to %s %s: %w", method, path, err)
	}
	return nil
}

func euros(cents int64) json.Number { return json.Number(money.Decimal(cents)) }

// net removes the VAT, and rounds to the nearest cent.
func net(gross, percent int64) int64 { return (gross*100 + (100+percent)/2) / (100 + percent) }
