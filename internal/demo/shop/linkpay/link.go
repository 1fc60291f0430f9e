package linkpay

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"net/url"
	"strings"

	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

func (i *Integration) fields(o orders.Order) url.Values {
	fields := url.Values{"customer_name": {o.Customer.FirstName + " " + o.Customer.LastName}}
	if o.Customer.Email != "" {
		fields.Set("customer_email", o.Customer.Email)
	}
	if o.Kind == orders.Subscription {
		fields.Set("linkpay_token", i.token(i.config.SubscriptionLink, o))
		fields.Set("merchants_subscription_id", o.Reference)
		return fields
	}
	fields.Set("linkpay_token", i.token(i.config.Link, o))
	fields.Set("order_reference", o.Reference)
	fields.Set("transaction_amount", money.Decimal(o.Amount))
	return fields
}

// token prefers the link in the shopper's language.
func (i *Integration) token(link string, o orders.Order) string {
	return cmp.Or(i.config.Translated[Translation{link, o.Language}], link)
}

// link signs the query exactly as it is sent: encoded, with %20 for a space.
func (i *Integration) link(fields url.Values) string {
	query := strings.ReplaceAll(fields.Encode(), "+", "%20")
	return i.publicURL + "/lp?" + query + "&hmac=" + sign(sha256.New, i.config.Secret, i.signedQuery(query))
}

func sign(digest func() hash.Hash, secret, text string) string {
	mac := hmac.New(digest, []byte(secret))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}
