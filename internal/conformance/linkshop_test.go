package conformance_test

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/shop"
)

// linkShop is a LinkPay shop unlike the demo shop: it numbers its own orders,
// believes what is signed, and never calls LinkPay.
type linkShop struct {
	token      string // of its link
	names      string // the field in which it names the order
	plain      bool   // the customer types the reference and the amount
	fixedPrice int64
	subscribes bool // to everything, and it puts events in order by their time

	secret        string
	digest        func() hash.Hash
	silent        bool              // it answers 200 to what it cannot verify
	ignoresAmount bool              // a bug
	rewrite       *strings.Replacer // a bug, applied to the query before signing

	mu      sync.Mutex
	sandbox string
	can     shop.Capabilities
	orders  []*linkOrder
}

type linkOrder struct {
	Status      string `json:"status"`
	Fulfilments int    `json:"fulfilments"`
	Access      bool   `json:"access,omitempty"`

	reference, amount, lastEvent string
	charges                      map[string]bool
}

func (s *linkShop) sign(digest func() hash.Hash, text string) string {
	mac := hmac.New(digest, []byte(cmp.Or(s.secret, "abc1234abc1234")))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

func (s *linkShop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var answer any
	switch r.URL.Path {
	case "/capabilities":
		answer = s.can
	case "/orders":
		answer = s.start(r)
	case "/notification":
		if fields := s.verified(r); fields != nil {
			s.take(fields)
		} else if !s.silent {
			w.WriteHeader(http.StatusForbidden)
		}
	default:
		id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/orders/"))
		answer = s.orders[id]
	}
	_ = json.NewEncoder(w).Encode(answer)
}

func (s *linkShop) start(r *http.Request) object {
	var asked struct {
		Reference string
		Amount    int64
		Customer  struct{ LastName, Email string }
	}
	_ = json.NewDecoder(r.Body).Decode(&asked)
	id, cents := len(s.orders), cmp.Or(s.fixedPrice, asked.Amount)
	o := &linkOrder{Status: "pending", reference: fmt.Sprint("INV-", id), amount: fmt.Sprintf("%d.%02d", cents/100, cents%100), charges: map[string]bool{}}
	s.orders = append(s.orders, o)
	if s.plain {
		o.reference = asked.Reference
		return object{"id": id, "redirectUrl": s.sandbox + "/lp/" + s.token}
	}
	values := url.Values{"linkpay_token": {s.token}, s.names: {o.reference}, "customer_name": {asked.Customer.LastName}, "customer_email": {asked.Customer.Email}}
	if !s.subscribes {
		values.Set("transaction_amount", o.amount)
	}
	query := strings.ReplaceAll(values.Encode(), "+", "%20")
	if s.rewrite != nil {
		query = s.rewrite.Replace(query)
	}
	return object{"id": id, "redirectUrl": s.sandbox + "/lp?" + query + "&hmac=" + s.sign(sha256.New, query)}
}

func (s *linkShop) verified(r *http.Request) map[string]string {
	fields, digest := map[string]string{}, sha1.New
	var pairs []string
	for name := range strings.SplitSeq(r.PostFormValue("hmac_fields"), ",") {
		fields[name] = r.PostFormValue(name)
		pairs = append(pairs, name+"="+fields[name])
	}
	if s.digest != nil {
		digest = s.digest
	}
	if r.PostFormValue("hmac") != s.sign(digest, strings.Join(pairs, "&")) {
		return nil
	}
	return fields
}

func (s *linkShop) take(fields map[string]string) {
	for _, o := range s.orders {
		state := fields["payment_state"]
		switch {
		case o.reference != fields[s.names]:
		case fields["time"] > o.lastEvent:
			o.lastEvent, o.Access = fields["time"], fields["subscription_state"] == "active"
		case state != "settled" && state != "authorised":
		case fields["amount"] != o.amount && !s.ignoresAmount:
		case o.Status != "paid" || s.subscribes && !o.charges[fields["payment_reference"]]:
			o.Status, o.charges[fields["payment_reference"]] = "paid", true
			o.Fulfilments++
		}
	}
}

func serveLinkShop(t *testing.T, merchant *linkShop) conformance.Options {
	t.Helper()
	sandbox, server := startSandbox(t), httptest.NewServer(merchant)
	t.Cleanup(server.Close)
	merchant.mu.Lock()
	defer merchant.mu.Unlock()
	merchant.sandbox, merchant.token, merchant.names = sandbox.BaseURL, cmp.Or(merchant.token, "w23gd4"), cmp.Or(merchant.names, "order_reference")
	merchant.can = shop.Capabilities{Providers: []string{"linkpay"}, NotificationURLs: map[string]string{"linkpay": server.URL + "/notification"}}
	if merchant.subscribes {
		merchant.can.Actions, merchant.can.NotificationURLs = []string{"subscription"}, map[string]string{"linkpaySubscription": server.URL + "/notification"}
	}
	return conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(server.URL)}
}
