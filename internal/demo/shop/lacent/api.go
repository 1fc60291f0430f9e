package lacent

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

const (
	onlinePath  = "/merchant-api/online/v1/payment-requests"
	offlinePath = "/merchant-api/offline/v1/payment-requests"
	statusPath  = "/merchant-api/v1/status/"
	refundPath  = "/merchant-api/v1/refunds/"
)

type object = map[string]any

func (i *Integration) merchant() object {
	return object{"merchantId": i.config.MerchantID, "merchantName": "Demo Shop"}
}

// paymentRequest holds what the online and the offline request share.
func (i *Integration) paymentRequest(o orders.Order) object {
	return object{
		"merchantRequestReference": o.Reference,
		"paymentMethod":            "Credit",
		"requestedPaymentAmount":   o.Amount,
		"merchant":                 i.merchant(),
		"lines": []object{{
			"merchantLineReference": "1", "description": o.Item, "itemPrice": o.Amount, "numberOfItems": 1,
		}},
	}
}

func (i *Integration) onlineRequest(o orders.Order) object {
	// The demo has no address form.
	address := object{
		"countryCode": "NL", "postalCode": "1234 AB", "street": "Voorbeeldstraat", "houseNumber": "1", "city": "Zwolle",
	}
	applicant := object{"gender": "Unknown", "firstName": o.Customer.FirstName, "lastName": o.Customer.LastName}
	if o.Customer.Email != "" {
		applicant["emailAddress"] = o.Customer.Email
	}
	request := i.paymentRequest(o)
	request["applicant"] = applicant
	request["invoiceAddress"] = address
	request["delivery"] = object{"deliveryMethod": "DHL", "deliveryAddress": address}
	request["routing"] = object{"callbackUrl": i.ReturnURL(o), "cancelUrl": i.CancelURL(o)}
	return request
}

// call signs the very bytes that it sends, with a new nonce each time, and
// reads nothing from an answer before its signature is checked.
func (i *Integration) call(ctx context.Context, method, path string, request, answer any) error {
	body, err := flow.EncodeBody(request)
	if err != nil {
		return err
	}
	c := i.config
	nonce := i.nonce(ctx)
	timestamp := strconv.FormatInt(time.Now().Unix(), 10)
	hash := c.signContent(timestamp, nonce, path+";"+string(body))
	header := flow.BasicAuth(c.Username, c.Password)
	header.Set(signatureHeader, "hmac "+c.MerchantID+":"+hash+":"+nonce+":"+timestamp)
	resp, err := i.Call(ctx, method, path, header, body)
	if err != nil {
		return err
	}
	err = i.verifyResponse(resp)
	if err == nil {
		err = json.Unmarshal(resp.Body, answer)
	}
	if err != nil {
		return fmt.Errorf("reading the answer to %s %s: %w", method, path, err)
	}
	return nil
}

func (i *Integration) checkResponse(resp flow.Response) error {
	if i.config.readHeader(resp.Header, string(resp.Body)).Forged() {
		return errors.New("its signature is missing or wrong")
	}
	return nil
}
